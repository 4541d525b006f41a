# SPDX-License-Identifier: GPL-3.0-or-later
"""The Frame Marker and Synchroniser, packets of any length, and the Error Counter."""
import os
import subprocess

import numpy as np
import pytest
from gnuradio import blocks, digital, fec, gr, phyfec
from support import (bpsk, collect, make_pdu, pdus_of, post, random_bits, run_stream, run_until,
                     tag, tags_of, to_bits)

WIFI = phyfec.Code("wifi-ldpc:n=1296,rate=1/2")
WORD = to_bits(f"{0x1ACFFC1D:032b}")


def modulator():
    return blocks.char_to_float(1, 0.5), blocks.add_const_ff(-1)


def marked(code, payload):
    return np.hstack([np.tile(WORD, (len(payload), 1)), code.encode(payload)])


def received(code, soft, **options):
    """The payloads that were accepted."""
    sink = run_stream(soft.astype("f4"), phyfec.frame_sync(code), phyfec.decoder(code), **options)
    frames = np.reshape(sink.data(), (-1, code.payload_bits)).astype(np.uint8)
    return frames[[verdict in ("ok", "unchecked") for _, verdict in tags_of(sink, "verdict")]]


def test_the_marker_puts_the_word_before_each_frame():
    payload = random_bits(WIFI, 3)
    sink = run_stream(payload, phyfec.encoder(WIFI), phyfec.frame_marker(WIFI))
    assert np.array_equal(sink.data(), marked(WIFI, payload).ravel())
    sink = run_stream(np.zeros(1296, np.uint8), phyfec.frame_marker(WIFI, "1111100110101"))
    assert sink.data()[:14] == [1, 1, 1, 1, 1, 0, 0, 1, 1, 0, 1, 0, 1, 0]


@pytest.mark.parametrize("at_word", [False, True])
def test_an_unknown_start_slips_and_a_turned_sign(at_word):
    rng, payload = np.random.default_rng(5), random_bits(WIFI, 3000)
    frames = list(bpsk(marked(WIFI, payload), 0))
    for i in range(50, 3000, 100):
        at, size = 0 if at_word else rng.integers(1328), rng.integers(1, 9)
        frames[i] = (np.delete(frames[i], slice(at, at + size)) if i % 200 == 50 else
                     np.insert(frames[i], at, rng.normal(size=size)))
    soft = np.concatenate(frames)[777:]
    soft[1_234_567:2_500_000] *= -1
    got, sent = received(WIFI, 1e-3 * soft), {bits.tobytes() for bits in payload}
    assert len(got) >= 0.985 * 3000 and all(bits.tobytes() in sent for bits in got)


@pytest.mark.parametrize("description, esn0_db", [
    (WIFI.description, 1), ("polar:n=256,payload=100,crc=16", 2), ("tbcc:payload=41", 3),
    ("nr-sch:tbs=200,rate=0.2,g=1200,qm=2", -3)])
@pytest.mark.parametrize("max_items", [100, 1_000_000])
def test_gaps_cost_nothing_and_are_not_logged(description, esn0_db, max_items, capfd):
    code, rng = phyfec.Code(description), np.random.default_rng(1)
    payload = random_bits(code, 100)
    soft = np.concatenate([part for frame in bpsk(marked(code, payload), esn0_db) for part in (
        rng.normal(size=rng.choice([0, 7, 500, 3000])) * rng.integers(2), frame)])
    got = [bits.tobytes() for bits in received(code, soft, max_items=max_items)]
    assert sum(bits.tobytes() in got for bits in payload) >= 96 and len(got) <= 100
    assert "".join(capfd.readouterr()) == ""


@pytest.mark.parametrize("turn", [1, 1j, -1, -1j])
@pytest.mark.parametrize("start", [0, 1])
def test_any_qpsk_phase(turn, start):
    payload = random_bits(WIFI, 20)
    soft = np.pad(bpsk(marked(WIFI, payload), 2).ravel(), (10 + start, 2 - start))
    turned = (soft.view(np.complex64) * np.complex64(turn)).view(np.float32)
    assert np.array_equal(received(WIFI, turned), payload)


def test_the_flywheel_crosses_a_word_that_was_wiped_out():
    payload = random_bits(WIFI, 9)
    soft = bpsk(marked(WIFI, payload), 2)
    soft[4, :32] = np.random.default_rng(1).normal(size=32)
    soft[6, :32] = np.nan
    assert np.array_equal(received(WIFI, soft), payload)


def test_a_false_word_inside_every_frame_cuts_none(capfd):
    payload = random_bits(WIFI, 30)
    payload[:, 200:232] = WORD
    soft = bpsk(marked(WIFI, payload), 9).ravel()
    assert np.array_equal(received(WIFI, soft[100:]), payload[1:])
    correlator = digital.correlate_access_code_tag_ff("".join(map(str, WORD)), 2, "sync")
    for max_items in 500, 1_000_000:
        sink = run_stream(soft, correlator, phyfec.decoder(WIFI, "sync"), max_items=max_items)
        assert np.array_equal(sink.data(), payload.ravel())
    assert "warn" not in "".join(capfd.readouterr())


def test_noise_alone_gives_hardly_a_frame():
    sync = phyfec.frame_sync(WIFI)
    run_stream(np.random.default_rng(1).standard_normal(500 * 1328, np.float32), sync)
    assert sync.frames() <= 25


def packets(lengths, top):
    rng = np.random.default_rng(1)
    data = [rng.integers(0, top, length, np.uint8) for length in lengths]
    starts = np.cumsum([0, *lengths]).tolist()
    return data, [tag(start, "packet_len", length) for start, length in zip(starts, lengths)]


def assert_whole(sink, data):
    lengths = [len(packet) for packet in data]
    assert tags_of(sink, "packet_len") == list(zip(np.cumsum([0, *lengths]), lengths))
    assert np.array_equal(sink.data(), np.concatenate(data))


@pytest.mark.parametrize("description", [WIFI.description, "polar:n=1024,payload=501,crc=11",
                                         "tbcc:payload=27,crc=8"])
@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("max_items", [64, 1_000_000])
def test_packets_of_any_length_cross_64qam(description, packed, max_items):
    size = phyfec.Code(description).payload_bits
    data, tags = packets([1, 100, size, size - 1, 2 * size, 2, 1500, 81], 256 if packed else 2)
    data[1][:] = 0
    key = "packet_len"
    sink = run_stream(np.concatenate(data), phyfec.encoder(description, key, packed),
                      phyfec.mapper("64qam", key), phyfec.soft_demapper("64qam", frame_tag=key),
                      phyfec.decoder(description, key, packed=packed), tags=tags,
                      max_items=max_items)
    assert_whole(sink, data)


def test_packets_cross_the_rate_matchers():
    data, tags = packets([5, 40, 41, 300], 2)
    code, matcher, key = "tbcc:payload=40", "lte-conv:k=40,e=99", "packet_len"
    sink = run_stream(np.concatenate(data), phyfec.encoder(code, key),
                      phyfec.rate_matcher(matcher, key), *modulator(),
                      phyfec.rate_dematcher(matcher, key), phyfec.decoder(code, key), tags=tags)
    assert_whole(sink, data)


def cross_stock_ofdm(lengths):
    data, tags = packets(lengths, 256)
    flowgraph, samples = gr.top_block(), blocks.vector_sink_c()
    flowgraph.connect(blocks.vector_source_b(np.concatenate(data), False, 1, tags),
                      phyfec.encoder(WIFI, "packet_len", True, True),
                      digital.ofdm_tx(packet_length_tag_key="packet_len", bps_payload=2), samples)
    run_until(flowgraph, lambda: len(tags_of(samples, "packet_len")) == len(data) and len(
        samples.data()) == sum(length for _, length in tags_of(samples, "packet_len")), 10)
    flowgraph, sink = gr.top_block(), blocks.vector_sink_b()
    flowgraph.connect(blocks.vector_source_c([0] * 999 + samples.data() + [0] * 9999),
                      digital.ofdm_rx(packet_length_tag_key="packet_len", bps_payload=2),
                      phyfec.decoder(WIFI, "packet_len", packed=True, packed_coded=True), sink)
    run_until(flowgraph, lambda: len(sink.data()) == sum(map(len, data)), 10)
    assert_whole(sink, data)


def test_short_packets_cross_stock_ofdm():
    cross_stock_ofdm([1, 2, 40, 81, 100, 7])


def test_long_packets_cross_stock_ofdm_that_has_room_for_them():
    """GNU Radio reads its buffer size once, as it is loaded."""
    subprocess.run(["python3", "-c", "import test_framing as t\n"
                    "t.cross_stock_ofdm([1, 100, 648, 1499, 1500, 7])"], check=True, timeout=60,
                   cwd=os.path.dirname(__file__),
                   env=os.environ | {"GR_CONF_DEFAULT_BUFFER_SIZE": "1048576"})


@pytest.mark.parametrize("description", [
    *(f"wifi-ldpc:n=648,rate={rate}" for rate in ("1/2", "2/3", "3/4", "5/6")),
    "polar:n=256,payload=100,crc=16"])
def test_packets_cross_the_async_blocks_of_packet_tx_and_rx(description):
    data, _ = packets([*range(1, 140), 1499, 1500], 256)
    flowgraph = gr.top_block()
    encoder = fec.async_encoder(phyfec.fec_encoder(description), True, False, False, 1504)
    decoder = fec.async_decoder(phyfec.fec_decoder(description), True, False, 12000)
    sent, heard = collect(flowgraph, encoder, "out"), collect(flowgraph, decoder, "out")
    for packet in data:
        post(encoder, "in", make_pdu(packet))
    run_until(flowgraph, lambda: sent.num_messages() == len(data))
    for _, coded in pdus_of(sent):
        noisy = len(coded) > 1000 and "1/2" in description
        post(decoder, "in", make_pdu(bpsk(np.unpackbits(coded), 0.5 if noisy else None)))
    run_until(flowgraph, lambda: heard.num_messages() == len(data))
    assert [list(got) for _, got in pdus_of(heard)] == [list(packet) for packet in data]


@pytest.mark.parametrize("max_items", [3, 1_000_000])
def test_a_file_of_packed_bytes_keeps_its_tail(max_items, capfd):
    code, data = phyfec.Code("wifi-ldpc:n=648,rate=1/2"), packets([1000], 256)[0][0]
    coded = run_stream(data, phyfec.encoder(code, packed=True), max_items=max_items).data()
    assert np.array_equal(coded, code.encode(np.pad(np.unpackbits(data), (0, 100))
                                             .reshape(25, 324)).ravel())
    sink = run_stream(np.append(bpsk(coded), np.ones(5, "f4")), phyfec.decoder(code, packed=True),
                      max_items=max_items)
    assert sink.data() == [*data, *[0] * 13] and "".join(capfd.readouterr()) == ""
    assert [offset for offset, _ in tags_of(sink, "verdict")] == [i * 324 // 8 for i in range(25)]


@pytest.mark.parametrize("make", [digital.constellation_bpsk, digital.constellation_qpsk,
                                  digital.constellation_8psk, digital.constellation_16qam])
def test_gnu_radios_constellations(make):
    constellation, rng = make(), np.random.default_rng(1)
    points, width = np.array(constellation.points()), constellation.bits_per_symbol()
    labels = rng.integers(0, len(points), 500)
    bits = np.arange(len(points))[:, None] >> np.arange(width)[::-1] & 1
    flowgraph, symbols, llrs = gr.top_block(), blocks.vector_sink_c(), blocks.vector_sink_f()
    heard = points[labels] + rng.normal(0, 0.3, 1000).view(complex)
    flowgraph.connect(blocks.vector_source_b(bits[labels].ravel().tolist()),
                      phyfec.mapper(constellation.base()), symbols)
    flowgraph.connect(blocks.vector_source_c(heard), phyfec.soft_demapper(constellation, 0.18),
                      llrs)
    flowgraph.run()
    weights = np.exp(-np.abs(heard[:, None] - points) ** 2 / 0.18)
    assert np.allclose(symbols.data(), points[labels])
    assert np.allclose(llrs.data(), np.log(weights @ bits / (weights @ (1 - bits))).ravel(), 0.01,
                       0.01)


def count(code, payload, soft, *chain):
    flowgraph, counter = gr.top_block(), phyfec.error_counter(code)
    flowgraph.connect(blocks.vector_source_b(payload.ravel()), counter)
    flowgraph.connect(blocks.vector_source_f(soft.ravel()), *chain, (counter, 1))
    flowgraph.run()
    return counter.counts()


@pytest.mark.parametrize("description, esn0_db", [("wifi-ldpc:n=648,rate=1/2", -1.8),
                                                  ("polar:n=128,payload=60,crc=6", -1.5),
                                                  ("tbcc:payload=40", -4)])
@pytest.mark.parametrize("tag_accepted", [True, False])
def test_the_counter_equals_a_count_made_outside(description, esn0_db, tag_accepted):
    code = phyfec.Code(description)
    payload = random_bits(code, 3000)
    soft = bpsk(code.encode(payload), esn0_db)
    result = code.decode(soft)
    flips = (result.payload != payload).sum(axis=1)
    assert count(code, payload, soft, phyfec.decoder(code, tag_accepted=tag_accepted)) == {
        "frames": 3000, "bit_errors": flips.sum(),
        "undetected": np.sum(result.accepted & (flips > 0)),
        "block_errors": np.sum(~result.accepted | (flips > 0))}


def test_the_counter_finds_its_place_after_lost_frames():
    payload = random_bits(WIFI, 100)
    soft = np.delete(bpsk(marked(WIFI, payload), 2), [0, 1, 40, 41, 42], 0)
    assert count(WIFI, payload, soft, phyfec.frame_sync(WIFI), phyfec.decoder(WIFI)) == {
        "frames": 98, "bit_errors": 0, "block_errors": 3, "undetected": 0}


def test_a_plain_polar_code_works_with_the_5g_matcher():
    code = phyfec.Code("polar:n=128,payload=45,crc=11,construction=nr")
    matcher, payload = phyfec.RateMatcher("nr-polar:k=56,e=100"), random_bits(code, 50)
    result = code.decode(matcher.dematch(bpsk(matcher.match(code.encode(payload)), 5)))
    assert result.accepted.all() and np.array_equal(result.payload, payload)


def test_the_checkers_default_follows_a_decoder():
    plain, code = "wifi-ldpc:n=648,rate=1/2", phyfec.Code("wifi-ldpc:n=648,rate=1/2,guard=crc")
    payload, checker = random_bits(code, 5), phyfec.false_detection_checker(code)
    sink = run_stream(bpsk(code.encode(payload)), fec.decoder(phyfec.fec_decoder(plain), 4, 1),
                      checker)
    assert np.array_equal(sink.data(), payload.ravel()) and checker.verdicts() == {"ok": 5}
