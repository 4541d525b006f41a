# SPDX-License-Identifier: GPL-3.0-or-later
"""The broadcast polar code's gain over LTE's tail-biting code at 1% block errors, what its reserved
bits are worth, and how often it accepts noise.

    scripts/run python3 bench/broadcast_gain.py
"""
import argparse
import math
import time

import numpy as np
from gnuradio import phyfec
from gnuradio.phyfec.decibels import noise_deviation

CHUNK = 10_000
TARGET = 0.01
RESERVED = slice(14, 24)
PUBLISHED_GAINS = {16: 0.8, 32: 1.0, 64: 1.2, 128: 1.4, 1024: 1.9}


def error_rate(code: phyfec.Code, esn0_db: float, frames: int) -> tuple[float, float]:
    """And CPU seconds a frame. Every call draws the same payloads and noise."""
    rng = np.random.default_rng(1)
    errors, seconds = 0, 0.0
    for _ in range(frames // CHUNK):
        payload = rng.integers(0, 2, (CHUNK, code.payload_bits), np.uint8)
        payload[:, RESERVED] = 0
        soft = rng.standard_normal((CHUNK, code.coded_bits), np.float32)
        soft += (code.encode(payload) - np.float32(0.5)) * (2 / noise_deviation(esn0_db))
        seconds -= time.thread_time()
        result = code.decode(soft)
        seconds += time.thread_time()
        errors += np.sum(~result.accepted | (result.payload != payload).any(axis=1))
    return errors / frames, seconds / frames


def crossing(description: str, frames: int) -> tuple[float, float]:
    """The Es/N0 at TARGET, between two points 0.2 dB apart; and CPU seconds a frame there."""
    code = phyfec.Code(description)
    level = -2.0
    while error_rate(code, level - 0.2, CHUNK)[0] < TARGET:
        level -= 0.2
    (above, slow), (below, fast) = (error_rate(code, at, frames) for at in (level - 0.2, level))
    return level - 0.2 * math.log(TARGET / below) / math.log(above / below), (slow + fast) / 2


def noise_accepted(description: str, frames: int) -> int:
    code, rng = phyfec.Code(description), np.random.default_rng(2)
    return sum(code.decode(rng.standard_normal((CHUNK, code.coded_bits), np.float32)).accepted.sum()
               for _ in range(frames // CHUNK))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--frames", type=int, default=200_000, help="at each point")
    frames = max(parser.parse_args().frames // CHUNK, 1) * CHUNK
    viterbi, seconds = crossing("tbcc:payload=24,crc=16", frames)
    print(f"Viterbi: {viterbi:.2f} dB, {seconds * 1e6:.1f} us a frame")
    print(f"List Viterbi of 16: {crossing('tbcc:payload=24,crc=16,list=16', frames)[0]:.2f} dB")
    print("list  Es/N0  gain  published  us a frame  noise accepted  list / 65536")
    for size, published in PUBLISHED_GAINS.items():
        description = f"polar-broadcast:list={size}"
        level, seconds = crossing(description, frames)
        noise_frames = max(frames * 32 // size // CHUNK, 1) * CHUNK
        count = noise_accepted(description, noise_frames)
        print(f"{size:4} {level:6.2f} {viterbi - level:5.2f} {published:10.1f} "
              f"{seconds * 1e6:11.1f} {count / noise_frames:9.1e} ({count:3}) "
              f"{size / 65536:13.1e}", flush=True)
    for known in 0, 1:
        for order, threshold in ("least reliable positions", 0), ("natural order", 1):
            level, _ = crossing(f"polar-broadcast:reserved_known={known},threshold={threshold}",
                                frames)
            print(f"reserved_known={known}, {order}: {level:.2f} dB", flush=True)
    for keys in "placing=rank", "buffer=112", "mask=0x5555":
        print(f"{keys}: {crossing('polar-broadcast:' + keys, frames)[0]:.2f} dB", flush=True)


if __name__ == "__main__":
    main()
