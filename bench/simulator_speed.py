# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulator against the bare decoder on the n=648 Wi-Fi code, and two jobs against one.

    scripts/run python3 bench/simulator_speed.py

The second part needs two idle cores. Each figure is the best of several interleaved rounds.
"""
import time
from typing import Callable

import numpy as np
from gnuradio import phyfec
from gnuradio.phyfec.decibels import noise_deviation

CODE = phyfec.Code("wifi-ldpc:n=648,rate=1/2,iterations=20")
ROUNDS = 5
BATCH, CALLS = 1024, 200


def best_seconds(clock: Callable[[], float], *tasks: Callable[[], object]) -> list[float]:
    def seconds(task: Callable[[], object]) -> float:
        start = clock()
        task()
        return clock() - start

    return list(np.min([[seconds(task) for task in tasks] for _ in range(ROUNDS)], axis=0))


def against_decoder(esn0_db: float) -> None:
    random = np.random.default_rng(1)
    coded = CODE.encode(random.integers(0, 2, (BATCH, CODE.payload_bits), np.uint8))
    soft = random.normal(2.0 * coded - 1, noise_deviation(esn0_db))
    int8 = np.clip(np.rint(soft * 24), -127, 127).astype(np.int8)
    frames = BATCH * CALLS
    bare, whole = best_seconds(
        time.process_time, lambda: sum(1 for _ in map(CODE.decode, [int8] * CALLS)),
        lambda: phyfec.simulate(CODE, esn0=esn0_db, frames=frames))
    print(f"| {esn0_db:.2f} | {frames / bare:,.0f} | {frames / whole:,.0f} | {bare / whole:.2f} |")


def two_jobs() -> None:
    frames = 1_000_000
    one, two = best_seconds(
        time.perf_counter, lambda: phyfec.simulate(CODE, esn0=-0.51, frames=frames),
        lambda: phyfec.simulate(CODE, esn0=-0.51, frames=frames, jobs=2))
    print(f"one job {frames / one:,.0f} frames/s, two {frames / two:,.0f}: {one / two:.2f} times")


if __name__ == "__main__":
    print(f"{CODE} on {CODE.isa}\n")
    print("| Es/N0 dB | Decoder alone, frames/s | Simulator | Ratio |\n|---|---|---|---|")
    for level in (-1.01, -0.51, 0.49):
        against_decoder(level)
    print()
    two_jobs()
