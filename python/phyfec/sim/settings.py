# SPDX-License-Identifier: GPL-3.0-or-later
"""What a run simulates and when its points end, checked once."""
from __future__ import annotations

import codecs
import contextlib
import math
import numbers
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import Any, Iterable

from ..decibels import esn0_over_ebn0
from ..phyfec_python import Code, _Simulator
from ..table import describe, families, files_in, items_of
from . import channels

MAX_POINTS = 10_000
MAX_FRAMES = 10**15
DEFAULT_ERRORS, DEFAULT_FRAMES = 100, 100_000
FRAMES_FOR_ERRORS_ALONE = 10_000_000
COUNTED = ("block_errors", "undetected")

_FILE_NAMES = {"file": "matrix", "words": "design"}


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
    files: tuple[tuple[str, bytes], ...]  # by their keys

    @classmethod
    def of(cls, code: Any) -> SimulatedCode:
        made = code if isinstance(code, Code) else Code(code)
        bare = cls(str(code), made.description, made.payload_bits, made.coded_bits, ())
        return bare.with_all_files()

    def with_all_files(self) -> SimulatedCode:
        """Those that it lacks are read from where its description says."""
        kept = dict(self.files)
        return replace(self, files=tuple(
            (key, kept[key] if key in kept else Path(path).read_bytes())
            for key, path in files_in(self.description).items()))

    @property
    def family(self) -> str:
        return self.description.partition(":")[0]

    def unpacked_in(self, folder: Path) -> str:
        """The description, pointing at copies of its files in `folder`."""
        items: dict[str, object] = dict(items_of(self.description))
        for key, contents in self.files:
            items[key] = folder / f"copy-of-{list(items).index(key)}"
            Path(str(items[key])).write_bytes(contents)
        return describe(self.family, items)

    def difference(self, other: SimulatedCode) -> str | None:
        """From a code that may be spelled otherwise, and have its files elsewhere."""
        if self.family != other.family or self._meaning() != other._meaning():
            return f"codes {self.description}, not {other.description}"
        theirs = dict(other.files)
        for key, contents in self.files:
            if contents != theirs.get(key) and _numbers(contents) != _numbers(theirs.get(key, b"")):
                return f"other contents in its {_FILE_NAMES.get(key, key)} file"
        return None

    def _meaning(self) -> dict[str, Any]:
        given = items_of(self.description) | dict.fromkeys(files_in(self.description), "a file")
        return {key.name: _values(given.get(key.name, key.default or ""))
                for key in families()[self.family].keys}


def _values(text: str) -> list[Any]:
    """So that 0.5 is 1/2, and 0x10 is 16."""
    def value(item: str) -> Any:
        with contextlib.suppress(ValueError, ZeroDivisionError):
            return int(item, 16) if item.startswith("0x") else float(Fraction(item))
        return item
    return [value(item) for item in text.split("+")]


def _numbers(contents: bytes) -> Any:
    """What is left of a text file when an editor or git has saved it again."""
    return contents if b"\0" in contents else [
        words for line in contents.removeprefix(codecs.BOM_UTF8).splitlines()
        if (words := line.split())]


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
