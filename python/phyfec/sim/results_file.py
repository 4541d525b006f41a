# SPDX-License-Identifier: GPL-3.0-or-later
"""The results file: settings, limits and counts in JSON, under a format version and a checksum."""
from __future__ import annotations

import base64
import functools
import hashlib
import json
import re
import warnings
import zlib
from collections import Counter
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any

from .. import outputs
from .settings import Limits, Settings, SimulatedCode
from .tally import Tally
from .work import library_version

FORMAT = "gr-phyfec simulation"
FORMAT_VERSION = 1
MAX_BYTES = 1 << 28


@dataclass
class Results:
    version: str  # of the library that made the counts
    settings: Settings
    tallies: list[Tally]  # each code's levels in turn

    @classmethod
    def empty(cls, settings: Settings, limits: Limits) -> Results:
        count = len(settings.codes) * len(settings.levels)
        return cls(library_version(), settings, [Tally(limits) for _ in range(count)])

    @property
    def limits(self) -> Limits:
        return self.tallies[0].limits

    def place(self, index: int) -> tuple[int, float]:
        """The code's index and the level of a tally."""
        code_index, level_index = divmod(index, len(self.settings.levels))
        return code_index, self.settings.levels[level_index]


def resume(path: Path, settings: Settings, limits: Limits) -> Results:
    """The file's counts, to be taken on to `limits`; or none, if there is no file yet."""
    if not path.exists():
        return Results.empty(settings, limits)
    results = read(path)
    difference = _difference(results, settings)
    if difference:
        raise ValueError(f"{path} holds a run with {difference}; choose another results file")
    results.settings = settings
    results.tallies = [replace(tally, limits=limits) for tally in results.tallies]
    for tally in results.tallies:
        tally.settle()
    if results.version != library_version() and not all(t.finished for t in results.tallies):
        warnings.warn(f"{path} was begun by gr-phyfec {results.version}; adding counts from "
                      f"{library_version()}, whose decoders may differ")
        results.version = library_version()
    return results


def _is_earlier(version: str) -> bool:
    """Whether the library may carry on what that release began."""
    theirs, ours = (list(map(int, re.findall(r"\d+", v))) for v in (version, library_version()))
    return theirs[:1] == ours[:1] and theirs <= ours


def _difference(results: Results, settings: Settings) -> str | None:
    if not _is_earlier(results.version):
        return f"gr-phyfec {results.version}, not {library_version()}"
    for name in (member.name for member in fields(Settings)):
        held, asked = getattr(results.settings, name), getattr(settings, name)
        if held != asked:
            if _shown(held) == _shown(asked):
                return "other contents in its matrix file"
            return f"{name} {_shown(held)}, not {_shown(asked)}"
    return None


def _shown(value: Any) -> str:
    if isinstance(value, tuple):
        return " ".join(map(_shown, value))
    return value.description if isinstance(value, SimulatedCode) else str(value)


def _checksum(run: Any) -> str:
    return hashlib.sha256(json.dumps(run, sort_keys=True).encode()).hexdigest()


@functools.lru_cache(maxsize=16)
def _packed(matrix: bytes | None) -> str | None:
    return None if matrix is None else base64.b64encode(zlib.compress(matrix)).decode()


def _unpacked(text: str | None) -> bytes | None:
    return None if text is None else zlib.decompress(base64.b64decode(text))


def write(path: Path, results: Results) -> None:
    settings = results.settings
    codes = [{**vars(code), "matrix": _packed(code.matrix)} for code in settings.codes]
    run = {"library_version": results.version,
           "settings": {**vars(settings), "codes": codes},
           "limits": asdict(results.limits),
           "points": [{"counts": tally.counts, "ahead": list(tally.ahead.items())}
                      for tally in results.tallies]}
    document = {"format": FORMAT, "format_version": FORMAT_VERSION, "sha256": _checksum(run),
                "run": run}
    outputs.write(path, json.dumps(document).encode() + b"\n")


def read(path: Path) -> Results:
    if path.stat().st_size > MAX_BYTES or not path.is_file():
        raise ValueError(f"{path} is not a results file, which is a plain file of at most "
                         f"{MAX_BYTES >> 20} MiB")
    try:
        document = json.loads(path.read_bytes())
        version = document["format_version"] if document["format"] == FORMAT else None
        if version == FORMAT_VERSION and document["sha256"] == _checksum(document["run"]):
            return _parse(document["run"])
    except (ValueError, LookupError, TypeError, RecursionError, zlib.error):
        version = None
    if version in (None, FORMAT_VERSION):
        raise ValueError(f"{path} is damaged or is not a results file; it is left as it is")
    raise ValueError(f"{path} has format version {version}, but this gr-phyfec reads "
                     f"{FORMAT_VERSION}")


def _parse(run: dict[str, Any]) -> Results:
    stored = run["settings"]
    codes = tuple(replace(SimulatedCode(**code), matrix=_unpacked(code["matrix"]))
                  for code in stored["codes"])
    settings = replace(Settings(**stored), codes=codes, levels=tuple(stored["levels"]))
    limits = Limits(**run["limits"])
    tallies = [Tally(limits, Counter(point["counts"]),
                     {first: Counter(counts) for first, counts in point["ahead"]})
               for point in run["points"]]
    return Results(run["library_version"], settings, tallies)
