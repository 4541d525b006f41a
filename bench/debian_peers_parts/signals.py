# SPDX-License-Identifier: GPL-3.0-or-later
"""Soft values and timing."""
import time
from typing import Any, Callable

import numpy as np
from gnuradio.phyfec.decibels import noise_deviation

INT8_GAIN = 24  # the int8 value of a symbol without noise


def received(coded: np.ndarray, esn0_db: float, seed: int) -> np.ndarray:
    noise = np.random.default_rng([seed, 1]).standard_normal(coded.shape, np.float32)
    return 2 * coded.astype(np.float32) - 1 + noise * np.float32(noise_deviation(esn0_db))


def to_int8(soft: np.ndarray) -> np.ndarray:
    return np.clip(np.rint(soft * INT8_GAIN), -127, 127).astype(np.int8)


def to_llrs(int8: np.ndarray, esn0_db: float) -> np.ndarray:
    """Never exactly 0, for which gr-fec's ldpc_decoder loses the whole frame."""
    return ((int8 + 0.01) * 2 / noise_deviation(esn0_db) ** 2 / INT8_GAIN).astype(np.float32)


def timed(function: Callable[[np.ndarray], Any], values: np.ndarray) -> tuple[Any, float]:
    """The result, and this thread's CPU seconds."""
    start = time.thread_time()
    result = function(values)
    return result, time.thread_time() - start
