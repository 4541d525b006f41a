# SPDX-License-Identifier: GPL-3.0-or-later
"""The Encoder, Decoder and rate-matching blocks."""
import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, phyfec
from support import bpsk, collect, pdus_of, post, random_bits, run_stream, run_until, tag, tags_of

WIFI = phyfec.Code("wifi-ldpc:n=648,rate=1/2")


def modulator():
    return blocks.char_to_float(1, 0.5), blocks.add_const_ff(-1)


@pytest.mark.parametrize("max_items", [7, 1000, 10_000_000])
def test_streams_match_the_library_and_tags_follow_their_frames(max_items):
    payload = random_bits(WIFI, 20)
    marks = [tag(0, "mark", 0), tag(323, "mark", 1), tag(324 * 19 + 5, "mark", 2)]
    sink = run_stream(payload, phyfec.encoder(WIFI), tags=marks, max_items=max_items)
    assert np.array_equal(sink.data(), WIFI.encode(payload).ravel())
    assert tags_of(sink, "mark") == [(0, 0), (0, 1), (648 * 19, 2)]

    soft = bpsk(WIFI.encode(payload), -2.0)
    expected, decoder = WIFI.decode(soft), phyfec.decoder(WIFI, details=True)
    assert set(expected.verdict) == {"ok", "parity_failed"}
    sink = run_stream(soft, decoder, tags=[tag(648 * 3 + 647, "rx_time", 1.5),
                                           tag(9, "verdict", "old")],
                      max_items=max_items)
    assert np.array_equal(sink.data(), expected.payload.ravel())
    assert tags_of(sink, "verdict") == list(zip(range(0, 324 * 20, 324), expected.verdict))
    assert [value for _, value in tags_of(sink, "iterations")] == expected.iterations.tolist()
    assert tags_of(sink, "rx_time") == [(324 * 3, 1.5)]
    assert decoder.verdicts()["ok"] == expected.accepted.sum() and decoder.frames() == 20


def test_tags_can_be_kept_to_rejected_frames():
    soft = bpsk(WIFI.encode(random_bits(WIFI, 3))) * [[1], [0], [1]]
    decoder = phyfec.decoder(WIFI, tag_accepted=False)
    assert tags_of(run_stream(soft, decoder), "verdict") == [(324, "no_signal")]
    assert decoder.verdicts() == {"ok": 2, "no_signal": 1}


def test_threads_and_int8_change_nothing():
    soft = np.clip(24 * bpsk(WIFI.encode(random_bits(WIFI, 900)), -1.5), -127, 127).astype(np.int8)
    expected = WIFI.decode(soft)
    sink = run_stream(soft, phyfec.decoder(WIFI, threads=3, int8=True))
    assert np.array_equal(sink.data(), expected.payload.ravel())
    assert [verdict for _, verdict in tags_of(sink, "verdict")] == expected.verdict.tolist()


@pytest.mark.parametrize("max_items", [100, 10_000_000])
def test_frame_tags_align_and_a_cut_frame_is_dropped(max_items):
    payload = random_bits(WIFI, 4)
    frames = bpsk(WIFI.encode(payload))
    soft = np.concatenate([np.ones(50), frames[0], frames[1], frames[2][:100], frames[3],
                           np.ones(9)])
    starts = [tag(50, "len", 1296), tag(1346, "len", 648), tag(1446, "len", 648)]
    decoder = phyfec.decoder(WIFI, frame_tag="len")
    sink = run_stream(soft, decoder, tags=starts, max_items=max_items)
    assert np.array_equal(sink.data(), payload[[0, 1, 3]].ravel())
    assert tags_of(sink, "len") == [(0, 648), (648, 324)] and decoder.dropped() == 150


def test_frames_larger_than_any_buffer():
    code = phyfec.Code("nr-sch:tbs=1277992,rate=948/1024,g=5000000,qm=8")
    payload = random_bits(code, 1)
    sink = run_stream(payload, phyfec.encoder(code), *modulator(), phyfec.decoder(code))
    assert np.array_equal(sink.data(), payload.ravel())


def test_buffers_can_be_capped_below_a_frame():
    code = phyfec.Code("nr-ldpc:bg=1,z=384")
    payload, encoder, decoder = random_bits(code, 5), phyfec.encoder(code), phyfec.decoder(code)
    encoder.set_max_output_buffer(4096)
    decoder.set_max_output_buffer(4096)
    sink = run_stream(payload, encoder, *modulator(), decoder)
    assert np.array_equal(sink.data(), payload.ravel()) and encoder.max_output_buffer(0) == 4096


CHANGES = {3: "nr-sch:tbs=33816,rate=0.5,g=700000,qm=2", 5: "tbcc:payload=12",
           9: "nr-ldpc:bg=2,z=3"}


@pytest.mark.parametrize("by_tags", [True, False])
def test_the_code_changes_between_frames_and_none_is_lost(by_tags):
    sizes = [324] * 3 + [33816] * 2 + [12] * 4 + [30] * 2
    payload = np.random.default_rng(1).integers(0, 2, sum(sizes), np.uint8)
    encoder, decoder = phyfec.encoder(WIFI), phyfec.decoder(WIFI, follow_tags=by_tags)
    for block in [encoder] if by_tags else [encoder, decoder]:
        for bad in (pmt.intern("nonsense"), pmt.from_long(3), pmt.PMT_NIL):
            post(block, "code", bad)
        for frame, description in CHANGES.items():
            post(block, "code", pmt.to_pmt({"code": description, "frame": frame}))
    sink = run_stream(payload, encoder, *modulator(), decoder)
    assert np.array_equal(sink.data(), payload)
    assert [offset for offset, _ in tags_of(sink,
                                            "verdict")] == np.cumsum([0] + sizes[:-1]).tolist()


def test_packed_bytes_are_reported_and_the_block_goes_on(capfd):
    payload = random_bits(WIFI, 2)
    sink = run_stream(payload + 2, phyfec.encoder(WIFI))
    assert np.array_equal(sink.data(), WIFI.encode(payload).ravel())
    assert "unpack the bytes" in "".join(capfd.readouterr())


def test_the_monitor_counts_frames_that_have_no_tag():
    soft = bpsk(WIFI.encode(random_bits(WIFI, 100)))
    soft[50] = 0
    flowgraph, monitor = gr.top_block(), phyfec.link_monitor()
    flowgraph.connect(blocks.vector_source_f(soft.ravel()),
                      phyfec.decoder(WIFI, tag_accepted=False), monitor)
    flowgraph.run(5000)
    assert monitor.verdicts() == {"ok": 99, "no_signal": 1}


def test_a_poor_fit_holds_every_segment_back():
    code = phyfec.Code("polar:n=512,payload=100+100,crc=16+16,min_reliability=0.999")
    coded = code.encode(random_bits(code, 1))
    soft = np.concatenate([bpsk(coded, 0), bpsk(coded)])
    assert code.decode(soft).segment_verdicts.tolist() == [["ambiguous"] * 2, ["ok"] * 2]
    flowgraph, decoder = gr.top_block(), phyfec.decoder(code)
    flowgraph.connect(blocks.vector_source_f(soft.ravel()), decoder, blocks.null_sink(1))
    store = collect(flowgraph, decoder, "segments")
    run_until(flowgraph, lambda: store.num_messages() >= 2)
    assert [meta["frame"] for meta, _ in pdus_of(store)] == [1, 1]


@pytest.mark.parametrize("threads", [1, 2])
def test_segments_leave_as_pdus(threads):
    code = phyfec.Code("polar:n=256,payload=40+60,crc=16+16")
    payload = random_bits(code, 3)
    decoder = phyfec.decoder(code, threads=threads)
    flowgraph, sink = gr.top_block(), blocks.vector_sink_b()
    flowgraph.connect(blocks.vector_source_f(bpsk(code.encode(payload)).ravel()), decoder, sink)
    store = collect(flowgraph, decoder, "segments")
    run_until(flowgraph, lambda: store.num_messages() == 6 and len(sink.data()) == 300)
    assert [(meta["frame"], meta["segment"]) for meta,
            _ in pdus_of(store)] == list(np.ndindex(3, 2))
    assert np.array_equal(np.concatenate([bits for _, bits in pdus_of(store)]), payload.ravel())
    assert [list(value) for _, value in tags_of(sink, "segment_verdicts")] == [["ok", "ok"]] * 3


@pytest.mark.parametrize("kind", phyfec.rate_matcher_kinds().values(), ids=lambda kind: kind.name)
def test_rate_matching_blocks_match_the_library(kind):
    matcher = phyfec.RateMatcher(kind.example)
    words = np.random.default_rng(1).integers(0, 2, (3, matcher.codeword_bits), np.uint8)
    sent = matcher.match(words)
    assert np.array_equal(run_stream(words, phyfec.rate_matcher(kind.example)).data(), sent.ravel())
    soft = np.reshape(run_stream(bpsk(sent), phyfec.rate_dematcher(kind.example)).data(),
                      words.shape)
    heard = np.isfinite(soft) & (soft != 0)
    assert np.array_equal(soft[heard] > 0, words[heard]) and np.abs(soft[heard]).sum() == sent.size


def test_bad_parameters_are_refused():
    with pytest.raises(ValueError, match="unknown code family"):
        phyfec.encoder("viterbi")
    with pytest.raises(ValueError, match="threads=0"):
        phyfec.decoder(WIFI, threads=0)
    with pytest.raises(TypeError, match="phyfec.Code"):
        phyfec.decoder(None)
