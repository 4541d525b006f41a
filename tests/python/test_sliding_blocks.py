# SPDX-License-Identifier: GPL-3.0-or-later
"""The Sliding Polar Encoder and Decoder blocks."""
import time

import numpy as np
import pmt
import pytest
from gnuradio import gr, phyfec
from support import collect, make_pdu, pdus_of, post, run_until

WINDOW = phyfec.SlidingPolar(
    "sliding-polar:n=256+128,payload=72+64,shared=40,shared_at=weakest,power=3+-3")
A, B = (np.random.default_rng(bits).integers(0, 2, (6, bits), np.uint8) for bits in (72, 64))
FIRST, SECOND = WINDOW.encode_first(A, B[:, :40]), WINDOW.encode_second(B)
WEAK = SECOND * (np.arange(128) >= 56)  # too little for all of B, but enough with the copy


def pairs_of(store):
    return [(meta["pair"], values.tolist()) for meta, values in pdus_of(store)]


@pytest.mark.parametrize("transmitters", [1, 2])
def test_messages_cross_one_transmitter_or_two(transmitters):
    flowgraph, decoder = gr.top_block(), phyfec.sliding_decoder(WINDOW)
    first = second = phyfec.sliding_encoder(WINDOW)
    if transmitters == 2:
        first, second = (phyfec.sliding_encoder(str(WINDOW), word) for word in ("first", "second"))
        flowgraph.msg_connect(second, "shared", first, "shared")
    flowgraph.msg_connect(first, "first", decoder, "first")
    flowgraph.msg_connect(second, "second", decoder, "second")
    stores = [collect(flowgraph, *port) for port in
              ((first, "first"), (second, "second"), (decoder, "a"), (decoder, "b"))]
    for a, b in zip(A, B):
        post(first, "a", make_pdu(np.packbits(a), mine="a"))
        post(second, "b", make_pdu(np.packbits(b), mine="b"))
    run_until(flowgraph, lambda: all(store.num_messages() == 6 for store in stores))
    for store, due in zip(stores, (FIRST, SECOND, np.packbits(A, 1), np.packbits(B, 1))):
        assert pairs_of(store) == list(enumerate(due.tolist()))
    for store, name in zip(stores[2:], "ab"):
        assert {(m["mine"], m["message"], m["verdict"]) for m, _ in pdus_of(store)} == {
            (name, name, "ok")}
    assert decoder.verdicts() == {"ok": 12} and decoder.helped() == 0


def test_after_lost_shared_bits_a_goes_with_the_next():
    flowgraph, encoder = gr.top_block(), phyfec.sliding_encoder(WINDOW, "first", packed=False)
    store = collect(flowgraph, encoder, "first")
    post(encoder, "a", make_pdu(A[0]))
    post(encoder, "shared", make_pdu(B[1, :40], pair=1))
    run_until(flowgraph, store.num_messages)
    assert pairs_of(store) == [(1, WINDOW.encode_first(A[0], B[1, :40]).tolist())]


def receive(events, count, **options):
    """What becomes of B when (port, values, pair) arrive strictly in turn: `count` outcomes."""
    flowgraph, decoder = gr.top_block(), phyfec.sliding_decoder(WINDOW, packed=False, **options)
    store = collect(flowgraph, decoder, "b")
    flowgraph.msg_connect(decoder, "rejected", store, "store")
    waiting = list(events)

    def outcomes():
        return [(meta, bits) for meta, bits in pdus_of(store) if meta["message"] == "b"]

    def step():
        if waiting and not any(decoder.to_basic_block().nmsgs(pmt.intern(port))
                               for port in ("first", "second")):
            time.sleep(0.01)
            port, values, pair = waiting.pop(0)
            post(decoder, port, make_pdu(values, pair=pair))
        return not waiting and len(outcomes()) >= count
    run_until(flowgraph, step, 20)
    assert all(np.array_equal(bits, B[m["pair"]]) for m, bits in outcomes() if m["accepted"])
    return [(m["pair"], "helped" if m["helped"] else m["accepted"]) for m, _ in outcomes()]


def test_help_comes_whichever_word_is_first_to_arrive():
    assert receive([("first", FIRST[0], 0), ("second", WEAK[0], 0), ("second", WEAK[1], 1),
                    ("second", SECOND[2], 2), ("first", FIRST[1], 1)], 3) == [
        (0, "helped"), (2, True), (1, "helped")]


def test_a_lost_or_failed_first_word_costs_only_its_help():
    assert receive([("second", SECOND[0], 0), ("second", WEAK[1], 1), ("first", 0 * FIRST[2], 2),
                    ("second", SECOND[2], 2), ("first", FIRST[4], 4), ("second", WEAK[3], 3),
                    ("second", WEAK[4], 4)], 5) == [
        (0, True), (1, False), (2, True), (3, False), (4, "helped")]


def test_no_more_than_wait_words_are_held():
    events = [("second", WEAK[i], i) for i in range(3)]
    assert receive(events, 2, wait=1) == [(0, False), (1, False)]


def test_a_copy_serves_once_and_a_wrong_one_does_no_harm():
    assert receive([("first", FIRST[0], 0), ("second", WEAK[0], 0), ("second", WEAK[0], 0),
                    ("first", FIRST[0], 1), ("second", SECOND[1], 1),
                    ("first", FIRST[0], 2), ("second", WEAK[2], 2)], 4) == [
        (0, "helped"), (0, False), (1, True), (2, False)]


def test_the_numbers_may_start_again():
    assert receive([("first", FIRST[5], 5), ("first", FIRST[3], 0), ("first", FIRST[0], 0),
                    ("second", WEAK[0], 0)], 1) == [(0, "helped")]


def test_bad_messages_are_dropped_and_counted():
    flowgraph = gr.top_block()
    encoder, decoder = phyfec.sliding_encoder(WINDOW, packed=False), phyfec.sliding_decoder(WINDOW)
    words, delivered = collect(flowgraph, encoder, "second"), collect(flowgraph, decoder, "b")
    for block, port, good in ((encoder, "a", A[0]), (encoder, "b", B[0]),
                              (decoder, "first", FIRST[0]), (decoder, "second", WEAK[0])):
        for message in pmt.PMT_T, *map(make_pdu, (good[1:], np.complex64(good), good)):
            post(block, port, message)
    post(decoder, "second", make_pdu(SECOND[0], pair=-1))
    run_until(flowgraph, lambda: words.num_messages() and delivered.num_messages()
              and (encoder.dropped(), decoder.dropped()) == (6, 7))
    assert pairs_of(words) == [(3, SECOND[0].tolist())] and decoder.helped() == 1


def test_bad_parameters_are_refused():
    with pytest.raises(ValueError, match="words=third"):
        phyfec.sliding_encoder(WINDOW, "third")
    with pytest.raises(ValueError, match="wait=-1"):
        phyfec.sliding_decoder(WINDOW, wait=-1)
    with pytest.raises(ValueError, match="sliding-polar"):
        phyfec.sliding_decoder("polar:n=128,payload=8,crc=16")
