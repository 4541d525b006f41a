# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulator against closed forms, and its confidence intervals against their promise."""
import math

import numpy as np
import pytest
from gnuradio import phyfec
from gnuradio.phyfec.sim.point import wilson_interval

CODE = "uncoded:payload=240"


def q_function(x):
    return math.erfc(x / math.sqrt(2)) / 2


def faded_q_function(x):
    """The mean of Q(x |h|) over Rayleigh gains h."""
    return (1 - x / math.sqrt(2 + x * x)) / 2


def gray_qam_ber(bits, esn0_db, tail):
    """Cho and Yoon's sum for square QAM with the nearest point chosen."""
    esn0 = 10 ** (esn0_db / 10)
    if bits == 1:
        return tail(math.sqrt(2 * esn0))
    side = 2 ** (bits // 2)
    step = math.sqrt(3 * esn0 / (side * side - 1))
    total = sum((-1) ** (i * weight // side) * (weight - (2 * i * weight + side) // (2 * side))
                * tail((2 * i + 1) * step)
                for weight in (2 ** k for k in range(bits // 2))
                for i in range(side - side // (2 * weight)))
    return 4 * total / (side * bits)


@pytest.mark.parametrize("modulation, bits, channel, levels", [
    ("bpsk", 1, "awgn", [-3, 2, 6, 9]), ("qpsk", 2, "awgn", [0, 8]),
    ("16qam", 4, "awgn", [4, 8, 12]), ("64qam", 6, "awgn", [10, 16]),
    ("256qam", 8, "awgn", [14, 20]), ("bpsk", 1, "rayleigh", [0, 10, 25, 38]),
    ("16qam", 4, "rayleigh", [20, 30, 38])])
def test_uncoded_bit_errors_match_theory(modulation, bits, channel, levels):
    points = phyfec.simulate(CODE, ebn0=levels, modulation=modulation, channel=channel,
                             frames=40_000)
    tail = q_function if channel == "awgn" else faded_q_function
    for point, ebn0 in zip(points, levels, strict=True):
        assert point.esn0_db == pytest.approx(ebn0 + 10 * math.log10(bits))
        theory = gray_qam_ber(bits, point.esn0_db, tail)
        assert abs(point.ber - theory) < point.ber_high - point.ber_low  # four deviations
        assert point.undetected == point.block_errors
        assert point.verdicts["unchecked"] >= point.frames - 2


def rician_tail(k_db):
    """The mean of Q(x |h|) by Craig's formula and the Rician moment generating function."""
    k, angles = 10 ** (k_db / 10), (np.arange(2000) + 0.5) * np.pi / 4000

    def tail(x):
        s = x * x / 2 / np.sin(angles) ** 2
        return np.mean((1 + k) / (1 + k + s) * np.exp(-k * s / (1 + k + s))) / 2
    return tail


@pytest.mark.parametrize("modulation, bits", [("bpsk", 1), ("qpsk", 2), ("16qam", 4), ("64qam", 6),
                                              ("256qam", 8)])
@pytest.mark.parametrize("channel, tail", [
    ({"channel": "block-fading"}, faded_q_function),
    ({"channel": "rayleigh", "coherence": 7}, faded_q_function),
    ({"channel": "rician"}, rician_tail(6)),
    ({"channel": "rician", "k_factor": 10, "coherence": 4}, rician_tail(10))])
def test_fading_matches_theory(modulation, bits, channel, tail):
    """The closed form decides by the nearest point, and LLRs do up to 2% better."""
    point, = phyfec.simulate(CODE, ebn0=5 + 2 * bits, modulation=modulation, frames=20_000,
                             **channel)
    theory = gray_qam_ber(bits, point.esn0_db, tail)
    assert abs(point.ber - theory) < point.ber_high - point.ber_low + 0.02 * theory * (bits > 2)


def test_a_held_gain_spoils_whole_frames():
    fades = np.random.default_rng(1).exponential(size=20_000)
    lost = [1 - (1 - q_function(math.sqrt(20 * power))) ** 240 for power in fades]
    point, = phyfec.simulate(CODE, esn0=10, channel="block-fading", frames=20_000)
    assert point.bler == pytest.approx(np.mean(lost), rel=0.05)
    with pytest.raises(ValueError, match="k_factor needs the channel rician"):
        phyfec.simulate(CODE, esn0=10, channel="rayleigh", k_factor=3)


def test_the_windows_powers_are_applied():
    window = "sliding-polar:n=128,payload=40,shared=8,power="
    louder, = phyfec.simulate(window + "3", esn0=-3, frames=4000)
    plain, = phyfec.simulate(window + "0", esn0=0, frames=4000)
    assert 0.005 < plain.bler < 0.5
    assert louder.bler_low < plain.bler_high and plain.bler_low < louder.bler_high


def test_erasures_cost_half_a_bit_each_and_are_detected():
    none, some, every = phyfec.simulate("uncoded:payload=20", erasure=[0, 0.05, 1], frames=50_000)
    assert (none.block_errors, every.block_errors) == (0, 50_000)
    assert some.bler == pytest.approx(1 - 0.95 ** 20, abs=0.009)
    assert some.ber == pytest.approx(0.025, abs=0.0007)
    assert some.verdicts["no_signal"] == some.block_errors and some.undetected == 0
    assert some.ebn0_db is None and some.erasure == 0.05


@pytest.mark.parametrize("modulation", ["bpsk", "16qam"])
def test_noise_alone_passes_a_crc_of_six_bits_once_in_64(modulation):
    point, = phyfec.simulate("tbcc:payload=30,crc=6", channel="noise", modulation=modulation,
                             errors=300)
    assert point.undetected == 300 == point.verdicts["ok"]
    assert point.block_errors == point.frames
    assert point.undetected_rate == pytest.approx(1 / 64, rel=0.23)


def test_eb_counts_payload_bits_only():
    code = phyfec.Code("tbcc:payload=40,crc=16")
    by_bit, = phyfec.simulate(code, ebn0=2, modulation="qpsk", frames=300)
    assert by_bit.esn0_db == pytest.approx(2 + 10 * math.log10(2 * 40 / code.coded_bits))
    by_symbol, = phyfec.simulate(code, esn0=by_bit.esn0_db, modulation="QPSK", frames=300)
    assert by_symbol.ebn0_db == pytest.approx(2)
    assert by_symbol.bit_errors == by_bit.bit_errors > 0


def test_wilson_interval_has_its_published_values():
    """Newcombe 1998, table I."""
    assert wilson_interval(81 / 263, 263) == pytest.approx((0.2553, 0.3662), abs=5e-5)
    assert wilson_interval(0, 20) == pytest.approx((0, 0.1611), abs=5e-5)
    assert wilson_interval(1 / 29, 29) == pytest.approx((0.0061, 0.1718), abs=5e-5)


def test_intervals_hold_the_truth_although_bit_errors_come_in_bursts():
    code = "tbcc:payload=40"
    truth, = phyfec.simulate(code, ebn0=1, frames=100_000, seed=0)
    runs = [phyfec.simulate(code, ebn0=1, frames=500, seed=seed)[0] for seed in range(1, 201)]
    assert 0.89 < np.mean([p.ber_low <= truth.ber <= p.ber_high for p in runs]) < 0.995
    assert 0.89 < np.mean([p.bler_low <= truth.bler <= p.bler_high for p in runs]) < 0.995
