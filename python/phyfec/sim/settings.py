# SPDX-License-Identifier: GPL-3.0-or-later
"""What a run simulates and when its points end, checked once."""
from __future__ import annotations

import math
import numbers
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Iterable

from ..decibels import esn0_over_ebn0
from ..phyfec_python import Code, _Simulator
from . import channels

MAX_POINTS = 10_000
MAX_FRAMES = 10**15
DEFAULT_ERRORS, DEFAULT_FRAMES = 100, 100_000
FRAMES_FOR_ERRORS_ALONE = 10_000_000
COUNTED = ("block_errors", "undetected")

# In a description's standard form, a path is quoted if it holds a comma, a blank or a quote.
_FILE_KEY = re.compile(r'(?<=[:,]file=)("(?:[^"]|"")*"|[^,]*)')


def whole_number(name: str, value: Any, least: int, most: int) -> int:
    """Takes 1e6 too, as that is how people write counts of frames."""
    if not (isinstance(value, numbers.Real) and least <= float(value) and value <= most
            and value == math.floor(value)):
        raise ValueError(f"{name}={value} is not a whole number from {least} to {most:.4g}")
    return math.floor(value)


@dataclass(frozen=True)
class SimulatedCode:
    """A code with all that another machine needs to make it."""

    name: str = field(compare=False)  # as the user wrote it
    description: str  # in standard form
    payload_bits: int
    coded_bits: int
    matrix: bytes | None  # the contents of the description's file

    @classmethod
    def of(cls, code: Any) -> SimulatedCode:
        made = code if isinstance(code, Code) else Code(code)
        path = _path_in(made.description)
        return cls(str(code), made.description, made.payload_bits, made.coded_bits,
                   path.read_bytes() if path else None)

    def unpacked_in(self, folder: Path) -> str:
        """The description, pointing at a copy of its file in `folder`."""
        path = _path_in(self.description)
        if path is None or self.matrix is None:
            return self.description
        copy = folder / path.name
        copy.write_bytes(self.matrix)
        quoted = '"' + str(copy).replace('"', '""') + '"'
        return _FILE_KEY.sub(lambda _: quoted, self.description, count=1)


def _path_in(description: str) -> Path | None:
    found = _FILE_KEY.search(description)
    if not found:
        return None
    text = found.group()
    return Path(text[1:-1].replace('""', '"') if text.startswith('"') else text)


@dataclass(frozen=True)
class Settings:
    """Everything that the outcome of a frame depends on."""

    codes: tuple[SimulatedCode, ...]
    modulation: str
    channel: str
    axis: str  # what `levels` are: ebn0, esn0 or erasure
    levels: tuple[float, ...]
    seed: int
    harq: int = 0  # the most transmissions of a frame; 0 without HARQ

    @classmethod
    def of(cls, codes: Any, axes: dict[str, Any], modulation: str, channel: str | None,
           seed: int, k_factor: Any = None, coherence: Any = None, harq: Any = None) -> Settings:
        given = {axis: levels for axis, levels in axes.items() if levels is not None}
        channel = channels.describe(channel or ("erasure" if "erasure" in given else "awgn"),
                                    k_factor, coherence)
        axis, levels = _choose_axis(given, channel)
        codes = [codes] if isinstance(codes, (str, Code)) else list(codes)
        if not 0 < len(codes) * len(levels) <= MAX_POINTS:
            raise ValueError(f"{len(codes)} codes at {len(levels)} levels is not from 1 to "
                             f"{MAX_POINTS} points")
        modulation = _Simulator.modulation(modulation)[0]
        if channel == "erasure" and modulation != "bpsk":
            raise ValueError(f"modulation={modulation} has no meaning on the erasure channel")
        settings = cls(tuple(map(SimulatedCode.of, codes)), modulation, channel,
                       axis, levels, whole_number("seed", seed, 0, 2**64 - 1),
                       0 if harq is None else whole_number("harq", harq, 1, 1000))
        for code in settings.codes:
            if harq and not code.description.startswith("nr-sch:"):
                raise ValueError(f"harq needs an nr-sch code, not {code.name}")
        settings._check_levels()
        return settings

    @property
    def bits_per_symbol(self) -> int:
        return _Simulator.modulation(self.modulation)[1]

    def decibels(self, code: SimulatedCode, level: float) -> tuple[float, float]:
        """Eb/N0 of a payload bit and Es/N0 of a symbol."""
        ratio = esn0_over_ebn0(code.payload_bits, code.coded_bits, self.bits_per_symbol)
        return (level, level + ratio) if self.axis == "ebn0" else (level - ratio, level)

    def channel_level(self, code: SimulatedCode, level: float) -> float:
        return level if self.axis == "erasure" else self.decibels(code, level)[1]

    def _check_levels(self) -> None:
        least, most, rule = ((0, 1, "the probability") if self.axis == "erasure" else
                             (-_Simulator.MAX_DB, _Simulator.MAX_DB, "Es/N0 in dB"))
        for level in self.levels:
            if not all(least <= self.channel_level(code, level) <= most for code in self.codes):
                raise ValueError(f"{self.axis}={level:g}: {rule} must be from {least} to {most}")


def _choose_axis(given: dict[str, Any], channel: str) -> tuple[str, tuple[float, ...]]:
    if channel == "noise" and not given:
        given = {"esn0": 0}
    allowed = ("erasure",) if channel == "erasure" else ("ebn0", "esn0")
    if len(given) != 1 or next(iter(given)) not in allowed:
        raise ValueError(f"the {channel} channel takes its levels from {' or '.join(allowed)}, but "
                         f"got {' and '.join(given) or 'none'}")
    (axis, levels), = given.items()
    several = isinstance(levels, Iterable) and not isinstance(levels, str)
    return axis, tuple(map(float, levels if several else [levels]))


@dataclass(frozen=True)
class Limits:
    """A point ends after `frames` frames, or with the frame that brings `counted` to `errors`."""

    frames: int
    errors: int | None
    counted: str

    @classmethod
    def of(cls, frames: Any, errors: Any, counted: str | None, channel: str) -> Limits:
        if frames is None:
            frames, errors = ((DEFAULT_FRAMES, DEFAULT_ERRORS) if errors is None else
                              (FRAMES_FOR_ERRORS_ALONE, errors))
        counted = counted or ("undetected" if channel == "noise" else "block_errors")
        if counted not in COUNTED:
            raise ValueError(f"count={counted} is not one of {', '.join(COUNTED)}")
        return cls(whole_number("frames", frames, 1, MAX_FRAMES),
                   None if errors is None else whole_number("errors", errors, 1, MAX_FRAMES),
                   counted)
