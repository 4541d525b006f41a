# SPDX-License-Identifier: GPL-3.0-or-later
"""Block IDs as the publication uses them, guard values, and positions from an experiment."""
import json
import subprocess

import numpy as np
import pmt
import pytest
from gnuradio import gr, phyfec
from support import (assert_refused, bpsk, collect, make_pdu, pdus_of, phyfec_cli, post,
                     random_bits, run_stream, run_until, tags_of)
from test_guard import LIGHTEST, PLAIN, PUBLISHED, WIFI, design, shifts

NUMBERED = phyfec.Code(WIFI + ",guard=block-id")
STREAMS = [([8, 9, 11, 12], "1111"), ([1, 2, 13, 4], "1101"), ([4, 5, 7, 7], "1101"),
           ([4, 5, 7, 8], "1111"), ([0, 0, 0, 0], "1000"), ([5, 6, 1, 1, 1], "11100"),
           ([254, 255, 0, 1], "1111"), ([9, 10, 90, 91], "1111"), ([9, 10, 90], "110"),
           ([9, 10, 12], "111"), ([1, 2, 40, 50, 5, 6], "110011")]


def numbered(ids):
    payload = random_bits(NUMBERED, len(ids))
    return payload, NUMBERED.encode(payload, block_ids=ids)


def accepted(sink):
    return "".join(str(int(verdict == "ok")) for _, verdict in sorted(tags_of(sink, "verdict")))


@pytest.mark.parametrize("ids, expected", STREAMS)
@pytest.mark.parametrize("max_items", [100, 316, 700, 1_000_000])
def test_streams_go_by_neighbours_however_they_are_cut(ids, expected, max_items):
    payload, coded = numbered(ids)
    for values, block in ((bpsk(coded), phyfec.decoder(NUMBERED)),
                          (coded, phyfec.false_detection_checker(NUMBERED))):
        sink = run_stream(values, block, max_items=max_items)
        assert accepted(sink) == expected and np.array_equal(sink.data(), payload.ravel())
        assert sorted(tags_of(sink, "block_id")) == [(316 * i, id_) for i, id_ in enumerate(ids)]


def test_long_streams_agree_between_the_block_and_a_batch():
    rng = np.random.default_rng(3)
    ids = np.cumsum(rng.choice([1, 1, 1, 1, 0, 2, 5, 77], 700)) % 256
    ids = np.where(rng.random(700) < 0.1, rng.integers(0, 256, 700), ids)
    soft = bpsk(numbered(ids)[1], -1.8)
    batch = "".join(str(int(a)) for a in NUMBERED.decode(soft, asked=[]).accepted)
    assert 300 < batch.count("1") < 600
    for max_items in 316, 5000, 1_000_000:
        assert accepted(run_stream(soft, phyfec.decoder(NUMBERED), max_items=max_items)) == batch


def test_the_command_waits_for_the_block_after_a_gap():
    soft = bpsk(numbered([4, 5, 7, 7, 20])[1])
    with subprocess.Popen(["phyfec", "decode", str(NUMBERED), "--json"], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, bufsize=0) as process:
        def answers(frames, count):
            process.stdin.write(frames.tobytes())
            return [json.loads(process.stdout.readline())["accepted"] for _ in range(count)]

        assert answers(soft[:3], 2) == [True, True]
        assert answers(soft[3:], 0) == []
        process.stdin.close()
        assert [json.loads(line)["accepted"] for line in process.stdout] == [False, True, False]


def test_the_callers_id_lies_on_the_guard_positions():
    word = NUMBERED.encode(np.zeros(316), block_ids=7)
    assert list(np.flatnonzero(word[:324])) == [91, 93, 95]
    sent = phyfec_cli("encode", NUMBERED, "--block-ids", "7", stdin=bytes(316)).stdout
    assert sent == word.tobytes()
    own = phyfec.Code(WIFI + ",guard=own-id,ids=0-255")
    payload = np.zeros(324, np.uint8)
    payload[5:8] = 1
    assert np.array_equal(own.encode(payload), word)
    result = own.decode(bpsk(word))
    assert result.accepted and result.block_id == 7 and np.array_equal(result.payload, payload)
    assert phyfec.simulate(WIFI + ",guard=own-id", esn0=3, frames=600)[0].block_errors == 0


def test_blocks_that_were_asked_for_are_taken_out_of_sequence():
    soft = bpsk(numbered([10, 11, 3, 8, 12, 3, 14])[1])
    assert list(NUMBERED.decode(soft, asked=[3, 8]).accepted) == [1, 1, 1, 1, 1, 0, 1]
    assert list(NUMBERED.decode(soft, first_id=10).accepted) == [1, 1, 0, 0, 0, 0, 0]


def test_pdus_carry_the_callers_ids():
    flowgraph = gr.top_block()
    encoder, decoder = phyfec.pdu_encoder(NUMBERED, False), phyfec.pdu_decoder(NUMBERED, False)
    sent, heard = collect(flowgraph, encoder, "out"), collect(flowgraph, decoder, "accepted")
    bits = random_bits(NUMBERED, 2)
    for meta in {}, {"block_ids": [200, 7]}, {"block_ids": [1]}, {"block_ids": [1, 256]}, {}:
        post(encoder, "in", make_pdu(bits, **meta))
    run_until(flowgraph, lambda: sent.num_messages() == 3)
    post(decoder, "asked", pmt.to_pmt([7, 200]))
    for _, coded in pdus_of(sent):
        post(decoder, "in", make_pdu(bpsk(coded)))
    run_until(flowgraph, lambda: heard.num_messages() == 3)
    assert [list(meta["block_ids"]) for meta, _ in pdus_of(heard)] == [[0, 1], [200, 7], [2, 3]]
    assert encoder.dropped() == 2


def test_an_agreed_set_binds_both_ends():
    code = phyfec.Code(WIFI + ",guard=block-id,ids=3+5+6")
    payload = random_bits(code, 4)
    assert list(code.decode(bpsk(code.encode(payload))).block_id) == [3, 5, 6, 3]
    inserted = run_stream(payload, phyfec.guard_inserter(code)).data()
    assert np.array_equal(np.reshape(inserted, (4, 324)), code.encode(payload)[:, :324])
    assert code.decode(bpsk(numbered([7])[1][0])).verdict == "false_detection"
    flipped = [id_ ^ 1 << bit for id_ in (3, 5, 6) for bit in range(8)]
    assert not code.decode(bpsk(numbered(flipped)[1])).accepted.any()
    for wrong, words in (([3, 5, 6, 7], "7 is outside the agreed set"), ([3], "1 entries for 4"),
                         ([3, 5, 6, -1], "whole number"), ([3, 5, 6, 256], "0 to 255")):
        with pytest.raises(ValueError, match=words):
            code.encode(payload, block_ids=wrong)
    with pytest.raises(ValueError, match="need guard=block-id"):
        PLAIN.encode(np.zeros(324), block_ids=[1])


@pytest.mark.parametrize("guard, value, ones, shortened", [
    ("known", "0x2AAA", range(81, 106, 4), []), ("known", "10922", range(81, 106, 4), []),
    ("block-id", "0x81", [81, 95], []), ("crc", "3", [93, 95], []),
    ("shorten,payload=300", "0x2001", [81, 107], [*PUBLISHED, *range(314, 324)])])
def test_guard_value(guard, value, ones, shortened):
    code = phyfec.Code(f"{WIFI},guard={guard},guard_value={value},margin=on")
    word = PLAIN.encode(np.isin(range(324), ones))
    assert np.array_equal(code.encode(np.zeros(code.payload_bits)), np.delete(word, shortened))
    payload = random_bits(code, 300)
    result = code.decode(bpsk(code.encode(payload), 0.5))
    assert result.accepted.all() and np.array_equal(result.payload, payload)
    if not shortened:
        assert code.decode(-np.ones(648)).verdict == "false_detection"


def test_a_guard_value_may_be_longer_than_an_integer():
    code = phyfec.Code(f"wifi-ldpc:n=1944,rate=3/4,guard=known,guard_value={2 ** 122 - 1}")
    assert code.encode(np.zeros(code.payload_bits))[:1458].sum() == 122
    for keys, words in (("guard=known,guard_value=0x4000", "15 bits, but there are 14"),
                        ("guard_value=1", "needs a guard"), ("guard=crc,guard_value=0x", "number")):
        with pytest.raises(ValueError, match=words):
            phyfec.Code(f"{WIFI},{keys}")


def test_only_the_last_block_may_be_shortened():
    from test_pdu_blocks import decode, encode
    description = WIFI + ",guard=known,split=last"
    message = np.random.default_rng(1).integers(0, 2, 700, np.uint8)
    coded, = encode(description, [message], packed=False)
    whole = phyfec.Code(description).encode(message[:620].reshape(2, 310))
    assert len(coded) == 3 * 648 - 230 and np.array_equal(coded[:1296], whole.ravel())
    (meta, data), = decode(description, [bpsk(coded, 1)], packed=False)[0]
    assert list(meta["block_bits"]) == [310, 310, 80] and np.array_equal(data, message)


def test_nr_ldpc_has_the_guard_too():
    plain, code = (phyfec.Code("nr-ldpc:bg=2,z=8" + keys)
                   for keys in ("", ",guard=known,margin=on"))
    assert code.decode(bpsk(plain.encode(np.ones(80)))).verdict == "false_detection"
    assert code.decode(bpsk(code.encode(random_bits(code, 9)), 0)).accepted.all()


def test_positions_from_an_experiment(tmp_path):
    path = tmp_path / "errors.txt"
    path.write_text("3 9 400\n" * 5 + "9, 20, 400\n" * 2 + "4 400\n")
    found = design(WIFI, "--observed", path, "--trials", 50)
    assert found["guard_at"] == [9, 4] and found["observed"] == 8
    path.write_text("3 9\n648\n")
    assert_refused(phyfec_cli("design", WIFI, "--observed", path), "line 2", "0 to 647")
    found = design(WIFI, "--esn0", -1.6, "--frames", 150_000, "--trials", 50)
    assert found["observed"] > 5 and shifts(LIGHTEST)[:, found["guard_at"]].any()
