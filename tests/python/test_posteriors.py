# SPDX-License-Identifier: GPL-3.0-or-later
"""An LLR for each coded bit, against exact computations."""
import itertools
import pickle

import numpy as np
import pytest
from gnuradio import phyfec
from support import ROOT, random_bits, run_stream
from uneven import bpsk_llrs


def received(code, frames, esn0_db):
    coded = code.encode(random_bits(code, frames))
    return coded, bpsk_llrs(coded, esn0_db, 4)


def exact(code, llrs):
    words = code.encode(np.array(list(itertools.product([0, 1], repeat=code.payload_bits))))
    scores = llrs.astype(float) @ words.T
    weights = np.exp(scores - scores.max(axis=1, keepdims=True))
    return np.log(weights @ words) - np.log(weights @ (1 - words))


def information(coded, llrs):
    """In bits, for a user who believes the LLRs; too much confidence lowers it."""
    return 1 - np.logaddexp(0, (1 - 2.0 * coded) * llrs).mean() / np.log(2)


@pytest.mark.parametrize("description, tolerance", [
    ("nr-uci:payload=5,e=40", 1e-3), ("tbcc:payload=8,polys=7+5", 1e-3),
    ("conv:payload=14", 0.03), ("conv:payload=13,polys=171+-133,puncture=1110", 0.03),
    ("tbcc:payload=14,polys=7+5", 0.03), ("conv:payload=13,polys=7+5,scramble=77", 0.03)])
def test_trellises_are_exact(description, tolerance):
    code = phyfec.Code(description)
    _, llrs = received(code, 20, -4)
    assert np.abs(code.decode(llrs, soft_output=True).soft - exact(code, llrs)).max() < tolerance


def test_belief_propagation_is_exact_on_a_tree(tmp_path):
    checks = np.zeros((5, 19), np.uint8)
    for row, columns in enumerate([range(5), range(4, 9), [1, 9, 10, 11], [10, 12, 13, 14],
                                   [6, 15, 16, 17, 18]]):
        checks[row, list(columns)] = 1
    np.save(tmp_path / "h.npy", checks)
    code = phyfec.Code(f"ldpc:file={tmp_path}/h.npy,punctured=4")
    _, llrs = received(code, 40, -2)
    assert np.abs(code.decode(llrs, soft_output=True).soft - exact(code, llrs)).max() < 0.03


@pytest.mark.parametrize("description, esn0_db, least", [
    ("wifi-ldpc:n=648,rate=1/2", -1.5, 0.9), ("wifi-ldpc:n=648,rate=1/2,payload=200", -2.5, 0.9),
    ("nr-ldpc:bg=2,z=32", -6, 0.85), (f"ldpc:file={ROOT}/tests/matrices/irregular.alist", 0, 0.85),
    ("conv:payload=500", -1.5, 0.9), ("tbcc:payload=100", -3, 0.9),
    ("turbo:payload=512", -3.8, 0.9),
    ("lte-sch:tbs=7992,g=16000,qm=2", -1.6, 0.9), ("turbo:payload=512", -7, 0.24),
    ("wifi-ldpc:n=648,rate=1/2", -4, 0.42)])
def test_the_output_carries_more_than_the_input(description, esn0_db, least):
    code = phyfec.Code(description)
    coded, llrs = received(code, 40, esn0_db)
    soft = code.decode(llrs, soft_output=True).soft
    assert information(coded, soft) > max(least, information(coded, llrs))


def test_a_turbo_codes_tail_gains_too():
    code = phyfec.Code("turbo:payload=40")
    coded, llrs = received(code, 300, -2)
    assert information(coded[:, -12:], code.decode(llrs, soft_output=True).soft[:, -12:]) > 0.9


def test_bad_values_give_finite_output():
    for description in "wifi-ldpc:n=648,rate=1/2", "conv:payload=50", "turbo:payload=40":
        code = phyfec.Code(description)
        soft = np.random.default_rng(1).choice([np.nan, np.inf, -np.inf, 0, 1e30], code.coded_bits)
        assert np.isfinite(code.decode(soft, soft_output=True).soft).all()


def test_result_and_refusal():
    code = phyfec.Code("conv:payload=50")
    _, llrs = received(code, 2, 0)
    assert code.decode(llrs).soft is None
    result = code.decode(llrs[0], soft_output=True)
    assert np.array_equal(pickle.loads(pickle.dumps(result)).soft, result.soft)
    with pytest.raises(ValueError, match="no soft output"):
        phyfec.Code("polar:n=64,payload=20,crc=6").decode(np.ones(64), soft_output=True)


@pytest.mark.parametrize("extrinsic", [False, True])
def test_block(extrinsic):
    code = phyfec.Code("turbo:payload=40")
    _, llrs = received(code, 30, -3)
    got = run_stream(llrs, phyfec.soft_decoder(code, extrinsic=extrinsic)).data()
    expected = code.decode(llrs, soft_output=True).soft - extrinsic * llrs
    assert np.allclose(got, expected.ravel(), atol=1e-4)
