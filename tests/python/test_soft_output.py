# SPDX-License-Identifier: GPL-3.0-or-later
"""Log-MAP, SOVA and recursive encoders, against brute force and plain references."""
import itertools

import numpy as np
import pytest
from gnuradio import phyfec
from support import at_most, block_errors, bpsk, random_bits
from uneven import bpsk_llrs


def all_words(code):
    payloads = np.array(list(itertools.product([0, 1], repeat=code.payload_bits)), np.uint8)
    return payloads, code.encode(payloads)


@pytest.mark.parametrize("keys", ["payload=12", "payload=9,polys=7+5", "payload=8,polys=561+753",
                                  "payload=10,polys=13+15,feedback=13"])
@pytest.mark.parametrize("method, total", [("max-log-map", np.maximum), ("log-map", np.logaddexp)])
def test_short_frames_are_exact(keys, method, total):
    code = phyfec.Code("tbcc:" + keys)
    payloads, words = all_words(code)
    llrs = bpsk_llrs(words[np.random.default_rng(1).integers(0, len(words), 40)], -3, 2)
    scores = llrs.astype(float) @ words.T
    expected = np.transpose([total.reduce(scores[:, bit == 1], axis=1)
                             - total.reduce(scores[:, bit == 0], axis=1) for bit in payloads.T])
    got = phyfec.ConvSiso(f"tbcc:{keys},siso={method}").decode(llrs)
    assert np.abs(got - expected).max() < 0.02


def test_log_map_adds_the_two_likelihoods():
    """Bit 0 is 1 in two words of metric 1 each, which gives 1.69, and 0 in two of metric 0."""
    code = phyfec.Code("tbcc:payload=2,polys=4+7")
    payloads, words = all_words(code)
    llrs = np.linalg.lstsq(words, np.array([0, 0, 1, 1.0]), rcond=None)[0]
    got = phyfec.ConvSiso("tbcc:payload=2,polys=4+7,siso=log-map").decode(llrs)
    assert got[0] + np.log(2) == pytest.approx(1.69, abs=0.01)


def branches(llrs, polys, memory):
    """Each step's metric for every register content, the newest bit lowest."""
    taps = [int(f"{poly:0{memory + 1}b}"[::-1], 2) for poly in polys]
    sent = np.array([[bin(c & tap).count("1") % 2 for tap in taps] for c in range(2 << memory)])
    return llrs.reshape(-1, len(polys)) @ sent.T


@pytest.mark.parametrize("length", [50, 1100])
def test_long_frames_follow_a_plain_log_map(length):
    code = phyfec.Code(f"tbcc:payload={length},polys=13+15")
    llrs = bpsk_llrs(code.encode(random_bits(code, 1)), -1, 2)[0]
    gamma, contents = np.tile(branches(llrs, [0o13, 0o15], 3), (3, 1)), np.arange(16)
    alpha, beta = np.zeros((2, 3 * length + 1, 8))
    for t in range(3 * length):
        alpha[t + 1] = np.logaddexp(*(alpha[t, contents // 2] + gamma[t]).reshape(2, 8))
        beta[-t - 2] = np.logaddexp(*(beta[-t - 1, contents % 8] + gamma[-t - 1]).reshape(8, 2).T)
    both = (alpha + beta)[length + 1:2 * length + 1]
    expected = np.logaddexp.reduce(both[:, 1::2], 1) - np.logaddexp.reduce(both[:, ::2], 1)
    got = phyfec.ConvSiso(code.description + ",siso=log-map").decode(llrs)
    assert np.abs(got - expected).mean() < 0.02


def test_sova_takes_the_least_gap_of_the_rivals_that_differ():
    """So gaps of 5 (differs), 2 (agrees) and 3 (differs) give 3."""
    code, length = phyfec.Code("tbcc:payload=40,polys=7+5"), 40
    soft = np.round(20 * bpsk(code.encode(random_bits(code, 1))[0], 2)).astype(np.int8)
    gamma = np.tile(branches(soft.astype(float), [7, 5], 2), (3, 1))
    paths = [(0.0, [], [])] * 4  # metric, bits, and each bit's least gap
    for metrics in gamma:
        merged = []
        for state in range(4):
            lost, won = sorted((paths[c // 2][0] + metrics[c], paths[c // 2][1] + [state % 2],
                                paths[c // 2][2] + [np.inf]) for c in (state, state + 4))
            merged.append((*won[:2], [min(gap, won[0] - lost[0]) if ours != theirs else gap
                                      for gap, ours, theirs in zip(won[2], won[1], lost[1])]))
        paths = merged
    _, bits, gaps = max(paths)
    expected = ((2 * np.array(bits) - 1) * gaps)[length:2 * length]
    assert np.array_equal(phyfec.ConvSiso(code.description + ",siso=sova").decode(soft), expected)


@pytest.mark.parametrize("method", ["log-map", "sova"])
@pytest.mark.parametrize("family", ["tbcc:payload=24,crc=16", "lte-dci:payload=24,e=120,rnti=9"])
def test_each_method_finds_a_start(family, method):
    usual, code = (phyfec.Code(f"{family},list=16,search=siso,siso={siso}")
                   for siso in ("max-log-map", method))
    payload = random_bits(code, 2000)
    soft = bpsk(code.encode(payload), -4.3)
    theirs, ours = usual.decode(soft), code.decode(soft)
    assert block_errors(ours, payload) <= at_most(1.3 * block_errors(theirs, payload) / 2000, 2000)
    assert not np.array_equal(ours.rank, theirs.rank)


def recursive(payload, polys, feedback):
    """Tries every start state for the one that bites its tail."""
    for start in range(8):
        cells, sent = [start >> i & 1 for i in range(3)], []
        for bit in payload:
            new = (bit + sum(c for i, c in enumerate(cells) if feedback >> 2 - i & 1)) % 2
            sent += [sum(c for i, c in enumerate([new, *cells]) if poly >> 3 - i & 1) % 2
                     for poly in polys]
            cells = [new, *cells[:2]]
        if cells == [start >> i & 1 for i in range(3)]:
            return sent


@pytest.mark.parametrize("length", [3, 8, 40, 100])
def test_a_recursive_encoder(length):
    code = phyfec.Code(f"tbcc:payload={length},polys=13+15,feedback=13")
    payload = random_bits(code, 10)
    coded = code.encode(payload)
    assert coded.tolist() == [recursive(bits, [0o13, 0o15], 0o13) for bits in payload.tolist()]
    assert np.array_equal(coded[:, ::2], payload)
    for method in "max-log-map", "log-map", "sova":
        soft, description = 4 * bpsk(coded, 9), f"{code},siso={method}"
        assert np.array_equal(phyfec.ConvSiso(description).decode(soft) > 0, payload)
        assert np.array_equal(phyfec.Code(description).decode(soft).payload, payload)


def test_a_recursive_codes_list_checks_the_input():
    errors = []
    for size in 1, 16:
        code = phyfec.Code(f"tbcc:payload=24,crc=16,polys=133+171,feedback=133,list={size}")
        payload = random_bits(code, 1000)
        errors.append(block_errors(code.decode(bpsk(code.encode(payload), -1.5)), payload))
    assert errors[1] < errors[0] / 3


@pytest.mark.parametrize("description, words", [
    ("tbcc:payload=42,polys=13+15,feedback=13", "cannot tail-bite 42 bits"),
    ("tbcc:payload=40,polys=13+15,feedback=7", "as long as"),
    ("tbcc:payload=40,starts=4", "starts needs search=siso"),
    ("lte-bch:ports=1,starts=2", "starts needs search=siso"),
    ("tbcc:payload=40,search=exact,siso=sova", "siso needs search=siso")])
def test_bad_keys(description, words):
    with pytest.raises(ValueError, match=words):
        phyfec.Code(description)
