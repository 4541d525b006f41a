# SPDX-License-Identifier: GPL-3.0-or-later
"""A simulated LTE cell to listen to, written plainly from TS 36.211. Never transmit it.

    samples = Cell(id=301, blocks=25).frames(8).sum(axis=0)     # at Cell.rate
"""
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Iterator, Optional

import numpy as np
from gnuradio import phyfec

SI_RNTI = 0xffff
COLUMNS = [int(f"{i ^ 16:05b}"[::-1], 2) for i in range(32)]  # of the sub-block interleaver
GAPS = {6: [3], 15: [8], 25: [12], 50: [27, 9], 75: [32, 16], 100: [48, 16]}

# Network 001-01, tracking area 4660, cell identity 19088743.
SIB1 = "01000000010000000000010000000011" "0001001000110100" "0001001000110100010101100111"


def bits_of(*fields: tuple[int, int]) -> np.ndarray:
    return np.array([value >> i & 1 for value, count in fields for i in range(count)[::-1]],
                    np.uint8)


def gold(c_init: int, count: int) -> np.ndarray:
    x1, x2, made = 1, c_init, 31
    while made < 1600 + count:
        a, b = x1 >> made - 31, x2 >> made - 31
        x1 |= ((a ^ a >> 3) & 0xfffffff) << made
        x2 |= ((b ^ b >> 1 ^ b >> 2 ^ b >> 3) & 0xfffffff) << made
        made += 28
    data = ((x1 ^ x2) >> 1600).to_bytes(made // 8, "little")
    return np.unpackbits(np.frombuffer(data, np.uint8), count=count, bitorder="little")


def qpsk(bits: np.ndarray, c_init: Optional[int] = None) -> np.ndarray:
    signs = 1 - 2.0 * (bits if c_init is None else bits ^ gold(c_init, len(bits)))
    return (signs[::2] + 1j * signs[1::2]) / np.sqrt(2)


def m_sequence(*taps: int) -> np.ndarray:
    x = [0, 0, 0, 0, 1]
    while len(x) < 31:
        x.append(sum(x[tap - 5] for tap in taps) % 2)
    return 1 - 2 * np.array(x)


@dataclass
class Cell:
    id: int = 1
    blocks: int = 6
    ports: int = 1
    tdd: bool = False  # in configuration 0
    extended: bool = False
    long_phich: bool = False
    phich: int = 2  # Ng is 1/6, 1/2, 1 or 2
    format: str = "1A"
    distributed: bool = False
    gap: int = 0
    granted: tuple[int, int] = (0, 4)  # SIB1's first block, and how many
    level: int = 4
    cce: int = 0
    rnti: int = SI_RNTI

    @cached_property
    def size(self) -> int:
        return {6: 128, 15: 256, 25: 512, 50: 1024, 75: 1536, 100: 2048}[self.blocks]

    @property
    def rate(self) -> float:
        return 15e3 * self.size

    @property
    def symbols(self) -> int:
        return 6 if self.extended else 7

    def mib(self, frame: int) -> np.ndarray:
        return bits_of((list(GAPS).index(self.blocks), 3), (self.long_phich, 1), (self.phich, 2),
                       (frame // 4 % 256, 8), (0, 10))

    def sib1(self) -> np.ndarray:
        return np.array([int(bit) for bit in SIB1.ljust(176, "0")], np.uint8)

    def dci(self, rv: int) -> np.ndarray:
        def blocks(n: int, first: int, count: int, room: int) -> tuple[int, int]:
            value = n * (count - 1) + first if count - 1 <= n // 2 else (
                n * (n - count + 1) + n - 1 - first)
            return value, (room * (room + 1) // 2 - 1).bit_length()

        if self.format == "1C":
            step = 4 if self.blocks >= 50 else 2
            return bits_of((self.gap, self.blocks >= 50), blocks(
                self.spread(self.gap)[0] // step, self.granted[0] // step, self.granted[1] // step,
                self.spread(0)[0] // step), (6, 5))
        bits = bits_of((1, 1), (self.distributed, 1),
                       blocks(self.blocks, *self.granted, self.blocks),
                       (3, 5), (0, 3 + self.tdd), (self.gap, 1), (rv, 2), (1, 2), (0, 2 * self.tdd))
        return np.append(bits, [0] * (len(bits) in (20, 24, 26))).astype(np.uint8)

    def spread(self, which: int) -> tuple[int, int]:
        """The virtual blocks, and those that are interleaved together."""
        gap = GAPS[self.blocks][which]
        unit = 2 * gap if which else 2 * min(gap, self.blocks - gap)
        return self.blocks // unit * unit if which else unit, unit

    def physical(self, block: int, slot: int) -> int:
        """6.2.3.2: written by rows, with nulls ending two of the four columns; read by columns."""
        if not self.distributed and self.format == "1A":
            return block
        unit, group = self.spread(self.gap)[1], 1 + sum(self.blocks > n for n in (10, 26, 63))
        rows = -(-unit // (4 * group)) * group
        table = np.zeros((rows, 4), int)
        table[rows - (4 * rows - unit) // 2:, 1::2] = -1
        table[table == 0] = range(unit)
        order = [value for value in table.T.ravel() if value >= 0]
        place = (order.index(block % unit) + slot * unit // 2) % unit + block // unit * unit
        return place + (place >= unit // 2) * (GAPS[self.blocks][self.gap] - unit // 2)

    def precode(self, d: np.ndarray) -> np.ndarray:
        """6.3.4: a row for each port."""
        if self.ports == 1:
            return d[None]
        other = (d.reshape(-1, 2)[:, ::-1] * [-1, 1]).conj().ravel()
        if self.ports == 2:
            return np.array([d, other]) / np.sqrt(2)
        odd = np.arange(len(d)) // 2 % 2
        return np.array([d * (1 - odd), d * odd, other * (1 - odd), other * odd]) / np.sqrt(2)

    def pilots(self, ports: int) -> Iterator[tuple[int, int, int]]:
        """6.10.1.2: port, symbol of the subframe and first carrier."""
        for slot in 0, 1:
            late = self.symbols - 3
            places = [(0, 0, 0), (0, late, 3), (1, 0, 3), (1, late, 0), (2, 1, 3 * slot),
                      (3, 1, 3 + 3 * slot)]
            yield from ((port, slot * self.symbols + symbol, (v + self.id) % 6)
                        for port, symbol, v in places if port < ports)

    def without_pilots(self, ports: int) -> np.ndarray:
        free = np.ones((2 * self.symbols, 12 * self.blocks), bool)
        for _, symbol, first in self.pilots(ports):
            free[symbol, first::6] = False
        return free

    def synchronisation(self, subframe: int) -> dict[int, np.ndarray]:
        """6.11, by symbol."""
        group, sector = divmod(self.id, 3)
        n = np.delete(np.arange(63), 31)
        primary = np.exp(-1j * np.pi * (25, 29, 34)[sector] * n * (n + 1) / 63)
        pairs = [(first, first + apart) for apart in range(1, 8) for first in range(31 - apart)]
        a, b = pairs[group][::-1 if subframe else 1]
        s, c, z = m_sequence(0, 2), m_sequence(0, 3), m_sequence(0, 1, 2, 4)
        secondary = np.ravel([np.roll(s, -a) * np.roll(c, -sector),
                              np.roll(s, -b) * np.roll(c, -sector - 3) * np.roll(z, -(a % 8))], "F")
        if self.tdd and subframe % 5 < 2:
            return {2: primary} if subframe % 5 else {2 * self.symbols - 1: secondary}
        return {} if subframe % 5 else {self.symbols - 2: secondary, self.symbols - 1: primary}

    def control(self, grid: np.ndarray, dci: np.ndarray) -> int:
        """6.7 to 6.9, in subframe 5. Returns how many symbols it takes."""
        count, free = 3 + (self.blocks == 6), self.without_pilots(max(self.ports, 2))
        groups = [np.flatnonzero(row).reshape(-1, 4).tolist() for row in free[:count]]
        format_at = [groups[0][(self.id + i * self.blocks // 2) % (2 * self.blocks)]
                     for i in range(4)]
        grid[:, 0, np.ravel(format_at)] = self.precode(
            qpsk(np.resize([1, 1, 0], 32), 6 * (2 * self.id + 1) * 512 + self.id))
        groups[0] = [group for group in groups[0] if group not in format_at]
        taken = []
        for m in range((1 + self.tdd) * -(-(1, 3, 6, 12)[self.phich] * self.blocks // 48)):
            for i in range(3):
                row = groups[symbol := i * self.long_phich]
                taken.append((symbol, row[(self.id * len(row) // len(groups[0]) + m
                                           + i * len(row) // 3) % len(row)]))
        left = sorted(((group[0] // width * width, symbol, group)
                       for symbol, row in enumerate(groups) for group in row
                       for width in [12 * self.blocks // (free[symbol].sum() // 4)]
                       if (symbol, group) not in taken))
        bits = np.random.default_rng(self.id).integers(0, 2, 8 * len(left), np.uint8)
        code = phyfec.Code(f"lte-dci:payload={len(dci)},e={72 * self.level},rnti={self.rnti}")
        bits[72 * self.cce:][:72 * self.level] = code.encode(dci)
        quadruplets = self.precode(qpsk(bits, 5 * 512 + self.id)).reshape(self.ports, -1, 4)
        order = np.arange(-(-len(left) % 32), len(left)).reshape(-1, 32)[:, COLUMNS].T.ravel()
        for (_, symbol, group), which in zip(left, np.roll(order[order >= 0], -self.id)):
            grid[:, symbol, group] = quadruplets[:, which]
        return count

    def system_information(self, grid: np.ndarray, frame: int, middle: slice) -> None:
        rv = (0, 2, 3, 1)[frame // 2 % 4]
        used = np.zeros(grid.shape[1:], bool)
        for slot in 0, 1:
            for block in range(self.granted[0], sum(self.granted)):
                used[slot * self.symbols:][:self.symbols, 12 * self.physical(block, slot):][:,
                                                                                            :12] = 1
        used &= self.without_pilots(self.ports)
        used[:self.control(grid, self.dci(rv))] = False
        used[list(self.synchronisation(5)), middle] = False
        code = phyfec.Code(f"lte-sch:tbs=176,g={2 * used.sum()},qm=2,rv={rv}")
        grid[:, used] = self.precode(qpsk(code.encode(self.sib1()),
                                          (self.rnti << 14) + 5 * 512 + self.id))

    def subframe(self, frame: int, number: int, rng: Any) -> np.ndarray:
        """By port, symbol and carrier. What is not broadcast is random."""
        shape, half = (2 * self.symbols, 12 * self.blocks), 6 * self.blocks
        middle = slice(half - 36, half + 36)
        grid = self.precode(qpsk(rng.integers(0, 2, 2 * np.prod(shape)))).reshape(-1, *shape)
        grid *= self.without_pilots(self.ports)
        if number == 5 and frame % 2 == 0:
            self.system_information(grid, frame, middle)
        if number == 0:
            used = np.zeros(shape, bool)
            used[self.symbols:self.symbols + 4, middle] = True
            used &= self.without_pilots(4)
            coded = phyfec.Code(f"lte-bch:ports={self.ports}").encode(self.mib(frame))
            sent = qpsk(coded[:8 * used.sum()], self.id).reshape(4, -1)[frame % 4]
            grid[:, used] = self.precode(sent)
        for port, symbol, first in self.pilots(self.ports):
            slot, place = divmod(2 * number * self.symbols + symbol, self.symbols)
            c_init = (1024 * (7 * (slot + 1) + place + 1) * (2 * self.id + 1) + 2 * self.id
                      + (not self.extended))
            grid[port, symbol, first::6] = qpsk(gold(c_init, 440))[110 - self.blocks:][:half // 3]
        for symbol, values in self.synchronisation(number).items():
            grid[:, symbol, middle] = 0
            grid[0, symbol, half - 31:half + 31] = values
        if self.tdd and number % 5:
            grid[:, 3 * (number % 5 == 1):] = 0
        return grid

    def frames(self, count: int, first: int = 0) -> np.ndarray:
        """A row of samples for each port. A resource element has the power of unit white noise."""
        rng, half = np.random.default_rng([self.id, first]), 6 * self.blocks
        prefixes = np.array([512] * 6 if self.extended else [160] + [144] * 6) * self.size // 2048
        places = np.concatenate([symbol * self.size + np.arange(-prefix, self.size) % self.size
                                 for symbol, prefix in enumerate(np.tile(prefixes, 2))])
        pieces = []
        for number in range(10 * first, 10 * (first + count)):
            bins = np.zeros((self.ports, 2 * self.symbols, self.size), complex)
            bins[..., np.r_[-half:0, 1:half + 1]] = self.subframe(*divmod(number, 10), rng)
            pieces.append(np.fft.ifft(bins, norm="ortho").reshape(self.ports, -1)[:, places])
        return np.concatenate(pieces, axis=1).astype(np.complex64)
