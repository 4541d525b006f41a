# SPDX-License-Identifier: GPL-3.0-or-later
"""The file of `phyfec bench --save`: JSON, with a version, the machine and the measurements."""
import contextlib
import json
import math
import platform
import re
from typing import Any, NamedTuple

from .. import __version__, outputs, stored
from ..benchmark import Measurement

FORMAT = "gr-phyfec benchmark"
FORMAT_VERSION = 1
MAX_BYTES = 1 << 22


class Saved(NamedTuple):
    library_version: str
    processor: str
    measurements: list[Measurement]


def _processor() -> str:
    with contextlib.suppress(OSError), open("/proc/cpuinfo") as facts:
        if found := re.search(r"^model name\s*: (.+)", facts.read(), re.MULTILINE):
            return found[1]
    return platform.machine()


def write(path: str, measurements: list[Measurement]) -> None:
    document = {"format": FORMAT, "format_version": FORMAT_VERSION, "library_version": __version__,
                "processor": _processor(), "measurements": [m._asdict() for m in measurements]}
    outputs.write(path, json.dumps(document, indent=1).encode() + b"\n")


def _measurement(kept: dict[str, Any]) -> Measurement:
    m = Measurement(*(kind(kept[name]) for name, kind in Measurement.__annotations__.items()))
    divisors = m.mbps, m.float32_mbps, m.encode_mbps, m.latency_median_us
    if not all(0 < value < math.inf for value in divisors) or not -50 <= m.esn0_db <= 100:
        raise ValueError
    return m


def _saved(document: dict[str, Any]) -> Saved:
    if not document["measurements"]:
        raise ValueError
    return Saved(str(document["library_version"]), str(document["processor"]),
                 list(map(_measurement, document["measurements"])))


def read(path: str) -> Saved:
    with open(path, "rb") as file:
        contents = file.read(MAX_BYTES + 1)
    if len(contents) > MAX_BYTES:
        raise ValueError(f"{path} is over {MAX_BYTES >> 20} MiB, too large for saved speeds")
    return stored.parse(path, contents, FORMAT, FORMAT_VERSION, _saved,
                        "is damaged, or was not written by `phyfec bench --save`")
