# SPDX-License-Identifier: GPL-3.0-or-later
"""What lies between a transmitter and a listener, for the tests and benchmarks of the receivers."""
import pathlib
import runpy

import numpy as np
from gnuradio import phyfec

_LTE = runpy.run_path(str(pathlib.Path(__file__).parents[2] / "examples/lte_cell.py"))
Cell, gold, qpsk = _LTE["Cell"], _LTE["gold"], _LTE["qpsk"]


def noise(count, rng, power=1.0):
    return rng.standard_normal(2 * count,
                               np.float32).view(np.complex64) * np.float32(power / 2) ** .5


def turned(samples, cycles):
    return (samples * np.exp(2j * np.pi * cycles * np.arange(len(samples)))).astype(np.complex64)


def stretched(samples, ppm):
    """As a clock that runs so much fast would take them, by cubics through four times as many."""
    if not ppm:
        return samples
    fine = resampled(np.pad(samples, (0, -len(samples) % 1024 + 1024)), 4)
    at = 4 * np.arange(int(len(samples) * (1 + 1e-6 * ppm))) / (1 + 1e-6 * ppm)
    whole, t = at.astype(int), (at % 1).astype(np.float32)
    a, b, c, d = (fine[whole + i] for i in (-1, 0, 1, 2))
    bend = (a + c) / 2 - b + t * ((d - a) / 6 + (b - c) / 2)
    return b + t * (c - a / 3 - b / 2 - d / 6 + t * bend)


def resampled(samples, ratio):
    spectrum, count = np.fft.fft(samples), round(len(samples) * ratio)
    half, out = min(count, len(samples)) // 2, np.zeros(count, complex)
    out[:half], out[-half:] = spectrum[:half], spectrum[-half:]
    return (np.fft.ifft(out) * ratio).astype(np.complex64)


def faded(ports, rate, rng, delays=(0,), doppler=0.0):
    """Each port by its own paths of equal power, `delays` seconds late."""
    knots = np.linspace(0, ports.shape[1], 2 + int(50 * doppler * ports.shape[1] / rate))
    out = np.zeros(ports.shape[1], np.complex64)
    for row in ports:
        for delay in delays:
            speeds = doppler / rate * np.cos(rng.uniform(0, 2 * np.pi, (8 if doppler else 1, 1)))
            gain = np.exp(2j * np.pi * (speeds * knots + rng.random(speeds.shape))).sum(axis=0)
            gain /= np.sqrt(len(speeds) * len(delays))
            out += np.roll(row, round(delay * rate)) * (
                np.interp(np.arange(len(row)), knots, gain) if doppler else gain[0])
    return out


def indoors(samples, rng, spread=1.0):
    """Rayleigh taps that die away over `spread` samples, scaled to unit energy."""
    taps = noise(int(7 * spread), rng) * np.exp(-np.arange(int(7 * spread)) / spread / 2)
    return np.convolve(samples, taps / np.linalg.norm(taps)).astype(np.complex64)


def hear(standard, samples, rate, frequency=0.0):
    listener = phyfec.Listener(standard, rate, frequency)
    return listener.push(samples) + listener.finish()


def good(frames, channel=None):
    return [f for f in frames if f["accepted"] and channel in (None, f["channel"])]


def _nr_sequence(taps, start):
    x = list(start)
    while len(x) < 127:
        x.append(sum(x[tap - 7] for tap in taps) % 2)
    return 1 - 2 * np.array(x)


def nr_block(cell, payload, size, index=0, lmax=8, seed=0):
    """TS 38.211 7.4.3: four symbols of `size` samples and their prefixes, each at its own phase."""
    group, sector = divmod(cell, 3)
    grid, first = np.zeros((4, 240), complex), [1, 0, 0, 0, 0, 0, 0]
    grid[0, 56:183] = np.roll(_nr_sequence((0, 4), [0, 1, 1, 0, 1, 1, 1]), -43 * sector)
    grid[2, 56:183] = (np.roll(_nr_sequence((0, 4), first), -15 * (group // 112) - 5 * sector)
                       * np.roll(_nr_sequence((0, 1), first), -(group % 112)))
    used = np.ones((4, 240), bool)
    used[0] = used[2, 48:192] = False
    pilots, told = np.arange(240) % 4 == cell % 4, index + 4 * int(payload[28]) * (lmax == 4)
    c_init = 2048 * (told + 1) * (cell // 4 + 1) + 64 * (told + 1) + cell % 4
    grid[used & pilots] = qpsk(gold(c_init, 288))
    coded = phyfec.Code(f"nr-bch:cell={cell},lmax={lmax}").encode(payload)
    grid[used & ~pilots] = qpsk(coded ^ gold(cell, 864 * (index + 1))[-864:])
    bins = np.zeros((4, size), complex)
    bins[:, np.arange(-120, 120)] = grid * np.exp(7j * np.random.default_rng(seed).random((4, 1)))
    return np.fft.ifft(bins, norm="ortho")[:, np.arange(-9 * size // 128, size)].ravel()
