# SPDX-License-Identifier: GPL-3.0-or-later
"""Between decibels and noise, for symbols of unit energy. Arrays work too."""
import math
from typing import Any


def noise_power(esn0_db: Any) -> Any:
    """N0: the variance of complex noise."""
    return 10 ** (-esn0_db / 10)


def noise_deviation(esn0_db: Any) -> Any:
    """Of the noise on one axis, and so on BPSK's +-1."""
    return (noise_power(esn0_db) / 2) ** 0.5


def sample_deviation(esn0_db: float, amplitude: float, samples_per_symbol: int) -> float:
    """Of complex noise on samples whose root mean square is `amplitude`."""
    return amplitude * math.sqrt(samples_per_symbol * noise_power(esn0_db))


def bpsk_error_rate(esn0_db: float) -> float:
    return 0.5 * math.erfc(noise_power(esn0_db) ** -0.5)


def esn0_over_ebn0(payload_bits: int, coded_bits: int, bits_per_symbol: int = 1) -> float:
    """In dB."""
    return 10 * math.log10(bits_per_symbol * payload_bits / coded_bits)
