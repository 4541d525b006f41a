# SPDX-License-Identifier: GPL-3.0-or-later
"""Slipped and inverted LDPC frames that are accepted, and good ones that the tests for them reject.

Run it as `scripts/run python3 bench/slips.py`."""
import numpy as np
from gnuradio import phyfec
from gnuradio.phyfec.decibels import noise_deviation

# A level at which about one frame in a hundred is lost.
CODES = {"wifi-ldpc:n=648,rate=1/2": -1.1, "wifi-ldpc:n=648,rate=2/3": 0.8,
         "wifi-ldpc:n=1944,rate=1/2": -1.5, "wifi-ldpc:n=1944,rate=5/6": 2.8,
         "nr-ldpc:bg=1,z=48": -3.8, "nr-ldpc:bg=2,z=52": -5.9,
         f"ldpc:file={phyfec.example_file('matrices/tanner_155_64.qc')}": -0.8}
SLIPS = [*range(-8, 0), *range(1, 9), 12, 16]
FRAMES, GOOD_BITS = 2000, 300_000_000
rng = np.random.default_rng(1)


def heard(coded: np.ndarray, esn0_db: float) -> np.ndarray:
    noise = rng.standard_normal(coded.shape, np.float32) * np.float32(noise_deviation(esn0_db))
    return noise + coded + coded - 1


def measure(code: phyfec.Code, esn0_db: float) -> str:
    payload = rng.integers(0, 2, (FRAMES, code.payload_bits), np.uint8)
    coded = code.encode(payload)
    signals = [heard(coded, esn0_db + gain) for gain in (0, 2, 5, 12)]
    slipped = [max(code.decode(np.roll(soft, slip)).accepted.mean() for slip in SLIPS)
               for soft in signals[::3]]
    inverted = max(code.decode(-soft).accepted.mean() for soft in signals)
    good = blamed = 0
    for _ in range(GOOD_BITS // coded.size):
        result = code.decode(heard(coded, esn0_db))
        right = (result.payload == payload).all(axis=1)
        good += right.sum()
        blamed += np.sum(right & (result.slip != 0) | (result.inverted != 0))
    return (f"{esn0_db} | {slipped[0]:.2%}; {slipped[1]:.2%} | {inverted:.2%} | "
            f"{blamed} of {good:,}")


for description, level in CODES.items():
    print(f"| `{description}` | {measure(phyfec.Code(description), level)} |", flush=True)
