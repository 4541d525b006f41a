# SPDX-License-Identifier: GPL-3.0-or-later
"""Points as text: a table for people, JSON and CSV."""
from __future__ import annotations

import csv
import dataclasses
import io
import json
import os
from typing import Any, Iterable, TextIO

from .. import outputs
from ..phyfec_python import VERDICTS
from .point import Point

_ROW = "{:>6} {:>6} {:>10} {:>7}  {:<19} {:>6}  {:<19} {:<19}"


def conditions(point: Point) -> str:
    harq = f", HARQ of up to {point.harq}" if point.harq else ""
    return f"{point.modulation}, {point.channel}{harq}"


def json_line(point: Point) -> str:
    return json.dumps(dataclasses.asdict(point))


def _cell(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    if not isinstance(value, str):
        return value
    return "'" * value.lstrip().startswith(tuple("=+-@")) + outputs.printable(value)


def write_csv(points: Iterable[Point], file: str | os.PathLike[str] | TextIO) -> None:
    """One row a point and one column a verdict. Text is always quoted, and numbers never are."""
    if isinstance(file, (str, os.PathLike)):
        write_csv(points, text := io.StringIO())
        outputs.write(file, text.getvalue().encode(errors="surrogateescape"))
        return
    names = [name for member in dataclasses.fields(Point)
             for name in (VERDICTS if member.name == "verdicts" else [member.name])]
    csv.writer(file, lineterminator="\n").writerow(names)
    rows = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    for point in points:
        rows.writerow([_cell((vars(point) | point.verdicts)[name]) for name in names])


def _with_interval(point: Point, rate: str) -> str:
    value, low, high = (getattr(point, rate + end) for end in ("", "_low", "_high"))
    if not value:
        return f"0 (< {high:.1e})"
    return f"{value:.2e} -{1 - low / value:.0%} +{high / value - 1:.0%}"


class Table:
    """Prints points as they come, under a heading for each code."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._code: str | None = None

    def add(self, point: Point) -> None:
        levels: tuple[Any, ...] = ("", f"{point.erasure:.4g}") if point.erasure is not None else (
            f"{point.ebn0_db:.2f}", f"{point.esn0_db:.2f}")
        if point.code != self._code:
            self._start(point)
        row = _ROW.format(*levels, point.frames, point.block_errors, _with_interval(point, "bler"),
                          point.undetected, _with_interval(point, "undetected_rate"),
                          f"{point.goodput:.4f}" if point.harq else _with_interval(point, "ber"))
        rejected = " ".join(f"{name}={frames}" for name, frames in point.verdicts.items()
                            if frames and name not in ("ok", "unchecked"))
        print(f"{row} {rejected}".rstrip(), file=self._stream, flush=True)

    def _start(self, point: Point) -> None:
        gap = "" if self._code is None else "\n"
        self._code = point.code
        levels = ("Eb/N0", "Es/N0") if point.erasure is None else ("", "erased")
        heading = f"{point.code}  ({conditions(point)}, seed {point.seed}; 95% intervals)"
        print(gap + outputs.printable(heading), file=self._stream)
        print(_ROW.format(*levels, "frames", "errors", "block error rate", "undet.",
                          "undetected rate", "bits a symbol" if point.harq else "bit error rate"),
              "rejected", file=self._stream)
