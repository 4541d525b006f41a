# SPDX-License-Identifier: GPL-3.0-or-later
"""A million frames through one flowgraph, with changes of code and bad messages mixed in."""
import os
import time

import numpy as np
import pmt
from gnuradio import blocks, gr, phyfec
from support import make_pdu, post

CODES = ["tbcc:payload=24,crc=16", "polar:n=64,payload=24,crc=11",
         "nr-sch:tbs=24,rate=0.2,g=120,qm=2",
         "lte-dci:payload=24,e=144,rnti=7"]
ROUNDS, STREAM_FRAMES, PDUS = 100, 9500, 500
BAD = [pmt.PMT_T, pmt.intern("turbo"), pmt.cons(pmt.PMT_T, pmt.make_u8vector(3, 0)),
       make_pdu(np.ones(3, np.complex64))]


def resident_megabytes():
    with open("/proc/self/statm") as statm:
        return int(statm.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.001)


def test_every_frame_is_accounted_for_in_flat_memory():
    gr.logging().set_default_level(gr.log_levels.err)
    flowgraph = gr.top_block()
    bits = np.random.default_rng(1).integers(0, 2, 24 * 101, np.uint8)
    encoder, decoder = phyfec.encoder(CODES[0]), phyfec.decoder(CODES[0], threads=2)
    difference, errors = blocks.xor_bb(), blocks.vector_sink_f()
    flowgraph.connect(blocks.vector_source_b(bits, True),
                      blocks.head(1, 24 * ROUNDS * STREAM_FRAMES), encoder,
                      blocks.char_to_float(1, 0.5), blocks.add_const_ff(-1), decoder, difference,
                      blocks.char_to_float(), blocks.integrate_ff(2400), errors)
    flowgraph.connect(blocks.vector_source_b(bits, True), (difference, 1))
    difference.set_tag_propagation_policy(gr.TPP_DONT)
    for turn in range(ROUNDS):
        post(encoder, "code", pmt.to_pmt({"code": CODES[turn % 4], "frame": turn * STREAM_FRAMES}))
        post(encoder, "code", BAD[turn % 4])
    pdu_decoder = phyfec.pdu_decoder(CODES[0])
    flowgraph.msg_connect(pdu_decoder, "rejected", blocks.message_debug(), "store")
    pdus = [make_pdu(2 * phyfec.Code(code).encode(bits[:24]).astype(np.float32) - 1,
                     phyfec_code=code)
            for code in CODES]

    flowgraph.start()
    resident = []
    for turn in range(ROUNDS):
        for message in [pdus[turn % 4]] * PDUS + BAD:
            post(pdu_decoder, "in", message)
        wait_for(lambda: pdu_decoder.dropped() == (turn + 1) * len(BAD)
                 and decoder.frames() >= (turn + 1) * STREAM_FRAMES)
        resident.append(resident_megabytes())
    wait_for(lambda: len(errors.data()) == ROUNDS * STREAM_FRAMES // 100)
    flowgraph.stop()
    flowgraph.wait()

    assert decoder.verdicts() == {"ok": ROUNDS * STREAM_FRAMES} and not any(errors.data())
    assert pdu_decoder.verdicts() == {"ok": ROUNDS * PDUS} and decoder.dropped() == 0
    print("resident MB", resident[::10])
    assert max(resident[30:]) < max(resident[:30]) + 10
