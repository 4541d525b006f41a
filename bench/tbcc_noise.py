# SPDX-License-Identifier: GPL-3.0-or-later
"""How often LTE's list decoder accepts pure noise, and what `min_reliability` buys and costs.

    scripts/run python3 bench/tbcc_noise.py
"""
import argparse
import time

import numpy as np
from gnuradio import phyfec
from gnuradio.phyfec.decibels import noise_deviation

CHUNK = 10_000


def accepted_reliabilities(code: phyfec.Code, frames: int,
                           esn0_db: float | None) -> tuple[np.ndarray, float]:
    """The reliability of each frame accepted (rightly, if there is a signal), and CPU seconds a
    frame. `min_reliability` only turns such frames away, so one run serves every threshold."""
    rng = np.random.default_rng(1)
    found, seconds = [], 0.0
    for _ in range(frames // CHUNK):
        soft = rng.standard_normal((CHUNK, code.coded_bits), np.float32)
        payload = rng.integers(0, 2, (CHUNK, code.payload_bits), np.uint8)
        if esn0_db is not None:
            soft += (2 * code.encode(payload).astype(np.float32) - 1) / noise_deviation(esn0_db)
        seconds -= time.thread_time()
        result = code.decode(soft)
        seconds += time.thread_time()
        right = (result.payload == payload).all(axis=1) | (esn0_db is None)
        found.append(result.reliability[result.accepted & right])
    return np.concatenate(found), seconds / frames


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("code", nargs="?", default="lte-dci:payload=27,e=288,rnti=0xffff")
    parser.add_argument("--esn0", type=float, default=-6.0, help="of the real frames, in dB")
    parser.add_argument("--thresholds", type=float, nargs="+", default=[0, 0.5, 0.55])
    parser.add_argument("--frames", type=int, default=4_000_000, help="of noise, at list=1")
    args = parser.parse_args()
    print("list  min_reliability  noise accepted (count/frames)  us a frame  real frames lost")
    for size, share in (1, 1), (8, 4), (64, 16):
        code = phyfec.Code(f"{args.code},list={size}")
        frames = max(args.frames // share // CHUNK, 1) * CHUNK
        noise, seconds = accepted_reliabilities(code, frames, None)
        real, _ = accepted_reliabilities(code, 20 * CHUNK, args.esn0)
        for least in args.thresholds:
            count = np.sum(noise >= least)
            print(f"{size:4} {least:16.2f} {count / frames:15.1e} {f'({count}/{frames})':15}"
                  f"{seconds * 1e6:11.1f} {1 - np.sum(real >= least) / (20 * CHUNK):17.1e}")


if __name__ == "__main__":
    main()
