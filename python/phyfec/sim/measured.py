# SPDX-License-Identifier: GPL-3.0-or-later
"""Counts that come from a flowgraph, kept as a simulation's are."""
from __future__ import annotations

import os
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

from . import channels, results_file
from .point import Point
from .run import points_of
from .settings import Limits, Settings, SimulatedCode
from .tally import Counts, Tally


class Measured:
    def __init__(self, modulation: str) -> None:
        self._settings = replace(Settings.of("uncoded:payload=1", {"esn0": 0}, modulation, None, 0),
                                 channel=channels.MEASURED)
        self._codes: dict[str, SimulatedCode] = {}
        self._counts: dict[tuple[str, float], Counts] = {}

    def add(self, code: Any, esn0_db: float, counts: Counts) -> None:
        if not counts["frames"]:
            return
        if str(code) not in self._codes:
            self._codes[str(code)] = SimulatedCode.of(code)
        self._counts.setdefault((str(code), round(float(esn0_db), 6)), Counter()).update(counts)

    def clear(self) -> None:
        self._codes.clear()
        self._counts.clear()

    def points(self) -> list[Point]:
        return points_of(self._results())

    def save(self, path: str | os.PathLike[str]) -> None:
        if not self._counts:
            raise ValueError("no frame has been counted yet")
        with results_file.held(Path(path)):
            results_file.write(Path(path), self._results())

    def _results(self) -> results_file.Results:
        levels = tuple(sorted({level for _, level in self._counts}))
        settings = replace(self._settings, codes=tuple(self._codes.values()), levels=levels)
        limits = Limits(1, None, "block_errors")
        return results_file.Results(results_file.library_version(), settings, [
            Tally(limits, self._counts.get((code, level), Counter()))
            for code in self._codes for level in levels])
