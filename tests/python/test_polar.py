# SPDX-License-Identifier: GPL-3.0-or-later
"""The polar family: its options, segments, verdicts and error rates."""
import hashlib
import math

import numpy as np
import pytest
from gnuradio import blocks, gr, phyfec

from support import (at_most, block_errors, bpsk, collect, make_pdu, pdus_of, post, random_bits,
                     run_until, tags_of)

THREE = "polar:n=512,payload=50+70+90,crc=16+11+24c"


def transform(words):
    """Multiplies by the Kronecker power of [1 0; 1 1], which is its own inverse."""
    kernel = np.ones((1, 1), int)
    while len(kernel) < words.shape[-1]:
        kernel = np.kron(kernel, [[1, 0], [1, 1]])
    return (words @ kernel % 2).astype(np.uint8)


def best_positions(n, k):
    code = phyfec.Code(f"polar:n={n},payload={k},crc=none")
    return np.flatnonzero(transform(code.encode(np.ones(k, np.uint8))))


def spoil_segment(code, payload, bit):
    """Clean soft values of THREE, but with one information bit flipped after the CRCs are made."""
    u = transform(code.encode(payload))
    u[best_positions(512, 261)[bit]] ^= np.uint8(1)
    return bpsk(transform(u))


@pytest.mark.parametrize("keys, digest", [
    ("n=1024,payload=512,crc=11", "f72e9fdfebe0"),
    ("n=4096,payload=1008+1008,crc=16+16", "d5d185f74a59"),
    ("n=32768,payload=16000,crc=32,design=-2", "4aecfba33b0f"),
    ("n=256,payload=60+50,crc=8+24a,construction=bec,crc_at=reliable,kernel=transposed",
     "d6bc337490f1"),
])
def test_known_answers(keys, digest):
    code = phyfec.Code("polar:" + keys)
    payload = (np.arange(code.payload_bits) ** 2 % 251 % 2).astype(np.uint8)
    assert hashlib.sha256(code.encode(payload).tobytes()).hexdigest()[:12] == digest


@pytest.mark.parametrize("keys, words", [
    ("n=100,payload=8,crc=6", ["n=100", "power of two"]),
    ("n=64,payload=60,crc=6", ["payload=60", "n=64"]),
    ("n=64,payload=30+30,crc=6+none", ["payload=60", "n=64"]),
    ("n=64,payload=10+10,crc=6", ["crc", "payload"]),
    ("n=64,payload=10,crc=6+6", ["crc", "payload"]),
    ("n=64,payload=10+10,crc=6+6,list=1+2+3", ["list", "payload"]),
    ("n=1024,crc=none,payload=" + "+".join("1" * 17), ["payload", "16"]),
    ("n=2048,payload=8,crc=6,construction=nr", ["construction=nr", "n=2048"]),
    ("n=64,payload=8,crc=6,construction=bec,design=1", ["design=1", "erasure"]),
])
def test_refusals(keys, words):
    with pytest.raises(ValueError) as refusal:
        phyfec.Code("polar:" + keys)
    assert all(word in str(refusal.value) for word in words)


def test_transposed_kernel():
    plain, transposed = phyfec.Code(THREE), phyfec.Code(THREE + ",kernel=transposed")
    payload = random_bits(plain, 3)
    u = transform(plain.encode(payload))[:, ::-1]
    assert (transposed.encode(payload) == u @ transform(np.eye(512, dtype=int)).T % 2).all()


def test_crc_on_the_most_reliable_positions():
    keys = "polar:n=128,payload=20+30,crc=6+11"
    at_end, reliable = phyfec.Code(keys), phyfec.Code(keys + ",crc_at=reliable")
    payload, positions = random_bits(at_end, 20), best_positions(128, 67)
    expected = transform(at_end.encode(payload))
    got = transform(reliable.encode(payload))
    for segment, crc_bits in ((positions[:26], 6), (positions[26:], 11)):
        candidates = (np.intersect1d(best_positions(128, k), segment) for k in range(1, 68))
        best = next(found for found in candidates if len(found) == crc_bits)
        assert (got[:, [*np.setdiff1d(segment, best), *best]] == expected[:, segment]).all()


@pytest.mark.parametrize("stop, last", [(0, "ok"), (1, "crc_failed")])
def test_each_segment_has_its_verdict(stop, last):
    code = phyfec.Code(f"{THREE},list=1,stop_at_failure={stop}")
    payload = random_bits(code, 1)[0]
    result = code.decode(spoil_segment(code, payload, 70))
    assert list(result.segment_verdicts) == ["ok", "crc_failed", last]
    assert result.verdict == "crc_failed"
    assert (result.payload[:50] == payload[:50]).all()
    assert (result.payload[120:] == (0 if stop else payload[120:])).all()


def test_a_segment_without_a_crc_leaves_the_frame_unchecked():
    code = phyfec.Code("polar:n=64,payload=10+10,crc=none+8")
    result = code.decode(bpsk(code.encode(random_bits(code, 1)[0])))
    assert list(result.segment_verdicts) == ["unchecked", "ok"] and result.verdict == "unchecked"


def assert_segments_that_passed(store, payload):
    segments = pdus_of(store)
    assert [meta["segment"] for meta, _ in segments] == [0, 2]
    assert [len(bits) for _, bits in segments] == [50, 90]
    handed_out = np.concatenate([bits for _, bits in segments])
    assert (handed_out == np.delete(payload, range(50, 120))).all()


@pytest.mark.parametrize("keys", ["list=1", "list=2,full_list=1,threads=2"])
def test_stream_decoder_hands_out_segments(keys):
    code = phyfec.Code(f"{THREE},{keys}")
    payload = random_bits(code, 1)[0]
    flowgraph, decoder, sink = gr.top_block(), phyfec.decoder(code), blocks.vector_sink_b()
    flowgraph.connect(blocks.vector_source_f(spoil_segment(code, payload, 70)), decoder, sink)
    store = collect(flowgraph, decoder, "segments")
    run_until(flowgraph, lambda: store.num_messages() == 2 and sink.data(), 20)
    assert tags_of(sink, "segment_verdicts") == [(0, ["ok", "crc_failed", "ok"])]
    assert_segments_that_passed(store, payload)


def test_pdu_decoder_hands_out_segments():
    code = phyfec.Code(THREE + ",list=1")
    payload = random_bits(code, 1)[0]
    flowgraph, decoder = gr.top_block(), phyfec.pdu_decoder(code, packed=False)
    store, rejected = (collect(flowgraph, decoder, port) for port in ("segments", "rejected"))
    post(decoder, "in", make_pdu(spoil_segment(code, payload, 70)))
    run_until(flowgraph, lambda: store.num_messages() == 2 and rejected.num_messages(), 20)
    assert pdus_of(rejected)[0][0]["segment_verdicts"] == ["ok", "crc_failed", "ok"]
    assert_segments_that_passed(store, payload)


@pytest.mark.parametrize("keys", ["crc=none,list=1", "crc=none", "crc=6,list=1", "crc=16,list=32"])
def test_erasures_that_hide_a_codeword_are_never_accepted(keys):
    """Each frame loses just the places where its codeword differs from another one."""
    code = phyfec.Code("polar:n=128,payload=40," + keys)
    hidden = code.encode(np.eye(40, dtype=np.uint8))
    for payload in (random_bits(code, 40), np.zeros((40, 40), np.uint8)):
        assert not code.decode(bpsk(code.encode(payload), 6) * (1 - hidden)).accepted.any()


@pytest.mark.parametrize("share, least, most", [(0.3, 195, 200), (0.55, 0, 0), (0.95, 0, 0)])
def test_random_erasures_of_the_zero_word(share, least, most):
    code = phyfec.Code("polar:n=1024,payload=512,crc=11")
    soft = -(np.random.default_rng(1).random((200, 1024)) > share).astype(np.float32)
    assert least <= code.decode(soft).accepted.sum() <= most


def test_reliability_follows_its_definition():
    keys = "polar:n=256,payload=100,crc=16"
    code = phyfec.Code(keys)
    soft = bpsk(code.encode(random_bits(code, 50)), 0)
    result = code.decode(soft)
    expected = (bpsk(code.encode(result.payload)) * soft).sum(axis=1) / abs(soft).sum(axis=1)
    assert result.accepted.all() and np.allclose(result.reliability, expected, atol=0.005)
    strict = phyfec.Code(keys + ",min_reliability=0.95").decode(soft)
    assert set(strict.verdict) == {"ok", "ambiguous"}
    assert (strict.accepted == (result.reliability >= 0.95)).all()


@pytest.mark.parametrize("keys, esn0_db, frames", [
    ("payload=16000,crc=32", -1.9, 20),
    ("payload=100,crc=16,list=32", -21, 10),
    ("payload=31000,crc=32,construction=bec,list=2", 6, 10),
    ("payload=16000,crc=none,list=1", -1, 40),
])
def test_the_longest_codes(keys, esn0_db, frames):
    code = phyfec.Code("polar:n=32768," + keys)
    payload = random_bits(code, frames)
    assert block_errors(code.decode(bpsk(code.encode(payload), esn0_db)), payload) <= 1
    assert block_errors(code.decode(bpsk(code.encode(payload)) * np.inf), payload) == 0


@pytest.mark.parametrize("keys, esn0_db, rate", [
    ("n=2048,payload=1008,crc=16,list=32", -1.83, 2.6e-2),
    ("n=4096,payload=2016,crc=32,list=32", -1.83, 1.1e-2),
    ("n=4096,payload=1008+1008,crc=16+16,list=32+16", -1.83, 1.3e-2),
    ("n=4096,payload=1008+1008,crc=16+16,list=32+4", -1.83, 2.1e-2),
    ("n=4096,payload=496+496+496+496,crc=16+16+16+16,list=8+4+4+2", -1.58, 1.1e-2),
    ("n=4096,payload=496+496+496+496,crc=16+16+16+16,list=8+4+4+2,threads=2", -1.58, 1.1e-2),
])
def test_error_rates_of_segments(keys, esn0_db, rate):
    """The rates are a plain floating-point list decoder's."""
    code, frames = phyfec.Code(f"polar:{keys},design=-1.5"), 3000
    payload = random_bits(code, frames)
    errors = block_errors(code.decode(bpsk(code.encode(payload), esn0_db)), payload)
    assert rate * frames - 4 * math.sqrt(rate * frames) <= errors <= at_most(rate, frames)
