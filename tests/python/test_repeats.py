# SPDX-License-Identifier: GPL-3.0-or-later
"""Everything that adds up repeats keeps one rule."""
import numpy as np
import pytest
from gnuradio import phyfec
from support import block_errors, bpsk, random_bits

SCH = "nr-sch:tbs=8424,rate=340/1024,qm=2,g="


def with_impulses(coded, esn0_db, seed=3):
    hit = np.random.default_rng(seed).random(coded.shape) < 0.003
    return np.where(hit, -1000 * bpsk(coded), bpsk(coded, esn0_db, seed + 1))


@pytest.mark.parametrize("description, esn0_db", [
    (SCH + "76032", -6.5), ("lte-bch:ports=1", -12), ("nr-dci:payload=39,e=1728,rnti=1", -10),
    ("nr-uci:payload=32,e=4000", -14), ("polar-broadcast:e=1000", -10)])
def test_wrong_impulses_do_not_drown_their_fellows(description, esn0_db):
    code = phyfec.Code(description)
    payload = random_bits(code, 20)
    assert block_errors(code.decode(with_impulses(code.encode(payload), esn0_db)), payload) == 0


def test_nor_across_harq_transmissions():
    code = phyfec.Code(SCH + "25344")
    receiver = phyfec.HarqReceiver(code)
    for seed, payload in enumerate(random_bits(code, 5)):
        results = [receiver.receive(with_impulses(code.encode(payload), -6.5, 10 * seed + 2 * i),
                                    new_data=not i) for i in range(3)]
        assert not results[0].accepted and np.array_equal(results[2].payload, payload)


@pytest.mark.parametrize("description", ["lte-conv:k=40,e=1003", "congruential:n=512,e=2000",
                                         "nr-ldpc:tbs=24,rate=0.1,g=4002,qm=6,rv=3"])
def test_the_dematcher_gives_plain_sums_with_outliers_clipped(description):
    matcher = phyfec.RateMatcher(description)
    source = matcher.match(np.eye(matcher.codeword_bits, dtype=np.uint8)).argmax(axis=0)
    soft = np.random.default_rng(1).uniform(-2, 2, matcher.sent_bits).astype(np.float32)
    soft[[5, 6, 7, 8]] = 1e9, -1e9, np.nan, np.inf
    finite = np.isfinite(soft)
    limit = 6 * np.abs(soft[finite & (np.abs(soft) < 9)]).mean()
    clipped = np.where(finite, soft.clip(-limit, limit), np.nan_to_num(soft, posinf=np.inf))
    sums = np.bincount(source, clipped)
    assert np.allclose(matcher.dematch(soft)[source], sums[source], atol=1e-3)
    assert np.isfinite(matcher.dematch(np.full(matcher.sent_bits, 3e38, np.float32))[source]).all()


def test_the_matcher_refuses_what_is_not_bits():
    with pytest.raises(ValueError, match="0 and 1"):
        phyfec.RateMatcher("lte-conv:k=40,e=120").match(np.full(120, 2, np.uint8))
