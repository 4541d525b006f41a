# SPDX-License-Identifier: GPL-3.0-or-later
"""The tbcc family and the soft-output decoder."""
import itertools

import numpy as np
import pytest
from gnuradio import phyfec
from support import at_most, block_errors, bpsk, random_bits

POLYS = ["7+5", "15+17+13", "25+33+37+25", "53+75", "133+171+165", "133+170+65", "247+371",
         "765+671+513+473"]
SEARCHES = ["exact", "siso"]


def memory_of(polys):
    return int(polys.split("+")[0], 8).bit_length() - 1


def convolve_round_the_ring(bits, polys):
    memory = memory_of(polys)
    outputs = [sum(np.roll(bits, age, axis=1) for age in range(memory + 1)
                   if int(poly, 8) >> (memory - age) & 1) % 2 for poly in polys.split("+")]
    return np.stack(outputs, axis=2).reshape(len(bits), -1)


def all_words(length):
    return np.array(list(itertools.product((0, 1), repeat=length)), np.uint8)


@pytest.mark.parametrize("polys", POLYS)
@pytest.mark.parametrize("search", SEARCHES)
def test_every_length_from_the_registers_up_round_trips(polys, search):
    for length in [*range(memory_of(polys), 67), 96, 127, 128, 129]:
        code = phyfec.Code(f"tbcc:payload={length},polys={polys},search={search}")
        payload = random_bits(code, 9)
        payload[:3] = [[0], [1], [0]]
        payload[2, ::2] = 1
        coded = code.encode(payload)
        assert np.array_equal(coded, convolve_round_the_ring(payload, polys))
        result = code.decode(bpsk(coded))
        assert np.array_equal(result.payload, payload)
        assert set(result.verdict) == {"unchecked"} and set(result.reliability) == {1}


def test_left_justified_polynomials_are_the_same_code():
    usual, justified = (phyfec.Code(f"tbcc:payload=20,polys={p}") for p in ("133+171", "554+744"))
    payload = random_bits(usual, 4)
    assert np.array_equal(usual.encode(payload), justified.encode(payload))
    assert justified.details["constraint_length"] == "7"


@pytest.mark.parametrize("keys, words", [
    ("payload=40,polys=6+5", "polys=6.5 is catastrophic.*factor 3"),
    ("payload=40,polys=133+133", "catastrophic"),
    ("payload=40,polys=133", "polys needs 2 to 4"),
    ("payload=40,polys=133+171+165+117+127", "polys needs 2 to 4"),
    ("payload=40,polys=133+0", "no taps"),
    ("payload=40,polys=133+178", "polys=178"),
    ("payload=40,polys=1133+1171", "polys=1133"),
    ("payload=40,polys=3+1", "constraint length 2"),
    ("payload=5", "5 bits, fewer than the register's 6"),
    ("payload=1,crc=6,polys=557+663", "7 bits, fewer than the register's 8"),
    ("payload=131073", "payload=131073"),
    ("payload=40,list=1025", "list=1025"),
    ("payload=40,starts=0", "starts=0"),
])
def test_impossible_codes_are_refused_with_the_reason(keys, words):
    for make in phyfec.Code, phyfec.ConvSiso:
        with pytest.raises(ValueError, match=words):
            make(f"tbcc:{keys}")


@pytest.mark.parametrize("size", [1, 5, 64, 1024])
def test_the_first_word_of_the_list_that_passes_is_chosen(size):
    code = phyfec.Code(f"tbcc:payload=5,crc=6,list={size}")
    payloads = all_words(5)
    valid = bpsk(code.encode(payloads))
    every = bpsk(phyfec.Code("tbcc:payload=11").encode(all_words(11)))
    soft = np.random.default_rng(size).integers(-127, 128, (400, code.coded_bits), np.int8)
    result = code.decode(soft)
    for frame, fits, all_fits in zip(range(len(soft)), soft @ valid.T, soft @ every.T):
        better, as_good = np.sum(all_fits > fits.max()), np.sum(all_fits >= fits.max())
        if better >= size:
            assert result.verdict[frame] == "crc_failed"
        elif np.sum(fits == fits.max()) > 1:
            assert not result.accepted[frame]
        elif as_good <= size:
            assert result.verdict[frame] == "ok" and better <= result.rank[frame] < as_good
            assert np.array_equal(result.payload[frame], payloads[fits.argmax()])
            magnitude = np.abs(soft[frame].astype(int)).sum()
            assert result.reliability[frame] == pytest.approx(fits.max() / magnitude)


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("polys", ["7+5", "133+171+165"])
def test_erasures_are_accepted_only_when_one_word_fits(search, polys):
    code = phyfec.Code(f"tbcc:payload=9,polys={polys},search={search}")
    payload = random_bits(code, 3000)
    payload[::2] = 0
    soft = bpsk(code.encode(payload))
    soft *= np.random.default_rng(3).random(soft.shape) < 11 / code.coded_bits
    fits = soft @ bpsk(code.encode(all_words(9))).T
    unique = np.sum(fits == fits.max(axis=1, keepdims=True), axis=1) == 1
    result = code.decode(soft)
    assert 0.1 < unique.mean() < 0.9
    assert not np.any(result.accepted & ~unique)
    assert np.array_equal(result.payload[result.accepted], payload[result.accepted])
    assert result.accepted[unique].mean() >= (1 if search == "exact" else 0.9)


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("size", [1, 1024])
def test_a_zero_word_that_only_fills_a_gap_is_not_accepted(search, size):
    code = phyfec.Code(f"tbcc:payload=100,crc=16,list={size},search={search}")
    soft = -np.ones((3, code.coded_bits), np.float32)
    soft[1, 60:180] = 0
    soft[2, 60:] = 0
    assert list(code.decode(soft).verdict) == ["ok", "ambiguous", "no_signal"]


def test_the_crc_settles_a_few_ties():
    code = phyfec.Code("tbcc:payload=100,crc=16,list=16")
    payload = random_bits(code, 50)
    soft = bpsk(code.encode(payload))
    soft[:, 60:90] = 0  # four input bits leave no trace
    assert block_errors(code.decode(soft), payload) == 0


@pytest.mark.parametrize("keys, esn0_db", [
    ("list=1", -2.67), ("list=16,select=best", -2.67), ("search=siso", -2.62),
    ("search=siso,list=16", -3.36), ("search=siso,list=16,starts=4", -3.40), ("list=16", -3.78)])
def test_one_percent_of_frames_are_lost_at_the_reference_level(keys, esn0_db):
    """0.1 dB changes the rate by a quarter."""
    code = phyfec.Code(f"tbcc:payload=24,crc=16,{keys}")
    payload = random_bits(code, 40_000)
    errors = block_errors(code.decode(bpsk(code.encode(payload), esn0_db)), payload)
    assert 0.007 < errors / len(payload) < 0.013


def test_qam_llrs_lose_nothing_against_floating_point():
    code = phyfec.Code("tbcc:payload=10")
    payload = random_bits(code, 8000)
    labels = all_words(3)  # one axis of 64-QAM, Gray-coded
    levels = 2.0 * (np.cumsum(labels, axis=1) % 2 @ [4, 2, 1]) - 7
    sent = levels[code.encode(payload).reshape(len(payload), -1, 3) @ [4, 2, 1]]
    received = sent + 2 * np.random.default_rng(6).standard_normal(sent.shape)
    likelihoods = np.exp(-(received[..., None] - levels) ** 2 / 8)
    llrs = np.log(likelihoods @ labels / (likelihoods @ (1 - labels))).reshape(len(payload), -1)
    words = all_words(10)
    best = words[(llrs.astype(np.float32) @ bpsk(code.encode(words)).T).argmax(axis=1)]
    floating = np.sum((best != payload).any(axis=1))
    assert 200 < floating < 2000
    assert block_errors(code.decode(llrs), payload) < 1.06 * floating


def test_noise_passes_at_the_lists_rate_and_min_reliability_stops_it():
    text, frames = "tbcc:payload=32,crc=8,list=4", 10_000
    noise = np.random.default_rng(4).standard_normal((frames, 120), np.float32)
    loose, strict = (phyfec.Code(f"{text},min_reliability={x}").decode(noise) for x in (0, 0.8))
    assert 0.7 * frames * 4 / 256 < loose.accepted.sum() <= at_most(4 / 256, frames)
    assert np.array_equal(strict.verdict == "ambiguous",
                          (loose.verdict == "ambiguous") | loose.accepted
                          & (loose.reliability < 0.8))
    assert strict.accepted.sum() < loose.accepted.sum() / 10


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("polys", ["117+127+155+171", "765+671+513+473"])
def test_the_longest_frame_at_full_scale_round_trips(search, polys):
    code = phyfec.Code(f"tbcc:payload=131072,crc=32,polys={polys},search={search}")
    payload = random_bits(code, 1)
    soft = np.where(code.encode(payload), 127, -128).astype(np.int8)
    assert block_errors(code.decode(soft), payload) == 0


@pytest.mark.parametrize("search", SEARCHES)
def test_the_longest_list_ends_on_long_frames_of_noise_and_of_ties(search):
    starts = 4 if search == "siso" else 1
    code = phyfec.Code(f"tbcc:payload=8000,crc=32,list=1024,search={search},starts={starts}")
    soft = np.random.default_rng(5).standard_normal((3, code.coded_bits))
    soft[1] = np.sign(soft[1])
    soft[2] = np.resize([1, 0, 0, -1, 0, 0, 0, 0, 1], code.coded_bits)
    assert not code.decode(soft).accepted.any()
    assert code.memory_bytes < 8e6


def test_soft_output_is_close_to_max_log_map_over_all_words():
    code = phyfec.Code("tbcc:payload=14,polys=7+5")
    words = all_words(14)
    llrs_in = 4 * bpsk(code.encode(random_bits(code, 100)), 0)
    fits = llrs_in @ bpsk(code.encode(words)).T / 2
    expected = np.stack([fits[:, column == 1].max(axis=1) - fits[:, column == 0].max(axis=1)
                         for column in words.T], axis=1)
    siso = phyfec.ConvSiso(code)
    assert np.median(np.abs(siso.decode(llrs_in) - expected)) < 0.02 * np.abs(expected).mean()


def test_soft_output_keeps_the_contract_for_soft_values():
    code = phyfec.Code("tbcc:payload=24,crc=16")
    siso = phyfec.ConvSiso(code)
    assert (siso.input_bits, siso.coded_bits) == (40, 120)
    payload = random_bits(code, 1)[0]
    clean = bpsk(code.encode(payload))
    free_distance = 15
    for scale in np.float32(1e-6), np.float32(1e30), np.float32("inf"), np.int8(3):
        llrs = siso.decode(clean.astype(scale.dtype) * scale)
        assert np.allclose(llrs[:24], bpsk(payload) * free_distance * scale, rtol=1e-5, atol=0)
    assert not siso.decode(np.full((2, 120), np.nan)).any()
    with pytest.raises(ValueError, match="120"):
        siso.decode(clean[1:])
    with pytest.raises(ValueError, match="tbcc"):
        phyfec.ConvSiso("lte-bch:ports=1")
