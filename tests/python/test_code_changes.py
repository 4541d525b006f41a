# SPDX-License-Identifier: GPL-3.0-or-later
"""Changing the code while running, with codes in a row and over a relay; and a port's backlog."""
import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, phyfec
from support import bpsk, collect, make_pdu, pdus_of, post, random_bits, run_stream, run_until

WIFI, LONGER = "wifi-ldpc:n=648,rate=1/2", "wifi-ldpc:n=1296,rate=1/2"
MESSAGE = np.arange(1, 31, dtype=np.uint8)


def change(block, frame, description):
    post(block, "code", pmt.to_pmt({"code": description, "frame": frame}))


def through(block, port, pdus):
    flowgraph = gr.top_block()
    store = collect(flowgraph, block, port)
    for meta, values in pdus:
        post(block, "in", pmt.cons(pmt.to_pmt(meta), pmt.cdr(make_pdu(values))))
    run_until(flowgraph, lambda: store.num_messages() == len(pdus), 20)
    return pdus_of(store)


def softened(pdus):
    return [(meta, bpsk(bits)) for meta, bits in pdus]


@pytest.mark.parametrize("max_items", [50, 10_000_000])
def test_three_stream_codes_in_a_row_each_follow_their_own_changes(max_items):
    first = ["tbcc:payload=40", "uncoded:payload=7", "polar:n=32,payload=12,crc=6"]
    encoders, decoders = (list(map(make, first)) for make in (phyfec.encoder, phyfec.decoder))
    change(encoders[0], 3, "tbcc:payload=25,crc=8")
    change(encoders[0], 9, "uncoded:payload=10")
    change(encoders[1], 20, "uncoded:payload=5")
    change(encoders[2], 40, "tbcc:payload=17")
    chain = list(encoders)
    for decoder in reversed(decoders):
        chain += [blocks.char_to_float(1, 0.5), blocks.add_const_ff(-1), decoder]
    payload = np.random.default_rng(1).integers(0, 2, 600, np.uint8)
    sink = run_stream(payload, *chain, max_items=max_items)
    assert np.array_equal(sink.data()[:600], payload) and not any(sink.data()[600:])
    assert [tag for tag in sink.tags() if "code" in str(tag.key)] == []


def test_a_stale_mark_does_not_switch_a_relays_second_hop():
    sent = through(phyfec.pdu_encoder(WIFI), "out", [({"phyfec_code": LONGER}, MESSAGE)])
    (_, data), = through(phyfec.pdu_decoder(WIFI), "accepted", softened(sent))
    assert np.array_equal(data, MESSAGE)


@pytest.mark.parametrize("changed", [0, 1])
def test_two_pdu_codes_in_a_row(changed):
    encoders = phyfec.pdu_encoder(WIFI), phyfec.pdu_encoder(WIFI, packed=False)
    change(encoders[changed], 1, LONGER)
    pdus = [({"number": i}, MESSAGE) for i in range(2)]
    for encoder in encoders:
        pdus = through(encoder, "out", pdus)
    for packed in (False, True):
        pdus = through(phyfec.pdu_decoder(WIFI, packed), "accepted", softened(pdus))
    assert all(np.array_equal(data, MESSAGE) and "phyfec_code" not in meta for meta, data in pdus)


def test_pdu_blocks_change_at_the_frame_asked_for():
    encoder, decoder = phyfec.pdu_encoder(WIFI), phyfec.pdu_decoder(WIFI)
    for block in encoder, decoder:
        change(block, 2, LONGER)
    sent = through(encoder, "out", [({}, MESSAGE)] * 4)
    assert [len(bits) - 240 for _, bits in sent] == [324, 324, 648, 648]
    got = through(decoder, "accepted", [({}, bpsk(bits)) for _, bits in sent])
    assert all(np.array_equal(data, MESSAGE) for _, data in got)


def test_a_backlog_is_bounded_counted_and_logged(capfd):
    code = phyfec.Code("tbcc:payload=8")
    decoder, flowgraph = phyfec.pdu_decoder(code), gr.top_block()
    store = collect(flowgraph, decoder, "accepted")
    soft = make_pdu(bpsk(code.encode(random_bits(code, 1))))
    for number in range(10_000):
        post(decoder, "in", pmt.cons(pmt.to_pmt({"number": number}), pmt.cdr(soft)))
    run_until(flowgraph, lambda: store.num_messages() + decoder.dropped() == 10_000)
    assert decoder.dropped() == 1808 == pmt.to_python(pmt.car(store.get_message(0)))["number"]
    assert "".join(capfd.readouterr()).count("dropped the oldest 1808") == 1
