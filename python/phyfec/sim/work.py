# SPDX-License-Identifier: GPL-3.0-or-later
"""What a worker does, be it a thread here or a Dask worker elsewhere."""
from __future__ import annotations

import tempfile
import threading
import time
from collections import Counter
from pathlib import Path
from typing import Any

from ..phyfec_python import version as library_version
from .channels import make_simulator
from .settings import Settings
from .tally import Chunk, Counts

# Each thread keeps the simulator that it used last.
_latest = threading.local()


def check_version(found: str, wanted: str, who: str) -> None:
    """Decoders differ from one version to the next, so their counts must not be added."""
    if found != wanted:
        raise ValueError(f"{who} has gr-phyfec {found}, but this run needs {wanted}")


def _simulator(settings: Settings, code_index: int) -> Any:
    code = settings.codes[code_index]
    key = (code, settings.channel, settings.modulation, settings.harq)
    if getattr(_latest, "key", None) != key:
        with tempfile.TemporaryDirectory(prefix="phyfec-") as folder:
            _latest.simulator = make_simulator(code.unpacked_in(Path(folder)), settings.channel,
                                               settings.bits_per_symbol)
        if settings.harq:
            _latest.simulator.set_harq(settings.harq)
        _latest.key = key
    return _latest.simulator


def run_chunk(version: str, settings: Settings, code_index: int, level: float, counted: str,
              chunk: Chunk) -> tuple[Counts, float]:
    """The chunk's counts, and the seconds that it took."""
    check_version(library_version(), version, "a worker")
    simulator = _simulator(settings, code_index)
    first, frames, limit = chunk
    start = time.perf_counter()
    counts = simulator.run(settings.seed, settings.channel_level(settings.codes[code_index], level),
                           first, frames, **{counted: limit})
    return Counter(counts), time.perf_counter() - start
