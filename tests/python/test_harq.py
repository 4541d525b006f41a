# SPDX-License-Identifier: GPL-3.0-or-later
"""HARQ in Python and as blocks. tests/c/test_harq.c has the soak."""
import numpy as np
import pmt
import pytest
from gnuradio import gr, phyfec
from support import bpsk, collect, make_pdu, pdus_of, post, random_bits, run_until

BLOCK = "nr-sch:tbs=33816,rate=517/1024,qm=2,cbgs=4"  # five code blocks, in groups of 2, 1, 1, 1
PAYLOAD = random_bits(phyfec.Code(BLOCK + ",g=10"), 2)


def send(payload, keys, block=BLOCK, esn0_db=None, seed=1):
    return bpsk(phyfec.Code(f"{block},{keys}").encode(payload), esn0_db, seed)


def damaged(payload, block=BLOCK, blocks=(2,)):
    soft = send(payload, "g=60000", block).reshape(5, -1)
    soft[list(blocks), 6000:] = 0
    return soft.ravel()


def test_only_the_failed_group_is_needed_again():
    harq = phyfec.HarqReceiver(BLOCK)
    first = harq.receive(damaged(PAYLOAD[0]), rv=0, new_data=True)
    assert not first.accepted and first.group_ok.tolist() == [True, False, True, True]
    again = send(PAYLOAD[0], "g=6000,rv=2,cbgti=0100,layers=2", BLOCK.replace("qm=2", "qm=6"))
    second = harq.receive(again, rv=2, cbgti="0100", new_data=False, qm=6, layers=2)
    assert second.accepted and second.deliver and second.group_ok.all()
    assert np.array_equal(second.payload, PAYLOAD[0]) and harq.soft_values() == 0


def test_passed_blocks_are_not_decoded_or_delivered_again():
    harq = phyfec.HarqReceiver(BLOCK)
    assert harq.receive(send(PAYLOAD[0], "g=60000"), new_data=True).deliver
    repeat = harq.receive(np.full(60000, np.nan), new_data=False)
    assert repeat.accepted and not repeat.deliver and repeat.iterations == 0
    assert np.array_equal(repeat.payload, PAYLOAD[0])
    assert np.array_equal(harq.receive(send(PAYLOAD[1], "g=60000")).payload, PAYLOAD[1])


def test_blocks_of_two_transport_blocks_fail_every_group():
    harq = phyfec.HarqReceiver(BLOCK)
    harq.receive(send(PAYLOAD[0], "g=24000,cbgti=1000"), cbgti="1000", new_data=True)
    mixed = harq.receive(send(PAYLOAD[1], "g=36000,cbgti=0111"), cbgti="0111", new_data=False)
    assert mixed.verdict == "crc_failed" and not mixed.group_ok.any()
    assert harq.receive(send(PAYLOAD[1], "g=60000"), new_data=False).accepted


def test_combining_keeps_the_relative_scale():
    """A faint transmission of noise must not count as much as a strong one."""
    noise = np.random.default_rng(3).standard_normal(60000)
    for scale, accepted in ((1e-2, True), (1e2, False)):
        harq = phyfec.HarqReceiver(BLOCK)
        harq.receive(scale * noise, new_data=True)
        assert harq.receive(send(PAYLOAD[0], "g=60000", esn0_db=3),
                            new_data=False).accepted == accepted


def test_flush_forgets_spoilt_values():
    harq = phyfec.HarqReceiver(BLOCK)
    harq.receive(100 * np.random.default_rng(3).standard_normal(60000), new_data=True)
    assert harq.receive(send(PAYLOAD[0], "g=60000"), new_data=False, flush=True).accepted


def test_no_state_survives_new_data_or_a_new_format():
    small = "nr-sch:tbs=8456,rate=517/1024,qm=2,tbs_lbrm=12000"
    payload = PAYLOAD[1][:8456]
    used = phyfec.HarqReceiver(BLOCK)
    used.receive(damaged(PAYLOAD[0], blocks=range(5)), new_data=True)
    used.reset(small)
    used.receive(1e3 * np.random.default_rng(1).standard_normal(9000), new_data=True)
    fresh = phyfec.HarqReceiver(small)
    for rv, accepted in ((2, False), (0, True)):  # version 2 arrives first
        soft = send(payload, f"g=7000,rv={rv}", small, esn0_db=5, seed=rv)
        a, b = (harq.receive(soft, rv=rv, new_data=rv == 2) for harq in (used, fresh))
        assert a.accepted == b.accepted == accepted and np.array_equal(a.payload, b.payload)
    assert np.array_equal(a.payload, payload)


def test_held_values_survive_the_buffer_being_shared_out_again():
    """Each block is heard in two halves, with other blocks passing in between."""
    block = BLOCK.replace("cbgs=4", "cbgs=8") + ",soft_buffer=50000"
    harq = phyfec.HarqReceiver(block)
    whole = send(PAYLOAD[0], "g=50000", block).reshape(5, -1)
    early = np.arange(10000) % 4 < 2
    assert not harq.receive((whole * early).ravel(), new_data=True).group_ok.any()
    done = np.zeros(5, bool)
    for index in (1, 4, 0, 3, 2):
        done[index] = True
        late = whole * ~early * (np.arange(5) == index)[:, None]
        result = harq.receive(late.ravel(), new_data=False)
        assert result.group_ok.tolist() == done.tolist() and harq.soft_values() <= 50000
    assert np.array_equal(result.payload, PAYLOAD[0])


def share_delivered(buffer, esn0_db, trials=60):
    """The second of two blocks: 12000 bits in version 0, then 12000 more in version 2."""
    block = f"nr-sch:tbs=12040,rate=340/1024,qm=2,cbgs=2,{buffer}"
    first, second = phyfec.Code(block + ",g=24000"), phyfec.Code(block + ",g=12000,rv=2,cbgti=01")
    harq, passed = phyfec.HarqReceiver(block), 0
    for seed, payload in enumerate(random_bits(first, trials)):
        harq.receive(bpsk(first.encode(payload), esn0_db, seed), rv=0, new_data=True)
        soft = bpsk(second.encode(payload), esn0_db, 1000 + seed)
        passed += harq.receive(soft, rv=2, cbgti="01", new_data=False).group_ok[1]
        assert harq.soft_values() <= 24000
    return passed / trials


def test_sharing_the_buffer_gains_at_least_0_3_db():
    assert share_delivered("soft_buffer=24000", -5.45) > 0.5
    assert share_delivered("tbs_lbrm=16000", -5.15) < 0.5


@pytest.mark.parametrize("keys, words", [
    ({"cbgti": "010"}, "cbgti=010 .* 4 groups"), ({"cbgti": "0000"}, "cbgti=0000 has no group"),
    ({"cbgti": "01x0"}, "cbgti=01x0"), ({"rv": 4}, "rv=4"), ({"rv": -1}, "rv=-1"),
    ({"qm": 6, "layers": 3}, "g=60000 is not a multiple"), ({"process": 1}, "process=1")])
def test_a_refused_transmission_changes_nothing(keys, words):
    harq = phyfec.HarqReceiver(BLOCK)
    harq.receive(damaged(PAYLOAD[0]), new_data=True)
    with pytest.raises(ValueError, match=words):
        harq.receive(np.ones(60000), new_data=True, **keys)
    assert harq.receive(send(PAYLOAD[0], "g=12000,cbgti=0100"), cbgti="0100").accepted


def test_a_late_transmission_cannot_disturb_the_next_block():
    harq = phyfec.HarqReceiver(BLOCK, processes=2)
    harq.receive(damaged(PAYLOAD[0]), block=5)
    assert harq.receive(damaged(PAYLOAD[1]), block=7).lost_block == 5
    assert not harq.receive(send(PAYLOAD[0], "g=60000"), block=5).accepted
    assert harq.receive(send(PAYLOAD[0], "g=60000"), block=5, process=1).deliver
    result = harq.receive(send(PAYLOAD[1], "g=12000,cbgti=0100"), cbgti="0100", block=7)
    assert result.deliver and np.array_equal(result.payload, PAYLOAD[1])


def test_transmitter_follows_feedback_versions_and_its_limit():
    sender = phyfec.HarqTransmitter(BLOCK + ",g=60000", max_transmissions=3, rv_sequence=[0, 3],
                                    timeout=2)
    assert sender.submit(PAYLOAD[0]) == 0 and sender.free_processes == 0
    with pytest.raises(RuntimeError, match="busy"):
        sender.submit(PAYLOAD[1])
    assert sender.transmit().new_data and sender.transmit() is None
    assert not sender.feedback([1, 1, 1, 1], process=3, block=0, attempt=0)
    assert not sender.feedback([1, 1, 1, 1], process=0, block=1, attempt=0)
    assert sender.feedback([0, 1, 1, 1], process=0, block=0, attempt=0)
    again = sender.transmit()
    assert (again.rv, again.cbgti) == (3, "1000")
    assert np.array_equal(bpsk(again.coded), send(PAYLOAD[0], "g=24000,rv=3,cbgti=1000"))
    assert not sender.feedback([0, 1, 1, 1], process=0, block=0, attempt=0)
    sender.tick()
    assert sender.transmit() is None
    sender.tick()
    assert sender.transmit().rv == 0 and sender.outcomes() == []
    sender.tick()
    sender.tick()
    assert [(o.block, o.transmissions, o.acknowledged)
            for o in sender.outcomes()] == [(0, 3, False)]
    assert sender.free_processes == 1


def test_every_standard_size_makes_a_code():
    for prbs in (1, 7, 24, 51, 106, 273):
        for rate in (30, 251, 256, 257, 682.5, 948):
            tbs = phyfec.nr_tbs(prbs, 144, rate / 1024, 6, layers=2)
            code = phyfec.Code(f"nr-sch:tbs={tbs},rate={rate}/1024,g={prbs * 1728},qm=6")
            assert code.payload_bits == tbs


class Lossy(gr.basic_block):
    """Loses every seventh transmission and all of block 3, and jams the start of first ones."""

    def __init__(self):
        super().__init__("lossy", None, None)
        self.count = 0
        self.message_port_register_in(pmt.intern("in"))
        self.message_port_register_out(pmt.intern("out"))
        self.set_msg_handler(pmt.intern("in"), self.forward)

    def forward(self, message):
        meta, soft = pmt.to_python(pmt.car(message)), bpsk(pmt.to_python(pmt.cdr(message)))
        self.count += 1
        if meta["attempt"] == 0:
            soft[:5000] = 0
        if self.count % 7 and meta["block"] != 3:
            self.message_port_pub(pmt.intern("out"), make_pdu(soft, **meta))


def test_blocks_close_the_loop():
    code = "nr-sch:tbs=8456,rate=517/1024,g=16000,qm=2,cbgs=2"
    sender, receiver = phyfec.harq_transmitter(code, 4, 6, timeout=0.3), phyfec.harq_receiver(code,
                                                                                              4)
    flowgraph, channel = gr.top_block(), Lossy()
    flowgraph.msg_connect(sender, "out", channel, "in")
    flowgraph.msg_connect(channel, "out", receiver, "in")
    flowgraph.msg_connect(receiver, "feedback", sender, "feedback")
    delivered, given_up = collect(flowgraph, receiver, "out"), collect(flowgraph, sender,
                                                                       "given_up")
    messages = np.random.default_rng(1).integers(0, 256, (20, 1057), np.uint8)
    for bad in (pmt.PMT_T, make_pdu(np.zeros(0, np.uint8)), make_pdu(np.ones(2, np.float32))):
        for block, port in ((sender, "in"), (sender, "feedback"), (receiver, "in")):
            post(block, port, bad)
    for number, message in enumerate(messages):
        post(sender, "in", make_pdu(message, number=number))
    run_until(flowgraph, lambda: (sender.acknowledged(), given_up.num_messages(),
                                  delivered.num_messages()) == (19, 1, 19))
    numbers = sorted(meta["number"] for meta, _ in pdus_of(delivered))
    assert numbers == [n for n in range(20) if n != 3]
    for meta, data in pdus_of(delivered) + pdus_of(given_up):
        assert np.array_equal(data, messages[meta["number"]])
    assert any(meta["cbgti"] == "10" for meta, _ in pdus_of(delivered))
    assert (sender.dropped(), receiver.dropped()) == (6, 3)
