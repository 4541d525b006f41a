# SPDX-License-Identifier: GPL-3.0-or-later
"""The formats of bits and soft values that `encode` and `decode` read and write."""
import os
from typing import Any, Iterable, Iterator

import numpy as np

from . import text, warn
from .streams import Source

BIT_FORMATS = ("bits", "packed", "text")
SOFT_FORMATS = ("float32", "float64", "int8", "int16", "uint8", "bits", "packed", "text", "npy")
_COLUMN_BYTES = 1 << 23


def _read_binary(source: Source, dtype: np.dtype, head: bytes = b"") -> Iterator[np.ndarray]:
    rest = head
    for chunk in source.chunks():
        data = rest + chunk
        count = len(data) // dtype.itemsize
        yield np.frombuffer(data, dtype, count)
        rest = data[count * dtype.itemsize:]
    if rest:
        raise source.error(f"ends in mid-frame, {len(rest)} bytes into a {dtype.name} value")


def _read_unpacked(source: Source, advice: str) -> Iterator[np.ndarray]:
    offset = 0
    for bits in _read_binary(source, np.dtype(np.uint8)):
        if bits.max(initial=0) > 1:
            at = int(np.argmax(bits > 1))
            yield bits[:at]
            raise source.error(f"byte {offset + at} is {bits[at]}, not a bit 0 or 1; "
                               f"for other files use {advice}")
        offset += bits.size
        yield bits


def read_bits(source: Source, form: str, width: int) -> Iterator[np.ndarray]:
    if form == "packed":
        return map(np.unpackbits, _read_binary(source, np.dtype(np.uint8)))
    if form == "text":
        return text.read_bits(source, width)
    return _read_unpacked(source, "--format packed or --format text")


def _read_npy_header(source: Source) -> tuple[tuple[int, ...], bool, np.dtype]:
    try:
        first = np.lib.format.read_magic(source.file) == (1, 0)
        read = np.lib.format.read_array_header_1_0 if first else np.lib.format.read_array_header_2_0
        return read(source.file)
    except Exception as error:  # NumPy lets its tokeniser's and parser's errors through
        raise source.error("is not a NumPy .npy file, or its header is damaged") from error


def _read_by_columns(source: Source, dtype: np.dtype, sides: list[int]) -> Iterator[np.ndarray]:
    """Many frames at a time, with one read for each place in a frame."""
    if len(sides) > 2:
        raise source.error("is in Fortran order with more than two dimensions; save it in C order")
    (frames, width), start, size = sides, source.file.tell(), dtype.itemsize
    spare = os.fstat(source.file.fileno()).st_size - start - frames * width * size
    if spare:
        raise source.error(f"is cut short by {-spare // size} values" if spare < 0
                           else f"has data after its array of shape {tuple(sides)}")
    step = max(_COLUMN_BYTES // (width * size), 1)
    for first in range(0, frames, step):
        columns = np.empty((width, min(step, frames - first)), dtype)
        for place, column in enumerate(columns):
            os.preadv(source.file.fileno(), [column.view(np.uint8).data],
                      start + (place * frames + first) * size)
        yield columns.T.ravel()


def _read_npy(source: Source, width: int) -> Iterator[np.ndarray]:
    shape, by_columns, dtype = _read_npy_header(source)
    if dtype.kind not in "fi":
        raise source.error(f"holds {dtype.name}, not real, signed soft values")
    sides = [side for side in shape if side != 1]
    if len(sides) > 1 and sides[-1] != width:
        raise source.error(f"has shape {shape}, not (frames, {width})")
    if len(sides) > 1 and by_columns:
        if not source.file.seekable():
            raise source.error("is in Fortran order, which cannot be read from a pipe")
        yield from _read_by_columns(source, dtype, sides)
        return
    missing = int(np.prod(shape, dtype=object))
    for values in _read_binary(source, dtype):
        yield values[:max(missing, 0)]
        missing -= values.size
    if missing:
        raise source.error(f"is cut short by {missing} values" if missing > 0
                           else f"has data after its array of shape {shape}")


def read_soft(source: Source, form: str, width: int) -> Iterator[np.ndarray]:
    if form == "npy":
        return _read_npy(source, width)
    head = source.file.peek(256)[:256]
    if head.startswith(b"\x93NUMPY"):
        raise source.error("is a NumPy file; use --input npy")
    if form == "text":
        return text.read_reals(source, width)
    if form in ("bits", "packed"):
        pieces = (read_bits(source, form, width) if form == "packed"
                  else _read_unpacked(source, "--input packed or --input uint8"))
        return (2 * bits.view(np.int8) - 1 for bits in pieces)
    if form == "uint8":
        return ((values ^ 128).view(np.int8) for values in _read_binary(source, np.dtype(form)))
    if len(head) == 256 and not head.strip(b"0123456789+-.,;eE \t\r\n") and b"." in head \
            and form != "int8":
        raise source.error("looks like text; use --input text")
    if form.startswith("float") and len(head) >= 32 and set(head) == {0, 1}:
        raise source.error("looks like hard bits; use --input bits")
    return _read_binary(source, np.dtype(form).newbyteorder("<"))


def whole_frames(source: Source, pieces: Iterable[np.ndarray], width: int, unit: str,
                 most: int, padding: int = 0) -> Iterator[np.ndarray]:
    """Batches of at most `most` frames. Up to `padding` zero bits may follow the last frame."""
    held: list[np.ndarray] = []
    count = frames = 0
    for piece in pieces:
        held.append(piece)
        count += piece.size
        if count < width:
            continue
        values = np.concatenate(held) if len(held) > 1 else piece
        batch = values[:count - count % width].reshape(-1, width)
        for start in range(0, len(batch), most):
            yield batch[start:start + most]
        frames += len(batch)
        count %= width
        held = [values[batch.size:]] if count else []
    if count > padding or any((piece > 0).any() for piece in held):
        raise source.error(f"ends in mid-frame: {count} of {width} {unit} follow "
                           f"{frames} whole frame{'' if frames == 1 else 's'}")
    if not frames:
        warn(f"{source.name} is empty")


def bits_as_text(bits: np.ndarray) -> str:
    return (bits + ord("0")).tobytes().decode()


class BitWriter:
    """Writes frames of bits. Packed frames follow one another without gaps."""

    def __init__(self, file: Any, form: str) -> None:
        self._file, self._form = file, form
        self._spare = np.zeros(0, np.uint8)

    def __enter__(self) -> "BitWriter":
        return self

    def __exit__(self, *_: object) -> None:
        self._file.write(np.packbits(self._spare).tobytes())

    def write(self, frames: np.ndarray) -> None:
        if self._form == "text":
            data = "".join(bits_as_text(frame) + "\n" for frame in frames).encode()
        elif self._form == "packed":
            bits = np.concatenate([self._spare, frames.ravel()])
            whole, self._spare = np.split(bits, [bits.size - bits.size % 8])
            data = np.packbits(whole).tobytes()
        else:
            data = frames.tobytes()
        self._file.write(data)
        self._file.flush()
