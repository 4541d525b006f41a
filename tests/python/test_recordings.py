# SPDX-License-Identifier: GPL-3.0-or-later
"""Other people's radio recordings, through the library, the command and the Decoder block."""
import json

import numpy as np
import pytest
from gnuradio import phyfec
from support import bpsk, phyfec_cli, run_stream, shared, shared_lines, tags_of, to_bits


def recordings(family):
    lines = [line for line in shared_lines("recordings/index.jsonl")
             if line["code"].startswith(family + ":")]
    assert lines
    return [(line, np.fromfile(shared("recordings/" + line["soft"]), "<f4")) for line in lines]


def check(line, accepted, payload):
    assert accepted or not line.get("decodable_alone", True), line["soft"]
    assert not accepted or np.array_equal(payload, to_bits(line["payload"])), line["soft"]


@pytest.mark.parametrize("family", ["nr-sch", "nr-bch", "nr-dci", "lte-bch", "lte-dci"])
def test_library_and_block(family):
    for line, soft in recordings(family):
        result = phyfec.Code(line["code"]).decode(soft)
        check(line, result.accepted, result.payload)
        sink = run_stream(soft, phyfec.decoder(line["code"]))
        assert tags_of(sink, "verdict") == [(0, result.verdict)]
        check(line, result.accepted, sink.data())


def test_command():
    for line, _ in recordings("nr-sch"):
        process = phyfec_cli("decode", line["code"], shared("recordings/" + line["soft"]), "--json")
        frame = json.loads(process.stdout)
        assert process.returncode == (0 if frame["accepted"] else 1)
        check(line, frame["accepted"], to_bits(frame["payload"]))


def test_retransmissions_combine_with_a_first_that_failed():
    late = [(line, soft) for line, soft in recordings("nr-sch") if "decodable_alone" in line]
    assert late
    for line, soft in late:
        payload = to_bits(line["payload"])
        first = bpsk(phyfec.Code(line["code"][:-1] + "0").encode(payload)) * np.abs(soft).mean()
        first[600:] = 0
        harq = phyfec.HarqReceiver(line["code"])
        assert not harq.receive(first, rv=0, new_data=True).accepted
        result = harq.receive(soft, new_data=False)
        assert result.accepted and np.array_equal(result.payload, payload)
