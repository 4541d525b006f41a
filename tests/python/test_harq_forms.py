# SPDX-License-Identifier: GPL-3.0-or-later
"""Group CRCs, the forms of the shared buffer, changing sizes, and HARQ in the simulator."""
import ctypes
import json

import numpy as np
import pytest
from gnuradio import gr, phyfec
from support import (assert_refused, bpsk, collect, library_path, make_pdu, pdus_of, phyfec_cli,
                     post, random_bits, run_until)
from test_polar_forms import remainder

FOUR = "nr-sch:tbs=33256,rate=0.5,g=66000,qm=1,cbgs=2"


@pytest.mark.parametrize("keys, passed", [("", [False, False]), (",group_crc=16", [True, False])])
def test_a_wrong_block_that_passes_costs_only_its_group(keys, passed):
    code, receiver = phyfec.Code(FOUR + keys), phyfec.HarqReceiver(FOUR + keys)
    payload = random_bits(code, 2)
    coded, other = code.encode(payload)
    forged = np.concatenate([coded[:33000], other[33000:49500], coded[49500:]])
    first = receiver.receive(bpsk(forged, 5))
    assert first.verdict == "crc_failed" and list(first.group_ok) == passed
    again = phyfec.Code(FOUR.replace("66000", "33000") + keys + ",cbgti=01").encode(payload[0])
    second = receiver.receive(bpsk(again, 5), cbgti="01")
    assert second.accepted == passed[0]
    assert np.array_equal(second.payload, payload[0]) == passed[0]


def test_the_group_crc_ends_its_groups_data():
    code = phyfec.Code(FOUR + ",group_crc=16")
    payload = random_bits(code, 1)[0]
    data, unsent = (33256 + 24 + 32) // 4, 2 * 384
    second_block = code.encode(payload)[16500:]
    crc = second_block[data - 16 - unsent:data - unsent]
    assert list(crc) == remainder(payload[:2 * data - 16], 0x11021)


@pytest.mark.parametrize("tbs", [100, 8425, 8448, 16801, 16824, 50001])
def test_any_size_takes_group_crcs(tbs):
    code = phyfec.Code(f"nr-sch:tbs={tbs},rate=0.5,g={2 * tbs + 400},qm=2,cbgs=3,group_crc=32")
    payload = random_bits(code, 1)
    result = code.decode(bpsk(code.encode(payload), 3))
    assert result.accepted and np.array_equal(result.payload, payload)


def test_the_forms_of_the_buffer():
    def buffer_bits(keys):
        return int(phyfec.Code("nr-sch:tbs=16848,rate=0.5,g=40000,qm=2,cbgs=3," + keys)
                   .details["buffer_bits"])

    assert phyfec.Code("nr-sch:tbs=8424,rate=0.5,g=9000,qm=2,min_rate=1/3").details[
        "buffer_bits"] == "25344"
    assert buffer_bits("min_rate=1/2") == 16896
    assert [buffer_bits(f"soft_buffer=25000,rounding={way}") for way in ("down", "up")] == [
        8333, 8334]
    assert buffer_bits("soft_buffer=28000,weights=2+1+1") == 14000
    share = ctypes.CDLL(library_path()).phyfec_nr_weighted_buffer
    assert [share(*map(ctypes.c_size_t, (25, 1, 2, up, 99, 0))) for up in (0, 1)] == [12, 13]
    for keys, words in (("weights=1+1+1", "needs soft_buffer"),
                        ("soft_buffer=28000,weights=1+1", "2 entries"),
                        ("soft_buffer=28000,weights=9+1+1", "systematic")):
        with pytest.raises(ValueError, match=words):
            buffer_bits(keys)


def exchange(sender, receiver, esn0_db, limit=None):
    """Runs every process to its end, and returns the payloads that were delivered."""
    delivered, seed = {}, 0
    while sent := sender.transmit():
        seed += 1
        got = receiver.receive(bpsk(sent.coded, esn0_db, seed), sent.rv, sent.cbgti, tbs=sent.tbs,
                               process=sent.process, block=sent.block)
        assert not limit or receiver.soft_values(sent.process) <= limit
        sender.feedback(got.group_ok, sent.process, sent.block, sent.attempt)
        if got.deliver:
            delivered[sent.block] = got.payload
    assert all(outcome.transmissions > 1 for outcome in sender.outcomes())
    return delivered


@pytest.mark.parametrize("keys", ["", ",soft_buffer=60001,rounding=up,weights=3+2+2,scramble=on"])
def test_the_size_may_change_with_every_block(keys):
    code = "nr-sch:tbs=25104,rate=0.6,g=40000,qm=2,cbgs=3" + keys
    sender, receiver = phyfec.HarqTransmitter(code, 3), phyfec.HarqReceiver(code, 3)
    rng = np.random.default_rng(1)
    sizes = [25104, 552, 8456, 104, 16896, 3824, *range(1000, 1120, 8), 25104, 552, 33816]
    for round_ in np.reshape(sizes, (-1, 3)):
        sent = {}
        for size in round_:
            bits = rng.integers(0, 2, size, np.uint8)
            sent[sender.submit(bits)] = bits
        delivered = exchange(sender, receiver, -1.8, 60001 if keys else None)
        assert all(np.array_equal(delivered[block], bits) for block, bits in sent.items())
    with pytest.raises(ValueError, match="tbs=8425 .*equal code blocks"):
        sender.submit(np.zeros(8425))


def test_the_blocks_take_pdus_of_any_size():
    code = "nr-sch:tbs=8456,rate=0.5,g=17000,qm=2,cbgs=2"
    flowgraph, sender = gr.top_block(), phyfec.harq_transmitter(code, timeout=100)
    receiver = phyfec.harq_receiver(code)
    sent, heard = collect(flowgraph, sender, "out"), collect(flowgraph, receiver, "out")
    packets = [np.arange(size).astype(np.uint8) for size in (1057, 20, 2112, 300)]
    for packet in packets:
        post(sender, "in", make_pdu(packet))
    run_until(flowgraph, lambda: sent.num_messages() == 4)
    for meta, coded in pdus_of(sent):
        assert len(coded) == pytest.approx((meta["tbs"] + 16) * 17000 / 8472, abs=2)
        post(receiver, "in", make_pdu(bpsk(coded, 4), **meta))
    run_until(flowgraph, lambda: heard.num_messages() == 4)
    assert all(np.array_equal(data, packet) for (_, data), packet in zip(pdus_of(heard), packets))


def test_the_simulator_runs_harq(tmp_path):
    code = "nr-sch:tbs=1000,rate=0.5,g=2000,qm=2"
    never, twice, once = phyfec.simulate(code, esn0=[-15, -3, 3], frames=50, harq=4)
    assert (never.goodput, once.goodput) == (0, 0.5)
    assert twice.bler == 0 and twice.goodput == pytest.approx(0.25, abs=0.01)
    alone, = phyfec.simulate(code, esn0=-2, frames=300)
    single, = phyfec.simulate(code, esn0=-2, frames=300, harq=1)
    assert 0 < alone.block_errors == single.block_errors and alone.goodput == single.goodput
    run = ["simulate", code, "--esn0=-3", "--harq", 4, "--results", tmp_path / "run.json", "--json"]
    phyfec_cli(*run, "--frames", 20)
    process = phyfec_cli(*run, "--frames", 50, "--plot", tmp_path / "goodput.svg")
    assert json.loads(process.stdout)["goodput"] == twice.goodput
    assert "Goodput" in (tmp_path / "goodput.svg").read_text()
    assert_refused(phyfec_cli("simulate", "tbcc:payload=40", "--esn0=1", "--harq", 2), "nr-sch")


def test_groups_pay_where_fading_hits_some_blocks():
    whole, groups = phyfec.simulate(
        [f"nr-sch:tbs=15168,rate=0.25,g=40000,qm=1,cbgs={count}" for count in (1, 4)], esn0=0,
        channel="rayleigh", coherence=10000, frames=60, harq=4)
    assert groups.goodput > 1.15 * whole.goodput
