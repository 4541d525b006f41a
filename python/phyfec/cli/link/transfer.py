# SPDX-License-Identifier: GPL-3.0-or-later
"""A file on its way out, and on its way in. Piece 0 gives its length and its SHA-256."""
import bisect
import hashlib
import itertools
import struct
from typing import IO, Iterable, Iterator, Optional

from .pieces import Layout, Piece

Ranges = list[tuple[int, int]]  # of piece numbers, each up to but without its end

_MANIFEST = struct.Struct(">Q32s")
_NO_END = 1 << 32
_MANIFEST_EVERY = 256  # pieces
_RANGES_NAMED = 20


def _checksum(file: IO[bytes]) -> bytes:
    file.seek(0)
    digest = hashlib.sha256()
    while chunk := file.read(1 << 20):
        digest.update(chunk)
    return digest.digest()


class Outgoing:
    def __init__(self, file: IO[bytes], layout: Layout) -> None:
        self._file, self._layout = file, layout
        digest = _checksum(file)
        self.size = file.tell()
        self.pieces = 1 + -(-self.size // layout.data_bytes)
        if self.pieces > _NO_END:
            raise ValueError(f"{self.size} bytes are more than 2^32 pieces of this code hold")
        # The same file makes the same transfer, so that sending it again fills a receiver's gaps.
        self.transfer = int.from_bytes(digest[:2], "big")
        self._manifest = _MANIFEST.pack(self.size, digest)
        self.sent = 0  # pieces of data, repeats included

    def _piece(self, number: int) -> Piece:
        if not number:
            return Piece(self.transfer, 0, self._manifest)
        self.sent += 1
        self._file.seek((number - 1) * self._layout.data_bytes)
        return Piece(self.transfer, number, self._file.read(self._layout.data_bytes))

    def _numbers(self, wanted: Ranges) -> Iterator[int]:
        """Nothing is of use without piece 0, so while that is wanted it is repeated."""
        manifest = any(first == 0 for first, _ in wanted)
        for first, end in wanted:
            for number in range(first, min(end, self.pieces)):
                yield number
                if manifest and number and number % _MANIFEST_EVERY == 0:
                    yield 0
        if manifest:
            yield 0

    def messages(self, wanted: Ranges) -> Iterator[bytes]:
        pieces = map(self._piece, self._numbers(wanted))
        while batch := list(itertools.islice(pieces, self._layout.per_burst)):
            yield self._layout.pack(batch)

    def count(self, wanted: Ranges) -> int:
        """The pieces of data among them."""
        return sum(max(0, min(end, self.pieces) - max(first, 1)) for first, end in wanted)


class Incoming:
    """Gathers the first transfer that it hears of in `file`."""

    def __init__(self, file: IO[bytes], layout: Layout) -> None:
        self.file, self._layout = file, layout
        self.transfer: Optional[int] = None
        self.size: Optional[int] = None
        self.received = 0  # bytes
        self._digest = b""
        self.missing: Ranges = [(0, _NO_END)]

    def _tick_off(self, number: int) -> bool:
        """Whether the piece was missing."""
        at = bisect.bisect(self.missing, (number, _NO_END)) - 1
        if at < 0 or number >= self.missing[at][1]:
            return False
        first, end = self.missing[at]
        self.missing[at:at + 1] = _not_empty([(first, number), (number + 1, end)])
        return True

    def take(self, message: bytes) -> bool:
        """Returns whether the message held any piece of this transfer, new or not."""
        heard = False
        for transfer, number, data in self._layout.unpack(message):
            if self.transfer is None:
                self.transfer = transfer
            heard |= transfer == self.transfer
            if transfer == self.transfer and self._tick_off(number):
                self._store(number, data)
        return heard

    def _store(self, number: int, data: bytes) -> None:
        if number:
            self.file.seek((number - 1) * len(data))
            self.received += self.file.write(data)
            return
        size, self._digest = _MANIFEST.unpack_from(data)
        self.size, pieces = size, 1 + -(-size // len(data))
        self.missing = _not_empty((first, min(end, pieces)) for first, end in self.missing)

    def failure(self) -> Optional[str]:
        """What is wrong with the file, or None if it is whole."""
        if self.transfer is None:
            return "no part of a file arrived"
        if self.missing:
            return f"the file did not arrive whole: {self._name_missing()}"
        self.file.truncate(self.size)
        if _checksum(self.file) != self._digest:
            return "the file did not arrive whole: its checksum is wrong"
        return None

    def _name_missing(self) -> str:
        step, size = self._layout.data_bytes, self.size
        spans = [((max(first, 1) - 1) * step, (end - 1) * step)
                 for first, end in self.missing if end > 1]
        if size is None:
            names = [f"{first}-{end - 1}" for first, end in spans[:-1]]
            what, last = "its length and checksum are missing, and", [f"any from {spans[-1][0]} on"]
        else:
            names = [f"{first}-{min(end, size) - 1}" for first, end in spans]
            count = sum(min(end, size) - first for first, end in spans)
            what, last = f"{count} of {size} bytes are missing:", []
        if len(names) > _RANGES_NAMED:
            names[_RANGES_NAMED:] = [f"{len(names) - _RANGES_NAMED} more ranges"]
        return f"{what} bytes {', '.join(names + last)}"


def _not_empty(ranges: Iterable[tuple[int, int]]) -> Ranges:
    return [(first, end) for first, end in ranges if first < end]
