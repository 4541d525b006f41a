# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers from text, a piece at a time, by the C library's reader."""
import itertools
from typing import Iterator

import numpy as np

from ..phyfec_python import _Numbers
from .streams import Source

_REAL, _BITS, _WHOLE = range(3)


def _read(source: Source, kind: int, frame: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    reader = _Numbers(kind, frame)
    for chunk in itertools.chain(source.chunks(1 << 16), [b""]):
        values, lines, failure = reader.push(chunk)
        yield values, lines
        if failure:
            raise source.error(failure)


def read_reals(source: Source, frame: int) -> Iterator[np.ndarray]:
    return (values for values, _ in _read(source, _REAL, frame))


def read_bits(source: Source, frame: int) -> Iterator[np.ndarray]:
    return (values.astype(np.uint8) for values, _ in _read(source, _BITS, frame))


def read_rows(source: Source) -> Iterator[tuple[int, list[int]]]:
    """Each line's number, and the whole numbers on it."""
    pairs = (pair for values, lines in _read(source, _WHOLE, 1)
             for pair in zip(lines.tolist(), values.astype(int).tolist()))
    for line, row in itertools.groupby(pairs, lambda pair: pair[0]):
        yield line, [value for _, value in row]
