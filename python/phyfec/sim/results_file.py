# SPDX-License-Identifier: GPL-3.0-or-later
"""The results file: settings, limits and counts in JSON, under a format version and a checksum."""
from __future__ import annotations

import base64
import contextlib
import fcntl
import functools
import hashlib
import json
import os
import re
import warnings
import zlib
from collections import Counter
from dataclasses import asdict, dataclass, fields, replace
from decimal import Decimal
from pathlib import Path
from typing import Any, Iterator

from .. import outputs
from ..stored import parse
from .settings import Limits, Settings, SimulatedCode
from .tally import Tally
from .work import library_version

FORMAT = "gr-phyfec simulation"
FORMAT_VERSION = 2  # 1 kept only the matrix among a code's files
MAX_BYTES = 1 << 28
MAX_FILE_BYTES = (64 << 20) + 1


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
    if not path.exists() or (path.is_file() and not path.stat().st_size):
        return Results.empty(settings, limits)
    results = read(path)
    difference = _difference(results, settings)
    if difference:
        raise ValueError(f"{path} holds a run with {difference}; choose another results file")
    for kept, asked in zip(results.settings.codes, settings.codes):
        if len(kept.files) < len(asked.files):
            warnings.warn(f"{path} is from a release that did not keep the design file, so that is "
                          "taken to be unchanged")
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
        kept, asked = getattr(results.settings, name), getattr(settings, name)
        if name == "codes" and len(kept) == len(asked):
            if found := next(filter(None, map(SimulatedCode.difference, kept, asked)), None):
                return found
        elif kept != asked:
            return f"{name} {_shown(kept)}, not {_shown(asked)}"
    return None


def _shown(value: Any) -> str:
    if isinstance(value, tuple):
        return " ".join(map(_shown, value))
    return value.description if isinstance(value, SimulatedCode) else str(value)


def _number(text: str) -> float:
    """Another JSON tool may have written 1 as 1.0."""
    value = float(text)
    return int(Decimal(text)) if value.is_integer() and str(value) != "-0.0" else value


def _as_written(run: Any) -> Any:
    """Levels are its only reals, even where they have lost their point."""
    stored = run["settings"]
    return {**run, "settings": {**stored, "levels": [float(level) for level in stored["levels"]]}}


def _checksum(run: Any) -> str:
    return hashlib.sha256(json.dumps(_as_written(run), sort_keys=True).encode()).hexdigest()


@functools.lru_cache(maxsize=16)
def _packed(contents: bytes) -> str:
    return base64.b64encode(zlib.compress(contents)).decode()


def _unpacked(text: str) -> bytes:
    unpacker = zlib.decompressobj()
    contents = unpacker.decompress(base64.b64decode(text), MAX_FILE_BYTES)
    if not unpacker.eof:
        raise ValueError
    return contents


@contextlib.contextmanager
def held(path: Path) -> Iterator[None]:
    """Keeps a second run off the file. That is replaced at every save, so the lock is on another
    beside it, and the system lets go of it however the run ends."""
    outputs.check_writable(path)
    real = path.resolve()
    name = real.with_name(f".{real.name[:200]}.lock")
    while True:
        with outputs.naming(path):
            lock = open(name, "ab")
        with lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise ValueError(f"{path} is in use by another run; wait for that, or choose "
                                 "another results file") from None
            except OSError:  # the file system has no locks
                pass
            if os.fstat(lock.fileno()).st_nlink:  # else its last holder has just removed it
                try:
                    yield
                finally:
                    name.unlink(missing_ok=True)
                return


def write(path: Path, results: Results) -> None:
    settings = results.settings
    codes = [{**vars(code), "files": {key: _packed(contents) for key, contents in code.files}}
             for code in settings.codes]
    run = {"library_version": results.version,
           "settings": {**vars(settings), "codes": codes},
           "limits": asdict(results.limits),
           "points": [{"counts": tally.counts, "ahead": list(tally.ahead.items())}
                      for tally in results.tallies]}
    document = {"format": FORMAT, "format_version": FORMAT_VERSION, "sha256": _checksum(run),
                "run": run}
    outputs.write(path, json.dumps(document).encode() + b"\n")


def is_one(path: str) -> bool:
    with contextlib.suppress(OSError):
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return re.search(rb'"format"\s*:\s*"%s"' % FORMAT.encode(),
                                 file.read(4096)) is not None
    return False


def read(path: Path) -> Results:
    if path.is_file() and not path.stat().st_size:
        raise ValueError(f"{path} is empty; to begin a run in it, give a code")
    if path.stat().st_size > MAX_BYTES or not path.is_file():
        raise ValueError(f"{path} is not a results file, which is a plain file of at most "
                         f"{MAX_BYTES >> 20} MiB")
    return parse(path, path.read_bytes(), FORMAT, FORMAT_VERSION, _parse,
                 "is damaged or is not a results file; it is left as it is", _number)


def _parse_code(stored: dict[str, Any]) -> SimulatedCode:
    files = stored["files"] if "files" in stored else {"file": stored["matrix"]}
    return SimulatedCode(stored["name"], stored["description"], stored["payload_bits"],
                         stored["coded_bits"],
                         tuple((key, _unpacked(text)) for key, text in files.items() if text))


def _parse(document: dict[str, Any]) -> Results:
    if document["sha256"] != _checksum(document["run"]):
        raise ValueError
    run = _as_written(document["run"])
    stored = run["settings"]
    codes = tuple(map(_parse_code, stored["codes"]))
    settings = replace(Settings(**stored), codes=codes, levels=tuple(stored["levels"]))
    limits = Limits(**run["limits"])
    tallies = [Tally(limits, Counter(point["counts"]),
                     {first: Counter(counts) for first, counts in point["ahead"]})
               for point in run["points"]]
    return Results(run["library_version"], settings, tallies)
