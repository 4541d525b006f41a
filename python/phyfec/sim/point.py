# SPDX-License-Identifier: GPL-3.0-or-later
"""One point of a curve: its counts, and its rates with their confidence intervals."""
from __future__ import annotations

import math
from dataclasses import dataclass

from ..phyfec_python import VERDICTS
from .settings import Settings, SimulatedCode
from .tally import Counts

Z = 1.959964  # deviations for 95%


def wilson_interval(rate: float, trials: float) -> tuple[float, float]:
    """Wilson's score interval, which stays sensible with few events or none."""
    if trials <= 0:
        return 0.0, 1.0
    pull = Z * Z / trials
    half = math.sqrt(pull * rate * (1 - rate) + pull * pull / 4)
    high = (rate + pull / 2 + half) / (1 + pull)
    return min(rate * rate / ((1 + pull) * high), rate), min(max(high, rate), 1.0)


def _independent_bits(counts: Counts, payload_bits: int) -> float:
    """A decoder's bit errors come in bursts. This is the number of independent bits that would
    give their rate the variance seen from frame to frame."""
    frames, errors = counts["frames"], counts["bit_errors"]
    bits = frames * payload_bits
    spread = frames * counts["bit_errors_squared"] - errors * errors
    if spread <= 0:
        return frames
    return min(bits, max(frames, frames * errors * (bits - errors) / spread))


@dataclass(frozen=True)
class Point:
    """Each rate has a 95% confidence interval, from `_low` to `_high`."""

    code: str
    modulation: str
    channel: str
    ebn0_db: float | None
    esn0_db: float | None
    erasure: float | None
    seed: int
    frames: int
    block_errors: int
    undetected: int
    bit_errors: int
    bler: float
    bler_low: float
    bler_high: float
    undetected_rate: float
    undetected_rate_low: float
    undetected_rate_high: float
    ber: float
    ber_low: float
    ber_high: float
    verdicts: dict[str, int]
    harq: int = 0
    goodput: float = 0.0  # payload bits of the frames that arrived right, for each symbol sent

    @classmethod
    def of(cls, settings: Settings, code: SimulatedCode, level: float, counts: Counts) -> Point:
        def rate(events: int, trials: int, independent: float) -> tuple[float, float, float]:
            share = events / max(trials, 1)
            return (share, *wilson_interval(share, independent))

        frames, bits = counts["frames"], code.payload_bits
        place: tuple[float | None, float | None, float | None] = (
            (None, None, level) if settings.axis == "erasure" else
            (*settings.decibels(code, level), None))
        return cls(code.name, settings.modulation, settings.channel, *place, settings.seed,
                   frames, counts["block_errors"], counts["undetected"], counts["bit_errors"],
                   *rate(counts["block_errors"], frames, frames),
                   *rate(counts["undetected"], frames, frames),
                   *rate(counts["bit_errors"], frames * bits, _independent_bits(counts, bits)),
                   {verdict: counts[verdict] for verdict in VERDICTS}, settings.harq,
                   (frames - counts["block_errors"]) * bits * settings.bits_per_symbol
                   / max(counts["bits_sent"] or frames * code.coded_bits, 1))
