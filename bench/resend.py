# SPDX-License-Identifier: GPL-3.0-or-later
"""Goodput when only the failed blocks of a packet are sent again, beside CRCs.

Run it as `scripts/run python3 bench/resend.py`. Feedback is free and never lost."""
import numpy as np
from gnuradio import phyfec
from gnuradio.phyfec.decibels import noise_deviation

WIFI = "wifi-ldpc:n=648,rate=1/2"
BLOCKS, TRIALS = 38, 400_000  # a packet is about 1500 bytes
rng = np.random.default_rng(1)


def outcomes(description: str, esn0_db: float) -> tuple[np.ndarray, np.ndarray]:
    """For each block, whether it was accepted and whether it is right."""
    code, found = phyfec.Code(description), []
    for _ in range(TRIALS // 10_000):
        payload = rng.integers(0, 2, (10_000, code.payload_bits), np.uint8)
        soft = rng.standard_normal((10_000, 648), np.float32) * np.float32(noise_deviation(esn0_db))
        result = code.decode(soft + 2 * code.encode(payload) - 1)
        found.append([result.accepted, (result.payload == payload).all(axis=1)])
    accepted, right = np.concatenate(found, axis=1)
    return accepted, right


def by_block(keys: str, payload_bits: int, esn0_db: float) -> str:
    accepted, right = outcomes(WIFI + keys, esn0_db)
    return f"{np.mean(accepted & right) * payload_bits / 648:.3f} ({np.sum(accepted & ~right)})"


def by_packet(esn0_db: float) -> str:
    """The packet has one number of 8 bits, and a CRC of 32 that is taken to miss nothing."""
    right = outcomes(WIFI, esn0_db)[1][:TRIALS // BLOCKS * BLOCKS].reshape(-1, BLOCKS)
    return f"{right.all(axis=1).mean() * (BLOCKS * 324 - 40) / (BLOCKS * 648):.3f}"


print("| Es/N0 dB | ID as the guard | ID and CRC-16 on each block | CRC-32 on the packet |")
for level in -1.75, -1.5, -1, -0.5:
    print(f"| {level} | {by_block(',guard=block-id', 316, level)} | "
          f"{by_block(',guard=crc,guard_bits=16', 300, level)} | {by_packet(level)} |", flush=True)
