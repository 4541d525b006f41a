# SPDX-License-Identifier: GPL-3.0-or-later
"""Our encoder and decoder objects inside gr-fec's stream, tagged and async blocks."""
import subprocess

import numpy as np
import pytest
import yaml
from gnuradio import fec, gr, phyfec
from support import (bpsk, collect, make_pdu, pdus_of, post, random_bits, run_stream, run_until,
                     tag, tags_of)

# 108 x (61 / 108) is 60.99... in floating point, and gr-fec truncates it.
TRUNCATED = "lte-dci:payload=61,e=108,rnti=1"
BYTES = "wifi-ldpc:n=1296,rate=1/2"
CODES = [TRUNCATED, BYTES, "tbcc:payload=49,crc=8", "polar:n=64,payload=21,crc=6",
         "nr-ldpc:bg=2,z=7", "uncoded:payload=7"]


def frames_of(description, frames):
    code = phyfec.Code(description)
    payload = random_bits(code, frames)
    return code, payload, code.encode(payload)


def through_tagged(block, packets):
    sizes = [packet.size for packet in packets]
    tags = [tag(sum(sizes[:i]), "len", size) for i, size in enumerate(sizes)]
    sink = run_stream(np.concatenate([packet.ravel() for packet in packets]), block, tags=tags)
    return [sink.data()[at:at + size] for at, size in tags_of(sink, "len")]


def through_async(block, packets):
    flowgraph = gr.top_block()
    store = collect(flowgraph, block, "out")
    for packet in packets:
        post(block, "in", make_pdu(packet))
    run_until(flowgraph, lambda: store.num_messages() == len(packets))
    return [(meta, list(values)) for meta, values in pdus_of(store)]


def values_of(pdus):
    return [values for _, values in pdus]


def lists(*packets):
    return [packet.ravel().tolist() for packet in packets]


@pytest.mark.parametrize("description", CODES)
@pytest.mark.parametrize("threading, copies", [(None, 1), ("ordinary", 3), ("capillary", 2)])
def test_stream_blocks_give_the_librarys_bits(description, threading, copies):
    code, payload, coded = frames_of(description, 60)
    encoders, decoders = ([make(code) for _ in range(copies)]
                          for make in (phyfec.fec_encoder, phyfec.fec_decoder))
    sent = run_stream(payload, fec.extended_encoder(encoders, threading, "11")).data()
    assert [sent] == lists(coded)
    soft = 1e4 * bpsk(coded, esn0_db=-1)
    received = run_stream(soft, fec.extended_decoder(decoders, threading)).data()
    assert [received] == lists(code.decode(soft).payload)


@pytest.mark.parametrize("description", CODES)
def test_packets_of_one_frame_and_of_several(description):
    code, payload, coded = frames_of(description, 5)
    plain, sent = np.split(payload, [1, 4]), np.split(coded, [1, 4])
    soft = list(map(bpsk, sent))
    encoder, decoder = phyfec.fec_encoder, phyfec.fec_decoder
    assert through_tagged(fec.tagged_encoder(encoder(code), 1, 1, "len"), plain) == lists(*sent)
    assert through_tagged(fec.tagged_decoder(decoder(code), 4, 1, "len"), soft) == lists(*plain)
    assert values_of(through_async(fec.async_encoder(encoder(code)), plain)) == lists(*sent)
    assert values_of(through_async(fec.async_decoder(decoder(code)), soft)) == lists(*plain)


def test_packed_pdus_and_iterations():
    code, payload, coded = frames_of(BYTES, 2)
    encoder = fec.async_encoder(phyfec.fec_encoder(code), True, False, False)
    assert values_of(through_async(encoder, [np.packbits(payload)])) == lists(np.packbits(coded))
    soft = bpsk(coded, esn0_db=0)
    decoder = fec.async_decoder(phyfec.fec_decoder(code), True, False)
    assert values_of(through_async(decoder, [soft])) == lists(np.packbits(payload))
    (meta, _), = through_async(fec.async_decoder(phyfec.fec_decoder(code)), [soft])
    assert meta["iterations"] == code.decode(soft).iterations.max() > 1


def test_no_size_is_truncated_by_the_rate():
    for payload in range(12, 81):
        decoder = phyfec.fec_decoder(f"lte-dci:payload={payload},e=108,rnti=1")
        assert all(int(108 * frames * decoder.rate()) == payload * frames for frames in range(200))


def test_tagged_blocks_drop_a_bad_packet_and_go_on():
    code, payload, coded = frames_of(TRUNCATED, 2)
    for block, good, expected in (
            (fec.extended_tagged_encoder(phyfec.fec_encoder(code), "11", "len"), payload, coded),
            (fec.extended_tagged_decoder(phyfec.fec_decoder(code), lentagname="len"), bpsk(coded),
             payload)):
        packets = [good[0], good[0][:-2], good.ravel()[:-5], good[0][:1], good[1]]
        assert through_tagged(block, packets) == lists(*expected)


@pytest.mark.parametrize("packed", [False, True])
def test_async_blocks_survive_a_bad_packet_and_repeat_no_old_one(packed):
    """Any number of whole bytes is a good packet."""
    code, payload, coded = frames_of(BYTES, 2)
    form = (lambda bits: np.packbits(bits, axis=-1)) if packed else np.asarray
    plain, soft = form(payload), bpsk(coded)
    encoder = fec.async_encoder(phyfec.fec_encoder(code), packed, False, False)
    first, bad, last = values_of(through_async(encoder, [plain[0], plain[0][:-1], plain[1]]))
    assert [first, last] == lists(*form(coded)) and len(bad) == (160 if packed else 0)
    decoder = fec.async_decoder(phyfec.fec_decoder(code), packed, False)
    first, short, long, last = values_of(through_async(
        decoder, [soft[0], soft[0][:-1], soft.ravel()[:-99], soft[1]]))
    assert [first, last] == lists(*plain) and not any(short + long)


def test_only_the_lowest_bit_of_a_byte_is_encoded():
    code, payload, coded = frames_of(TRUNCATED, 3)
    sink = run_stream(payload + 48, fec.encoder(phyfec.fec_encoder(code), 1, 1))
    assert [sink.data()] == lists(coded)


def test_a_bad_description_is_a_value_error():
    with pytest.raises(ValueError, match="payload"):
        phyfec.fec_decoder("tbcc:payload=0")


@pytest.mark.parametrize("copies", [1, 2])
def test_the_grc_variables_work_with_a_code_definition(tmp_path, copies):
    payload = random_bits(phyfec.Code("tbcc:payload=40"), 8).tobytes()
    (tmp_path / "in").write_bytes(payload)
    variables = {"z_code": ("variable_phyfec_tbcc", {"payload": 40}),
                 "enc": ("phyfec_fec_encoder", {"code": "z_code", "copies": copies}),
                 "dec": ("phyfec_fec_decoder", {"code": "z_code", "copies": copies})}
    chain = {"source": ("blocks_file_source", {"file": "in", "type": "byte", "repeat": False}),
             "encoder": ("fec_extended_encoder", {"encoder_list": "enc"}),
             "to_float": ("blocks_char_to_float", {}),
             "centre": ("blocks_add_const_vxx", {"type": "float", "const": -0.5}),
             "decoder": ("fec_extended_decoder", {"decoder_list": "dec"}),
             "sink": ("blocks_file_sink", {"file": "out", "type": "byte", "unbuffered": True})}
    (tmp_path / "loop.grc").write_text(yaml.safe_dump({
        "options": {"states": {}, "parameters": {"id": "loop", "generate_options": "no_gui",
                                                 "run_options": "run"}},
        "blocks": [{"name": name, "id": kind, "states": {},
                    "parameters": {key: str(value) for key, value in parameters.items()}}
                   for name, (kind, parameters) in {**variables, **chain}.items()],
        "connections": [[a, "0", b, "0"] for a, b in zip(chain, list(chain)[1:])],
        "metadata": {"file_format": 1}}))
    for command in ("grcc", "loop.grc"), ("python3", "loop.py"):
        subprocess.run(command, cwd=tmp_path, check=True, timeout=120)
    assert (tmp_path / "out").read_bytes() == payload


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("missing", [1, 2, 3])
def test_a_short_packet_of_a_low_rate_code_is_not_filled_from_the_one_before(packed, missing):
    code, payload, coded = frames_of("lte-dci:payload=24,e=288,rnti=1", 2)
    form = (lambda bits: np.packbits(bits, axis=-1)) if packed else np.asarray
    soft = bpsk(coded)
    decoder = fec.async_decoder(phyfec.fec_decoder(code), packed, False)
    both, short, one, last = values_of(through_async(
        decoder, [soft, soft.ravel()[:-missing], soft[0][:-missing], soft[1]]))
    assert [both, last] == lists(form(payload), form(payload[1])) and not any(short + one)
