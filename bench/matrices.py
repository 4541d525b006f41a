# SPDX-License-Identifier: GPL-3.0-or-later
"""The figures of docs/matrices.md: `scripts/run python3 bench/matrices.py [FILE:ESN0_DB...]`."""
import pathlib
import sys
import tempfile
import time
from typing import Callable, TypeVar

import numpy as np
from gnuradio import phyfec
from gnuradio.phyfec.decibels import noise_deviation

BITS = 4_000_000  # coded bits for each measurement
T = TypeVar("T")


def random_matrix(path: pathlib.Path, n: int, weight: int, staircase: bool) -> str:
    """Half rate, with `weight` ones a column; a staircase makes the parity part like DVB-S2's."""
    rng, m = np.random.default_rng(1), n // 2
    count = m if staircase else n
    draws = rng.permutation(count * weight).reshape(count, weight) % m + 1
    columns = [sorted(set(rows)) for rows in draws.tolist()]
    columns += [[row, row + 1][:1 + (row < m)] for row in range(1, m + 1) if staircase]
    path.write_text(f"{n} {m}\n{weight} {2 * weight}\n"
                    + "".join(" ".join(map(str, rows)) + "\n" for rows in columns))
    return str(path)


def timed(work: Callable[[], T]) -> tuple[T, float]:
    start = time.process_time()
    return work(), time.process_time() - start


def measure(name: str, path: str, esn0_db: float) -> None:
    code, made = timed(lambda: phyfec.Code(phyfec.describe("ldpc", {"file": path})))
    rng = np.random.default_rng(2)
    payload = rng.integers(0, 2, (BITS // code.coded_bits, code.payload_bits), np.uint8)
    coded, encoded = timed(lambda: code.encode(payload))
    soft = rng.normal(2.0 * coded - 1, noise_deviation(esn0_db)).astype(np.float32)
    result, batch = timed(lambda: code.decode(soft))
    _, single = timed(lambda: [code.decode(frame) for frame in soft])
    errors = np.sum(~result.accepted | (result.payload != payload).any(axis=1))
    speeds = " | ".join(f"{payload.size / spent / 1e6:.0f}" for spent in (encoded, single, batch))
    print(f"| {name} | {made:.3f} | {code.memory_bytes / 1e6:.1f} | {esn0_db:g} "
          f"| {errors} of {len(payload)} | {speeds} |", flush=True)


def main() -> None:
    print("| Matrix | Load s | MB | Es/N0 dB | Block errors | Encode | One frame | Batch |")
    for argument in sys.argv[1:]:
        path, level = argument.rsplit(":", 1)
        measure(path, path, float(level))
    cases = [(2000, 3, False, -0.5), (64800, 4, True, -1.5), (64800, 3, False, -1.5),
             (64800, 6, False, 0.0)]
    with tempfile.TemporaryDirectory() as folder:
        for n, weight, staircase, esn0_db in [] if sys.argv[1:] else cases:
            measure(f"n={n}, column weight {weight}{', staircase' * staircase}",
                    random_matrix(pathlib.Path(folder, "h.alist"), n, weight, staircase), esn0_db)


if __name__ == "__main__":
    main()
