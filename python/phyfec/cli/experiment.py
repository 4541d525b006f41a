# SPDX-License-Identifier: GPL-3.0-or-later
"""False detections for `phyfec design`: the codeword's positions at which each was wrong."""
from typing import Iterator

import numpy as np

from .. import Code
from ..decibels import noise_deviation
from ..optional import progress_bar
from . import text
from .streams import Source

BATCH_VALUES = 1 << 20


def from_file(path: str, n: int) -> Iterator[list[int]]:
    with Source(path) as source:
        for line, positions in text.read_rows(source):
            if not all(0 <= position < n for position in positions):
                raise source.error(f"line {line}: a position is not from 0 to {n - 1}")
            yield positions


def simulated(description: str, esn0_db: float, frames: int, seed: int) -> Iterator[list[int]]:
    """With BPSK in white noise."""
    code, rng = Code(description), np.random.default_rng(seed)
    runs = [list(map(int, run.split("-"))) for run in code.details["information_at"].split("+")
            if not run.endswith(".")]
    information = np.concatenate([np.arange(run[0], run[-1] + 1) for run in runs])
    if len(information) != code.payload_bits:
        raise ValueError("--esn0 needs a code without a guard or shortening, whose information "
                         "positions `phyfec info` can list; else give --observed")
    batch = max(1, BATCH_VALUES // code.coded_bits)
    with progress_bar(total=frames, unit=" frames", unit_scale=True, leave=False, delay=0.5) as bar:
        for done in range(0, frames, batch):
            sent = rng.integers(0, 2, (min(batch, frames - done), code.payload_bits), np.uint8)
            soft = rng.standard_normal((len(sent), code.coded_bits), np.float32)
            soft += (code.encode(sent) - np.float32(0.5)) * np.float32(2 / noise_deviation(esn0_db))
            result = code.decode(soft)
            wrong = result.payload != sent
            yield from (information[row].tolist() for row in wrong[result.accepted & wrong.any(1)])
            bar.update(len(sent))
