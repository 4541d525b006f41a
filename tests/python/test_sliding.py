# SPDX-License-Identifier: GPL-3.0-or-later
"""The sliding window in Python."""
import numpy as np
import pytest
from gnuradio import phyfec
from support import at_most, block_errors, bpsk

PUBLISHED = "sliding-polar:n=1024,payload=496,shared=64,design=-1"
SHORT = "sliding-polar:n=256+128,payload=70+64,shared=24,shared_at=weakest"


def messages(window, frames):
    rng = np.random.default_rng(3)
    a, b = (rng.integers(0, 2, (frames, bits), np.uint8) for bits in (window.a_bits, window.b_bits))
    return a, b, b[:, :window.shared_bits]


def test_the_words_are_those_of_the_polar_family_at_their_powers():
    window = phyfec.SlidingPolar(
        "sliding-polar:n=256+128,payload=70+64,shared=24,crc=16+8+11,power=20+-6.0206,design=0+1")
    a, b, shared = messages(window, 5)
    first = phyfec.Code("polar:n=256,payload=70+24,crc=16+8,construction=ga,design=0")
    second = phyfec.Code("polar:n=128,payload=64,crc=11,construction=ga,design=1")
    assert np.allclose(window.encode_first(a, shared),
                       10 * bpsk(first.encode(np.hstack([a, shared]))))
    assert np.allclose(window.encode_second(b), 0.5 * bpsk(second.encode(b)))


def test_the_published_error_rates():
    window, frames = phyfec.SlidingPolar(PUBLISHED), 4000
    a, b, shared = messages(window, frames)
    soft = bpsk(window.encode_second(b) > 0, -1.75)
    (alone, unhelped), (result, helped) = (window.decode_second(soft, c) for c in (None, shared))
    assert 0.05 * frames < block_errors(alone, b) <= at_most(0.072, frames)
    assert block_errors(result, b) <= at_most(0.037, frames)
    assert not unhelped.any() and np.array_equal(helped, result.accepted & ~alone.accepted)
    got_a, copy = window.decode_first(bpsk(window.encode_first(a, shared) > 0, -0.75))
    assert max(block_errors(got_a, a), block_errors(copy, shared)) <= at_most(0.05, frames)


@pytest.mark.parametrize("order", ["fallback", "first"])
def test_the_weakest_positions_help_far_more(order):
    window = phyfec.SlidingPolar(f"{PUBLISHED},shared_at=weakest,second_list=8+2,help={order}")
    _, b, shared = messages(window, 2000)
    result, helped = window.decode_second(bpsk(window.encode_second(b) > 0, -1.75), shared)
    assert block_errors(result, b) <= at_most(0.008, 2000)
    assert (helped.mean() > 0.9) == (order == "first")


@pytest.mark.parametrize("first", ["silence", "noise"])
def test_a_lost_first_word_costs_only_its_help(first):
    window = phyfec.SlidingPolar(SHORT)
    _, b, _ = messages(window, 300)
    a, copy = window.decode_first(bpsk(np.zeros((300, 256)), -60) * (first == "noise"))
    assert {*a.verdict, *copy.verdict} == {"no_signal" if first == "silence" else "crc_failed"}
    soft = bpsk(window.encode_second(b) > 0, 0)
    (alone, _), (result, helped) = window.decode_second(soft), window.decode_second(soft, copy)
    assert 0 < alone.accepted.sum() < 300 and not helped.any()
    assert np.array_equal(result.payload, alone.payload)
    assert np.array_equal(result.verdict, alone.verdict)


@pytest.mark.parametrize("wrong", ["stale", "one bit"])
def test_a_wrong_copy_never_replaces_a_word_that_needs_no_help(wrong):
    """A 6-bit CRC lets one wrong copy in eight through, which must show as doubt."""
    window = phyfec.SlidingPolar(SHORT + ",crc=6")
    _, b, shared = messages(window, 1000)
    copy = np.roll(shared, 1, axis=0) if wrong == "stale" else shared ^ (np.arange(24) == 5)
    result, helped = window.decode_second(bpsk(window.encode_second(b) > 0, 4), copy)
    assert np.array_equal(result.payload, b) and not helped.any()
    assert set(result.verdict) <= {"ok", "ambiguous"} and result.accepted.mean() > 0.8


def test_a_right_copy_exposes_a_word_that_fools_the_crc_alone():
    window = phyfec.SlidingPolar("sliding-polar:n=128,payload=64,shared=48,shared_at=weakest,crc=6")
    _, b, shared = messages(window, 1000)
    soft = bpsk(window.encode_second(b) > 0, -3)
    fooled = [np.sum(result.accepted & (result.payload != b).any(axis=1))
              for result, _ in (window.decode_second(soft, copy) for copy in (None, shared))]
    assert fooled[0] > 50 and fooled[1] <= 2


@pytest.mark.parametrize("order", ["fallback", "first"])
def test_a_stale_copy_is_not_passed_off_as_the_message(order):
    window = phyfec.SlidingPolar(f"{SHORT},crc=24c,help={order}")
    _, b, shared = messages(window, 2000)
    soft = bpsk(window.encode_second(b) > 0, 0)
    result, helped = window.decode_second(soft, np.roll(shared, 1, axis=0))
    assert not helped.any() and 0 < result.accepted.sum() < 1900
    assert np.array_equal(result.payload, window.decode_second(soft)[0].payload)


@pytest.mark.parametrize("convert", [lambda x: x * 1e-6, lambda x: x * 1e30, np.float64,
                                     lambda x: np.int8(np.clip(40 * x, -128, 127))])
def test_help_takes_any_scale_and_type(convert):
    window = phyfec.SlidingPolar(SHORT)
    _, b, shared = messages(window, 100)
    soft = bpsk(window.encode_second(b) > 0, -1)
    result, helped = window.decode_second(convert(soft), shared)
    assert block_errors(result, b) <= 1 and helped.sum() > 10


def test_one_frame_with_gaps_and_certainties():
    window = phyfec.SlidingPolar(SHORT + ",help=first")
    a, b, shared = (bits[0] for bits in messages(window, 1))
    got_a, copy = window.decode_first(window.encode_first(a, shared) * np.inf)
    soft = window.encode_second(b) * np.inf
    soft[::9] = np.nan
    result, helped = window.decode_second(soft, copy)
    assert (got_a.verdict, copy.verdict, result.verdict, helped) == ("ok", "ok", "ok", True)
    assert np.array_equal(got_a.payload, a) and np.array_equal(result.payload, b)
    assert window.decode_second(np.zeros(128), 0 * shared)[0].verdict == "no_signal"


def test_min_reliability_holds_for_both_words():
    window = phyfec.SlidingPolar(SHORT + ",min_reliability=1")
    a, b, shared = messages(window, 1)
    flip = np.where(np.arange(256) == 7, -1, 1)
    results = [*window.decode_first(window.encode_first(a, shared) * flip),
               window.decode_second(window.encode_second(b) * flip[:128], shared)[0]]
    assert [result.verdict[0] for result in results] == ["ambiguous"] * 3


@pytest.mark.parametrize("keys, message", [
    ("n=128,payload=8+8+8,shared=4", "payload needs one entry or 2, but has 3"),
    ("n=128,payload=8,shared=4,crc=16+16", "crc needs one entry or 3"),
    ("n=128,payload=8,shared=4,second_list=1+2+3", "second_list needs"),
    ("n=128,payload=8,shared=4,crc=16+none+16", "crc=none"),
    ("n=128,payload=30+8,shared=8", "shared=8 .* 8 bits"),
    ("n=128+100,payload=8,shared=4", "n=100"),
    ("n=128,payload=90,shared=7", "payload A.* 129 .* n=128"),
    ("n=256+64,payload=49,shared=7", "payload B.* 65 .* n=64"), ("n=128,payload=8", "shared")])
def test_bad_descriptions_are_refused(keys, message):
    with pytest.raises(ValueError, match=message):
        phyfec.SlidingPolar("sliding-polar:" + keys)


def test_bad_arrays_are_refused():
    window = phyfec.SlidingPolar(SHORT)
    a, b, shared = messages(window, 3)
    soft = window.encode_second(b)
    for call in (lambda: window.encode_first(a, b), lambda: window.encode_first(a, shared[:2]),
                 lambda: window.encode_first(a, 2 * shared), lambda: window.encode_second(2 * b),
                 lambda: window.decode_first(soft), lambda: window.decode_second(soft, shared[0]),
                 lambda: window.decode_second(soft, window.decode_second(soft)[0])):
        with pytest.raises(ValueError):
            call()
