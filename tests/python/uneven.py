# SPDX-License-Identifier: GPL-3.0-or-later
"""Uneven channels. Each takes coded bits, Es/N0 in dB and a seed, and gives true LLRs."""
import numpy as np
from gnuradio.phyfec.decibels import noise_power


def bpsk_llrs(coded, esn0_db, seed):
    gain = np.float32(1) / noise_power(np.asarray(esn0_db, np.float32))
    noise = np.random.default_rng(seed).standard_normal(coded.shape, np.float32)
    return 4 * gain * (2 * coded.astype(np.float32) - 1) + np.sqrt(8 * gain) * noise


def stepped(share, step_db, scattered=False):
    """A share of the frame is better, or in a fade: at its start, or anywhere."""
    def channel(coded, esn0_db, seed):
        places = np.arange(coded.shape[1])
        if scattered:
            places = np.random.default_rng(seed + 1).permutation(places)
        return bpsk_llrs(coded, esn0_db + step_db * (places < share * len(places)), seed)
    return channel


def faded_qam(bits, held=1):
    """Gray-labelled square QAM, with a Rayleigh gain that is held for so many symbols."""
    side, half = 2 ** (bits // 2), bits // 2
    points = (2 * np.arange(side) - side + 1) / np.sqrt(2 * (side * side - 1) / 3)
    gray = np.arange(side) ^ np.arange(side) >> 1
    labels = gray[:, None] >> np.arange(half) & 1

    def channel(coded, esn0_db, seed):
        rng, (frames, n) = np.random.default_rng(seed), coded.shape
        axes = np.pad(coded, ((0, 0), (0, -n % bits))).reshape(frames, -1, half)
        sent = points[np.argsort(gray)[axes @ 2 ** np.arange(half)]]
        power = rng.exponential(size=(frames, sent.shape[1] // 2)).repeat(2 * held, axis=1)
        variance = noise_power(esn0_db) / 2 / power[:, :sent.shape[1]]
        heard = sent + np.sqrt(variance) * rng.standard_normal(sent.shape)
        metric = -(heard[..., None] - points) ** 2 / (2 * variance[..., None])
        weights = np.exp(metric - metric.max(axis=-1, keepdims=True))
        with np.errstate(divide="ignore"):
            exact = np.log(weights @ labels) - np.log(weights @ (1 - labels))
        return exact.clip(-700, 700).reshape(frames, -1)[:, :n].astype(np.float32)
    return channel
