# SPDX-License-Identifier: GPL-3.0-or-later
"""Hard bits, offset bytes and int16, in the command and the blocks."""
import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, phyfec
from support import (assert_refused, bpsk, collect, pdus_of, phyfec_cli, post, random_bits,
                     run_until)

CODE = phyfec.Code("conv:payload=40,crc=16")  # 124 coded bits, which are no whole bytes
PAYLOAD = random_bits(CODE, 6)


def written(form, payload):
    """The soft forms have more wrong signs than hard decisions could bear."""
    coded = CODE.encode(payload).ravel()
    if form in ("bits", "packed"):
        coded[::40] ^= 1
        return np.packbits(coded) if form == "packed" else coded
    soft = bpsk(coded) * np.where(np.arange(coded.size) % 4, 1, -0.05)
    return (128 + 127 * soft).astype(np.uint8) if form == "uint8" else (3e4 * soft).astype("<i2")


@pytest.fixture(params=["bits", "packed", "uint8", "int16"])
def form(request):
    return request.param


def test_command(form):
    done = phyfec_cli("decode", CODE, "--input", form, stdin=written(form, PAYLOAD[:5]).tobytes())
    assert done.returncode == 0 and done.stdout == PAYLOAD[:5].tobytes()


def test_the_command_says_when_it_is_given_bits():
    assert_refused(phyfec_cli("decode", CODE, stdin=CODE.encode(PAYLOAD).tobytes()), "--input bits")
    assert_refused(phyfec_cli("decode", CODE, "--input", "bits", stdin=b"\7" * 124), "packed")


def test_stream_decoder(form):
    make = blocks.vector_source_s if form == "int16" else blocks.vector_source_b
    flowgraph, sink = gr.top_block(), blocks.vector_sink_b()
    flowgraph.connect(make(written(form, PAYLOAD).tolist()), phyfec.decoder(CODE, input=form), sink)
    flowgraph.run()
    assert np.array_equal(sink.data(), PAYLOAD.ravel())


def test_pdu_decoder(form):
    flowgraph, decoder = gr.top_block(), phyfec.pdu_decoder(CODE, packed=False, input=form)
    store = collect(flowgraph, decoder, "accepted")
    values = written(form, PAYLOAD[0]).tolist()
    make = pmt.init_s16vector if form == "int16" else pmt.init_u8vector
    post(decoder, "in", pmt.cons(pmt.make_dict(), make(len(values), values)))
    run_until(flowgraph, store.num_messages)
    assert np.array_equal(pdus_of(store)[0][1], PAYLOAD[0])


def test_an_unknown_form_is_refused():
    with pytest.raises(ValueError, match="input=uint16 is not one of"):
        phyfec.decoder(CODE, input="uint16")
