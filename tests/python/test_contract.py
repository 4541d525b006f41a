# SPDX-License-Identifier: GPL-3.0-or-later
"""What every code promises, tried on each description of tests/cases."""
import concurrent.futures
import pickle

import numpy as np
import pytest
from gnuradio import phyfec
from support import bpsk, cases, random_bits

FRAMES = 4


@pytest.fixture(scope="module", params=cases())
def code(request):
    return phyfec.Code(request.param)


def quiet_frames(code):
    """A payload, and soft values with noise that is real but flips no bit."""
    payload = random_bits(code, FRAMES)
    gains = np.random.default_rng(5).uniform(0.6, 1.4, (FRAMES, code.coded_bits))
    return payload, bpsk(code.encode(payload)) * gains.astype(np.float32)


def assert_decodes(code, soft, payload):
    result = code.decode(soft)
    assert result.accepted.all(), result.verdict
    assert np.array_equal(result.payload, payload)


def test_any_scale_and_type(code):
    payload, soft = quiet_frames(code)
    for scale in (1e-30, 1e-6, 1, 100, 1e30, np.inf):
        assert_decodes(code, soft * np.float32(scale), payload)
    for scale in (1e-300, 1, 1e300):
        assert_decodes(code, soft.astype(np.float64) * scale, payload)
    for low, high in ((-1, 1), (-128, 127)):
        assert_decodes(code, np.where(soft > 0, high, low).astype(np.int8), payload)


def test_a_few_huge_values_do_not_silence_the_rest(code):
    payload, soft = quiet_frames(code)
    soft[:, 3::max(7, code.coded_bits // 5)] *= 1e30
    assert_decodes(code, soft, payload)


def test_nan_is_zero(code):
    _, soft = quiet_frames(code)
    holes = np.random.default_rng(6).random(soft.shape) < 0.1
    a, b = (code.decode(np.where(holes, np.float32(hole), soft)) for hole in (np.nan, 0))
    assert np.array_equal(a.payload, b.payload) and np.array_equal(a.verdict, b.verdict)


def test_no_signal_is_never_accepted(code):
    """The zero word would pass every parity check and most CRCs."""
    soft = np.zeros((4, code.coded_bits), np.float32)
    soft[1] = np.nan
    soft[2, :code.payload_bits // 2] = -1
    soft[3, code.coded_bits - code.payload_bits // 2:] = -1
    result = code.decode(soft)
    assert set(result.verdict[:2]) == {"no_signal"} and not result.accepted.any()
    assert code.decode(np.zeros(code.coded_bits, np.int8)).verdict == "no_signal"


def test_erasures_never_give_a_wrong_frame(code):
    payload = random_bits(code, 24)
    payload[::2] = 0
    kept = np.linspace(0.7, 1.4, 24)[:, None] * code.payload_bits / code.coded_bits
    soft = bpsk(code.encode(payload)) * (np.random.default_rng(7).random((24,
                                                                          code.coded_bits)) < kept)
    result = code.decode(soft)
    assert not ((result.verdict == "ok") & (result.payload != payload).any(axis=1)).any()


def test_a_zero_payload_is_accepted(code):
    payload = np.zeros((1, code.payload_bits), np.uint8)
    assert_decodes(code, bpsk(code.encode(payload)), payload)


def test_frames_are_independent_of_batch_and_threads(code):
    frames = 35 if code.coded_bits < 5000 else 3
    esn0_db = 10 * np.log10(code.payload_bits / code.coded_bits) + 2
    soft = bpsk(code.encode(random_bits(code, frames)), esn0_db)
    soft *= np.logspace(-9, 9, frames, dtype=np.float32)[:, None]
    together, threaded = code.decode(soft), phyfec.Code(code, threads=3).decode(soft)
    assert np.array_equal(together.payload, threaded.payload)
    assert np.array_equal(together.verdict, threaded.verdict)
    for index in range(0, frames, 2):
        alone = code.decode(soft[index], first_id=index)
        assert alone.verdict == together.verdict[index]
        assert np.array_equal(alone.payload, together.payload[index])


@pytest.mark.parametrize("description", [
    "nr-sch:tbs=672,rate=449/1024,g=1512,qm=2", "polar:n=256,payload=100,crc=24c",
    "tbcc:payload=40,crc=16", "lte-bch:ports=2", "lte-dci:payload=27,e=288,rnti=0xffff",
    "nr-bch:cell=1,lmax=4", "nr-dci:payload=39,e=432,rnti=0x4601", "nr-uci:payload=64,e=256",
    "polar-broadcast"])
def test_the_opposite_sign_fails_the_crc(description):
    code = phyfec.Code(description)
    assert not code.decode(-quiet_frames(code)[1]).accepted.any()


def test_shapes_and_types():
    code = phyfec.Code("wifi-ldpc:n=648,rate=1/2")
    payload = random_bits(code, 3)
    one = code.decode(bpsk(code.encode(payload[0].tolist())))
    assert (one.accepted, one.verdict, one.payload.shape, one.rnti) == (True, "ok", (324,), None)
    assert code.encode(payload.astype(bool)).dtype == one.payload.dtype == np.uint8
    assert_decodes(code, np.asfortranarray(bpsk(code.encode(payload)))[::-1], payload[::-1])
    none = code.decode(np.zeros((0, 648)))
    assert none.payload.shape == (0, 324) and none.verdict.shape == none.accepted.shape == (0,)
    assert pickle.loads(pickle.dumps(code)).description == code.description


@pytest.mark.parametrize("call, values, words", [
    ("encode", np.zeros(323), r"\(324,\) or \(frames, 324\), not \(323,\)"),
    ("encode", np.full(324, 2, np.uint8), "bit 0 is 2"), ("encode", np.full(324, 256), "0 and 1"),
    ("encode", np.full(324, 0.5), "0 and 1"), ("encode", ["1"] * 324, "0 and 1"),
    ("decode", np.zeros((1, 1, 648)), "shape"), ("decode", None, "shape"),
    ("decode", np.zeros(648, np.uint8), "uint8"), ("decode", np.zeros(648, complex), "complex")])
def test_bad_arrays_are_refused(call, values, words):
    with pytest.raises(ValueError, match=words):
        getattr(phyfec.Code("wifi-ldpc:n=648,rate=1/2"), call)(values)


def test_python_threads_may_share_a_code():
    code = phyfec.Code("wifi-ldpc:n=1944,rate=1/2")
    payloads = [random_bits(code, 100, seed) for seed in range(8)]
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda bits: assert_decodes(code, bpsk(code.encode(bits), 2), bits),
                      payloads))
