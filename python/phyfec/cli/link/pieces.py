# SPDX-License-Identifier: GPL-3.0-or-later
"""How a file lies in bursts.

A file is cut into numbered pieces. Each has a CRC of its own and starts at a code block's first
bit, so a burst that is rejected still yields the pieces whose blocks came through.
"""
import struct
import zlib
from typing import Iterator, NamedTuple, Sequence

import numpy as np

from ... import Code

_HEAD = struct.Struct(">HI")  # transfer, number
_CRC_BYTES = 4
_BURST_CRC_BITS = 32  # left free in each piece, as any may end a burst
_LEAST_PIECE_BITS = 768
_MOST_BURST_BYTES = 65535
_BURST_BITS, _BURST_CODED_BITS = 12000, 32768  # filled up to the first of these


class Piece(NamedTuple):
    transfer: int
    number: int
    data: bytes


def _crc(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(_CRC_BYTES, "big")


class Layout:
    """The sizes that follow from a code. With `harq`, a piece fills a transport block."""

    def __init__(self, code: Code, harq: bool = False) -> None:
        blocks = -(-_LEAST_PIECE_BITS // code.payload_bits)
        self._stride: int = blocks * code.payload_bits
        self._bytes = min((self._stride - _BURST_CRC_BITS) // 8, _MOST_BURST_BYTES)
        self.data_bytes = self._bytes - _HEAD.size - _CRC_BYTES
        self.per_burst: int = max(1, min(_BURST_BITS // self._stride,
                                         _BURST_CODED_BITS // (blocks * code.coded_bits)))
        self.per_burst, self._least = (1, -(-self._stride // 8)) if harq else (self.per_burst, 0)

    def pack(self, pieces: Sequence[Piece]) -> bytes:
        bits = np.zeros((len(pieces), self._stride), np.uint8)
        for row, piece in zip(bits, pieces):
            content = _HEAD.pack(*piece[:2]) + piece.data.ljust(self.data_bytes, b"\0")
            row[:8 * self._bytes] = np.unpackbits(np.frombuffer(content + _crc(content), np.uint8))
        used = bits.ravel()[:bits.size - self._stride + 8 * self._bytes]
        return np.packbits(used).tobytes().ljust(self._least, b"\0")

    def unpack(self, message: bytes) -> Iterator[Piece]:
        """The pieces that are intact."""
        bits = np.unpackbits(np.frombuffer(message, np.uint8))
        for start in range(0, bits.size - 8 * self._bytes + 1, self._stride):
            whole = np.packbits(bits[start:start + 8 * self._bytes]).tobytes()
            content = whole[:-_CRC_BYTES]
            if _crc(content) == whole[-_CRC_BYTES:]:
                transfer, number = _HEAD.unpack_from(content)
                yield Piece(transfer, number, content[_HEAD.size:])
