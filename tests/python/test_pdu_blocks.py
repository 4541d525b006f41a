# SPDX-License-Identifier: GPL-3.0-or-later
"""The PDU Encoder and PDU Decoder: ports, metadata, long messages, bad PDUs and changes of code."""
import numpy as np
import pmt
import pytest
from gnuradio import gr, phyfec
from support import bpsk, collect, make_pdu, pdus_of, post, random_bits, run_until

WIFI = "wifi-ldpc:n=648,rate=1/2"
TBCC = "tbcc:payload=20,crc=16"
RNG = np.random.default_rng(1)


def run(block, ports, messages, answers):
    """Posts the messages in order, and returns the PDUs of each port."""
    flowgraph = gr.top_block()
    stores = [collect(flowgraph, block, port) for port in ports]
    for message in messages:
        post(block, *(message if isinstance(message, tuple) else ("in", message)))
    run_until(flowgraph, lambda: sum(s.num_messages() for s in stores) + block.dropped() >= answers)
    return [pdus_of(store) for store in stores]


def encode(code, messages, packed=True):
    pdus = [make_pdu(message, number=i) for i, message in enumerate(messages)]
    return [bits for _, bits in run(phyfec.pdu_encoder(code, packed), ["out"], pdus, len(pdus))[0]]


def decode(code, softs, packed=True, threads=1):
    pdus = [make_pdu(soft, number=i) for i, soft in enumerate(softs)]
    return run(phyfec.pdu_decoder(code, packed, threads), ["accepted", "rejected"], pdus, len(pdus))


def random_bytes(count):
    return RNG.integers(1, 256, count, np.uint8) | 1


@pytest.mark.parametrize("description", [WIFI, WIFI + ",guard=crc", TBCC])
@pytest.mark.parametrize("packed", [True, False])
def test_one_payload_is_one_block(description, packed):
    code = phyfec.Code(description)
    payload = random_bits(code, 1)[0]
    message = np.packbits(payload) if packed else payload
    coded, = encode(code, [message], packed)
    assert np.array_equal(coded, code.encode(payload))
    softs = [bpsk(coded, 4), bpsk(coded, 4).astype(float), (20 * bpsk(coded, 4)).astype(np.int8)]
    accepted, rejected = decode(code, [*softs, np.zeros(code.coded_bits, np.float32)], packed)
    assert [(m["number"], m["verdict"], m["accepted"]) for m, _ in accepted + rejected] == [
        (0, "ok", True), (1, "ok", True), (2, "ok", True), (3, "no_signal", False)]
    assert all(np.array_equal(data, message) for _, data in accepted)


@pytest.mark.parametrize("keys, threads", [("", 1), (",guard=block-id,margin=on", 3)])
def test_messages_of_any_length(keys, threads):
    messages = [random_bytes(size) for size in (1, 39, 40, 41, 81, 82, 1500, 20_000)]
    softs = [bpsk(coded, 2) for coded in encode(WIFI + keys, messages)]
    accepted, _ = decode(WIFI + keys, softs, threads=threads)
    assert [list(data) for _, data in accepted] == [list(message) for message in messages]


def test_blocks_are_shortened_evenly_and_on_the_guard_positions():
    message = RNG.integers(0, 2, 961, np.uint8)
    coded, = encode(WIFI + ",guard=shorten,payload=324", [message], packed=False)
    blocks = [phyfec.Code(f"{WIFI},guard=shorten,payload={len(part)}").encode(part)
              for part in np.split(message, [320, 640])]
    assert np.array_equal(coded, np.concatenate(blocks))


def test_each_block_has_its_verdict():
    message = RNG.integers(0, 2, 961, np.uint8)
    soft = bpsk(encode(WIFI, [message], packed=False)[0], 3)
    soft[644:1288] = RNG.standard_normal(644)
    _, [(meta, data)] = decode(WIFI, [soft], packed=False)
    assert meta["verdict"] == "parity_failed" and meta["iterations"] == 50
    assert meta["block_verdicts"] == ["ok", "parity_failed", "ok"]
    assert list(meta["block_bits"]) == [320, 320, 321]
    assert np.array_equal(data[:320], message[:320]) and np.array_equal(data[640:], message[640:])


def test_lost_messages_do_not_condemn_the_next():
    code = WIFI + ",guard=block-id"
    coded = encode(code, [random_bytes(size) for size in (30, 30, 30, 900, 100)])
    accepted, _ = decode(code, [bpsk(coded[i]) for i in (0, 2, 4)])
    assert [list(meta["block_ids"]) for meta, _ in accepted] == [[0], [2], [26, 27, 28]]


def test_other_codes_take_whole_payloads():
    message = np.packbits(random_bits(phyfec.Code(TBCC), 3))
    [(meta, data)], _ = decode(TBCC, [bpsk(encode(TBCC, [message])[0])])
    assert meta["block_verdicts"] == ["ok"] * 3 and np.array_equal(data, message)


def zeros(count, dtype=np.uint8):
    return make_pdu(np.zeros(count, dtype))


NOT_PDUS = [pmt.PMT_NIL, pmt.intern("x"), pmt.cons(pmt.from_long(1), pmt.make_u8vector(3, 0))]


@pytest.mark.parametrize("make, port, bad, good", [
    (lambda: phyfec.pdu_encoder(TBCC), "out",
     [zeros(0), zeros(2), zeros(4), make_pdu(random_bytes(3)), zeros(3, "f")], zeros(3)),
    (lambda: phyfec.pdu_encoder(WIFI, False), "out",
     [zeros(0), make_pdu(np.full(324, 2, np.uint8))], zeros(324)),
    (lambda: phyfec.pdu_decoder(WIFI), "rejected",
     [zeros(648), *(zeros(size, "f") for size in (0, 100, 324, 647, 649))], zeros(648, "f")),
    (lambda: phyfec.pdu_decoder(TBCC), "rejected", [zeros(107, "f")], zeros(108, "f"))])
def test_bad_pdus_are_dropped_and_the_block_goes_on(make, port, bad, good):
    block, bad = make(), NOT_PDUS + bad
    out, = run(block, [port], [*bad, good], len(bad) + 1)
    assert len(out) == 1 and block.dropped() == len(bad)


def test_the_decoder_follows_the_encoders_change_of_code():
    message, encoder = random_bytes(5), phyfec.pdu_encoder(WIFI)
    run(encoder, ["out"], [("code", pmt.intern(TBCC)), ("code", pmt.intern("tbcc:payload=0"))], 1)
    [(meta, coded)], = run(encoder, ["out"], [make_pdu(message)], 2)
    assert meta == {"phyfec_code": TBCC} and len(coded) == 2 * 108
    decoder = phyfec.pdu_decoder(WIFI)
    [(_, data)], = run(decoder, ["accepted"], [make_pdu(bpsk(coded), **meta)], 1)
    assert np.array_equal(data, message) and decoder.verdicts() == {"ok": 1}
