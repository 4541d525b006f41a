# SPDX-License-Identifier: GPL-3.0-or-later
"""How time and memory grow with the size of a frame, and what a second thread gives.

    scripts/run python3 bench/scaling.py
"""
import time

import numpy as np
from gnuradio import phyfec
from gnuradio.phyfec.decibels import noise_deviation


def transport_block(blocks: int) -> str:
    tbs = min(blocks * 8424 - 24, 1277992)
    return f"nr-sch:tbs={tbs},rate=0.85,g={blocks * 9984},qm=8"


# A usual size, then ten times that and more; and the Es/N0, at which nearly every frame decodes.
SERIES = [
    ([transport_block(blocks) for blocks in (2, 20, 152)], 3.2),
    ([f"polar:n={n},payload={n // 2},crc=16,construction=ga" for n in (1024, 8192, 32768)], -0.5),
    ([f"tbcc:payload={k},crc=16,list=8" for k in (128, 1280, 12800, 128000)], 1.0),
]


def frames_of(code: phyfec.Code, esn0_db: float) -> np.ndarray:
    rng = np.random.default_rng(1)
    bits = rng.integers(0, 2, (max(8, 4_000_000 // code.coded_bits), code.payload_bits), np.uint8)
    coded = code.encode(bits)
    soft = 2.0 * coded - 1 + rng.normal(0, noise_deviation(esn0_db), coded.shape)
    return np.clip(np.rint(24 * soft), -127, 127).astype(np.int8)


def seconds_a_frame(codes: list[phyfec.Code], soft: np.ndarray, batch: bool = False) -> np.ndarray:
    """The median of rounds in which the codes take turns."""
    rounds = np.zeros((15, len(codes)))
    for turn, index in np.ndindex(rounds.shape):
        start = time.perf_counter()
        for frames in soft[None] if batch else soft:
            codes[index].decode(frames)
        rounds[turn, index] = time.perf_counter() - start
    return np.median(rounds, axis=0) / len(soft)


def main() -> None:
    print("| Family | Payload bits | ns a bit | Object, bytes a bit | Rejected |")
    print("|---|---|---|---|---|")
    for descriptions, esn0_db in SERIES:
        for code in map(phyfec.Code, descriptions):
            soft = frames_of(code, esn0_db)
            print(f"| `{code.family}` | {code.payload_bits:,} | "
                  f"{1e9 * seconds_a_frame([code], soft)[0] / code.payload_bits:.1f} | "
                  f"{code.memory_bytes / code.payload_bits:.0f} | "
                  f"{np.sum(~code.decode(soft).accepted)} of {len(soft)} |", flush=True)

    largest, wifi = transport_block(152), "wifi-ldpc:n=1944,rate=1/2"
    for label, codes, esn0_db, batch in (
            ("code blocks of the largest transport block",
             [phyfec.Code(largest), phyfec.Code(largest + ",threads=2")], 3.2, False),
            ("frames of " + wifi, [phyfec.Code(wifi), phyfec.Code(wifi, threads=2)], -1.26, True)):
        one, two = seconds_a_frame(codes, frames_of(codes[0], esn0_db), batch)
        print(f"two threads on the {label}: {one / two:.2f} times one, "
              f"{codes[0].payload_bits / two / 1e6:.0f} Mbit/s")


if __name__ == "__main__":
    main()
