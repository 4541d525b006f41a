# SPDX-License-Identifier: GPL-3.0-or-later
"""Error rates and rare cases of wifi-ldpc, nr-ldpc and nr-sch."""
import numpy as np
import pytest
from gnuradio import phyfec
from support import at_most, block_errors, bpsk, random_bits


@pytest.mark.parametrize("description, esn0_db, peers_rate, frames", [
    ("nr-sch:tbs=8424,rate=340/1024,g=25344,qm=2,iterations=10", -3.70, 1.1e-2, 600),
    ("nr-sch:tbs=8424,rate=866/1024,g=9984,qm=2,iterations=10", 2.70, 1.0e-2, 2000),
    ("nr-ldpc:bg=2,z=52,iterations=10", -5.69, 1.1e-2, 3000),
    ("wifi-ldpc:n=648,rate=1/2,iterations=20", -0.51, 1.7e-4, 60000),
    ("wifi-ldpc:n=1944,rate=1/2,iterations=20", -1.26, 6.1e-4, 20000)])
def test_error_rate_is_the_peers(description, esn0_db, peers_rate, frames):
    code = phyfec.Code(description)
    payload = random_bits(code, frames)
    soft = bpsk(code.encode(payload), esn0_db)
    for values in (soft, np.clip(np.rint(24 * soft), -127, 127).astype(np.int8)):
        assert block_errors(code.decode(values), payload) <= at_most(1.3 * peers_rate, frames)


@pytest.mark.parametrize("description, esn0_db", [
    ("wifi-ldpc:n=648,rate=1/2", 0.5), ("nr-ldpc:bg=1,z=36", -2),
    ("nr-sch:tbs=1032,rate=157/1024,g=6900,qm=2", -7)])
def test_noisy_frames_at_any_scale_and_with_wild_values(description, esn0_db):
    code = phyfec.Code(description)
    payload = random_bits(code, 50)
    soft = bpsk(code.encode(payload), esn0_db)
    for scale in (1e-6, 1, 100, 1e30):
        assert block_errors(code.decode(soft * np.float32(scale)), payload) == 0
    soft = bpsk(code.encode(payload), esn0_db + 3)
    soft[:, [5, 150, 270]] = 1e30  # half of them with the wrong sign
    assert block_errors(code.decode(soft), payload) == 0


@pytest.mark.parametrize("payload_of", [random_bits, lambda code,
                                        n: np.zeros((n, code.payload_bits))])
def test_version_1_alone_at_a_high_rate_is_not_accepted(payload_of):
    code = phyfec.Code("nr-sch:tbs=8424,rate=866/1024,g=9984,qm=2,rv=1")
    assert set(code.decode(bpsk(code.encode(payload_of(code, 2)))).verdict) == {"no_signal"}


def test_noise_is_rejected():
    for description in ("wifi-ldpc:n=648,rate=5/6", "nr-sch:tbs=24,rate=120/1024,g=240,qm=2"):
        code = phyfec.Code(description)
        noise = np.random.default_rng(1).standard_normal((2000, code.coded_bits))
        assert not code.decode(noise).accepted.any()


def test_limited_buffer_is_exact():
    code = phyfec.Code("nr-sch:tbs=229576,rate=873/1024,g=269328,qm=6,tbs_lbrm=303240")
    assert (code.details["code_blocks"], code.details["buffer_bits"]) == ("28", "16245")


@pytest.mark.parametrize("rate", ["948/1024", "120/1024"])
def test_largest_blocks_at_full_scale_on_threads(rate):
    tbs = 1277992 if rate == "948/1024" else 334 * 3816 - 24
    description = f"nr-sch:tbs={tbs},rate={rate},g=1961856,qm=8,layers=4"
    code = phyfec.Code(description)
    payload = random_bits(code, 1)
    assert block_errors(code.decode(bpsk(code.encode(payload)).astype(np.int8) * 127), payload) == 0
    soft = bpsk(code.encode(payload), 0.6)  # some code blocks fail
    one, many = code.decode(soft), phyfec.Code(description + ",threads=5").decode(soft)
    assert np.array_equal(one.payload, many.payload) and one.verdict == many.verdict


def test_repeats_are_combined():
    code = phyfec.Code("nr-sch:tbs=24,rate=120/1024,g=20000,qm=2")
    payload = random_bits(code, 50)
    assert block_errors(code.decode(bpsk(code.encode(payload), -18)), payload) == 0


def test_min_reliability():
    code = phyfec.Code("nr-sch:tbs=672,rate=449/1024,g=1512,qm=2,min_reliability=0.99")
    coded = code.encode(random_bits(code, 1)[0])
    clean, noisy = code.decode(bpsk(coded)), code.decode(bpsk(coded, 0.5))
    assert (clean.verdict, clean.reliability) == ("ok", 1)
    assert noisy.verdict == "ambiguous" and 0.9 < noisy.reliability < 0.99


@pytest.mark.parametrize("keys", ["g=1248,qm=4,rv=3", "g=9000,qm=6,rv=1"])
def test_rate_matcher_is_the_chains_own(keys):
    keys = "tbs=552,rate=449/1024," + keys
    chain, matcher = phyfec.Code("nr-sch:" + keys), phyfec.RateMatcher("nr-ldpc:" + keys)
    inner = phyfec.Code(f"nr-ldpc:bg=2,z={chain.details['lifting_size']}")
    payload = random_bits(chain, 1)[0]
    result = inner.decode(matcher.dematch(bpsk(chain.encode(payload))))
    assert result.accepted and np.array_equal(result.payload[:552], payload)
    assert np.array_equal(matcher.match(inner.encode(result.payload)), chain.encode(payload))


@pytest.mark.parametrize("description, words", [
    ("wifi-ldpc:n=650,rate=1/2", "n=650 is not one of 648, 1296, 1944"),
    ("nr-ldpc:bg=1,z=17", "z=17 is not a lifting size"),
    ("nr-sch:tbs=24,rate=0.1,g=1001,qm=2,layers=2", "g=1001 is not a multiple of qm x layers = 4"),
    ("nr-sch:tbs=8457,rate=0.5,g=20000,qm=2", "tbs=8457 .* tbs=8456 does"),
    ("nr-sch:tbs=1277993,rate=0.5,g=20000,qm=2", "tbs=1277993 .* 1277992"),
    ("nr-sch:tbs=8456,rate=0.5,g=2,qm=2", "g=2 is not from 4"),
    ("nr-sch:tbs=8456,rate=517,g=20000,qm=2", "rate=517"),
    ("nr-sch:tbs=8456,rate=0.5,g=20000,qm=2,tbs_lbrm=100", "tbs_lbrm=100"),
    ("nr-sch:tbs=8456,rate=0.5,g=20000,qm=2,soft_buffer=100", "soft_buffer=100"),
    ("nr-sch:tbs=8456,rate=0.5,g=20000,qm=2,cbgs=4,cbgti=0110", "cbgti=0110 .* 2 groups"),
    ("nr-sch:tbs=8456,rate=0.5,g=20000,qm=2,cbgs=4,cbgti=00", "cbgti=00 has no group set")])
def test_refusals(description, words):
    with pytest.raises(ValueError, match=words):
        phyfec.Code(description)
