# SPDX-License-Identifier: GPL-3.0-or-later
"""The HARQ blocks, joined by bursts in both directions."""
import numpy as np
import pmt
import pytest
from gnuradio import channels, gr, phyfec
from gnuradio.phyfec.decibels import sample_deviation
from support import collect, make_pdu, pdus_of, post, run_until

CODE = "nr-sch:tbs=12000,rate=0.5,g=24000,qm=2,cbgs=2"


class Unreliable(gr.basic_block):
    """Loses a third of the messages, and sends the others twice, once much later."""

    def __init__(self):
        super().__init__("unreliable", None, None)
        self.late, self.rng = [], np.random.default_rng(1)
        self.message_port_register_in(pmt.intern("in"))
        self.message_port_register_out(pmt.intern("out"))
        self.set_msg_handler(pmt.intern("in"), self.take)

    def take(self, message):
        if self.rng.random() > 1 / 3:
            self.late.append(message)
            for sent in [message] + ([self.late.pop(0)] if len(self.late) > 9 else []):
                self.message_port_pub(pmt.intern("out"), sent)


def air(flowgraph, source, port, esn0_db):
    transmitter, receiver = phyfec.burst_transmitter(CODE), phyfec.burst_receiver(CODE)
    flowgraph.msg_connect(source, port, transmitter, "in")
    flowgraph.connect(transmitter, channels.channel_model(sample_deviation(esn0_db, 0.25, 2), 0.03),
                      receiver)
    return receiver


def exchange(messages, esn0_db, between=None, **settings):
    """What was delivered, transmitted and acknowledged."""
    flowgraph = gr.top_block()
    sender = phyfec.harq_transmitter(CODE, max_transmissions=30, **settings)
    combiner = phyfec.harq_receiver(CODE)
    flowgraph.msg_connect(air(flowgraph, sender, "out", esn0_db), "soft", combiner, "in")
    if between:
        flowgraph.msg_connect(combiner, "feedback", between, "in")
    back = air(flowgraph, *((between, "out") if between else (combiner, "feedback")), esn0_db)
    flowgraph.msg_connect(back, "feedback", sender, "feedback")
    stores = [collect(flowgraph, *end)
              for end in ((combiner, "out"), (sender, "out"), (sender, "acknowledged"))]
    for message in messages:
        post(sender, "in", make_pdu(message))
    run_until(flowgraph, lambda: stores[2].num_messages() == len(messages))
    delivered, sent, acknowledged = map(pdus_of, stores)
    delivered.sort(key=lambda pdu: pdu[0]["block"])
    assert [bytes(data) for _, data in delivered] == [bytes(message) for message in messages]
    assert sender.dropped() == combiner.dropped() == 0 and "harq" not in delivered[0][0]
    return [meta for meta, _ in sent], [meta["transmissions"] for meta, _ in acknowledged]


def datagrams(*sizes):
    return [np.random.default_rng(i).integers(0, 256, size, np.uint8) for i,
            size in enumerate(sizes)]


def test_transmissions_too_weak_alone_are_combined():
    _, counts = exchange(datagrams(*[1500] * 12, 1, 77, 1471), -3, timeout=5)
    assert min(counts[:4]) >= 2 and max(counts) <= 5


def test_lost_late_and_repeated_acknowledgements_deliver_nothing_twice():
    sent, _ = exchange(datagrams(*[300] * 60), 0, Unreliable(), timeout=0.2)
    assert len(sent) > 130


@pytest.mark.parametrize("esn0_db, qm, rate", [(-0.5, 2, 280), (5.5, 2, 683), (9.5, 4, 553),
                                               (16.3, 6, 666), (27, 8, 885)])
def test_the_rate_and_constellation_follow_the_snr(esn0_db, qm, rate):
    sent, counts = exchange(datagrams(*range(700, 740)), esn0_db, timeout=5, adapt=True)
    assert (sent[-1]["qm"], sent[-1]["chosen_rate"]) == (qm, rate) and sum(counts[-20:]) <= 21
