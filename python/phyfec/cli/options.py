# SPDX-License-Identifier: GPL-3.0-or-later
"""Types of option that several commands share."""
import argparse
import math
import re
from typing import Callable


def integer(low: int, high: int = 2**63 - 1) -> Callable[[str], int]:
    """An argparse type for a whole number in a range; 1e6 and 0x10 are accepted."""
    def parse(text: str) -> int:
        try:
            value = int(text, 16) if "x" in text else int(text) if text.isdigit() else float(text)
            if low <= value <= high and value == int(value):
                return int(value)
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(f"{text} is not a whole number from {low} to {high}")
    return parse


def real(low: float, high: float) -> Callable[[str], float]:
    """An argparse type for a number in a range."""
    def parse(text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            raise argparse.ArgumentTypeError(f"{text} is not a number from {low:g} to {high:g}")
        return value
    return parse


def hertz(low: float, high: float) -> Callable[[str], float]:
    """An argparse type for a frequency or a sample rate, such as 2.45e9, 2450M or 1.92Msps."""
    def parse(text: str) -> float:
        match = re.fullmatch(r"\s*(.*?)\s*([kmg]?)(?:hz|sps)?\s*", text, re.I | re.S)
        try:
            value = float(match[1]) * 1e3 ** " kmg".index(match[2].lower()
                                                          or " ") if match else None
        except ValueError:
            value = None
        if value is None or not low <= value <= high:
            raise argparse.ArgumentTypeError(
                f"{text} is not from {low:g} to {high:g} Hz, written as 2.45e9 or 2450M")
        return value
    return parse
