# SPDX-License-Identifier: GPL-3.0-or-later
import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, phyfec
from support import collect, make_pdu, post, run_until, tag


def report_on(*frames, packed=True):
    """The monitor, and its first reports on PDUs of 10 items with a verdict and a number each."""
    flowgraph, monitor = gr.top_block(), phyfec.link_monitor(0.2, packed=packed)
    stores = [collect(flowgraph, monitor, port) for port in ("report", "error_rate", "goodput")]
    post(monitor, "in", pmt.PMT_T)
    for verdict, number in frames:
        meta = {} if number is None else {"sequence": number}
        post(monitor, "in", make_pdu(np.zeros(10, np.uint8), verdict=verdict, snr_db=3.0, **meta))
    run_until(flowgraph, lambda: all(store.num_messages() for store in stores))
    return monitor, *(store.get_message(0) for store in stores)


def test_counts_error_rate_and_goodput():
    started = time.monotonic()
    monitor, report, error_rate, goodput = report_on(
        ("ok", 7), ("crc_failed", 8), ("unchecked", 9), ("header_failed", None), ("ok", 14))
    counts = {"ok": 2, "unchecked": 1, "crc_failed": 1, "header_failed": 1, "lost": 3}
    report = pmt.to_python(report)
    assert monitor.verdicts() == report["verdicts"] == counts
    assert monitor.error_rate() == report["error_rate"] == 5 / 8
    assert pmt.to_python(error_rate) == ("error_rate", 5 / 8)
    assert 240 / (time.monotonic() - started) < pmt.to_double(pmt.cdr(goodput)) <= 240 / 0.2
    assert monitor.summary().startswith("8 frames: 1 crc_failed, 1 header_failed, 3 lost, 2 ok")
    monitor.reset()
    assert monitor.verdicts() == {}


@pytest.mark.parametrize("numbers, lost", [
    ([65534, 65535, 0, 1], 0), ([65534, 1], 2), ([1, 4, 2, 3, 5], 0), ([900, 0, 1], 0),
    ([40000, 0, 1], 0), ([900, 3, 5], 1)])
def test_wrapping_late_bursts_and_restarts_are_not_losses(numbers, lost):
    monitor, *_ = report_on(*(("ok", number) for number in numbers))
    assert monitor.verdicts().get("lost", 0) == lost


def test_a_decoders_tags_are_counted():
    verdicts = ["ok", "parity_failed", "ok", "ok"]
    tags = [tag(5000 * i, "verdict", verdict) for i, verdict in enumerate(verdicts)]
    flowgraph, monitor = gr.top_block(), phyfec.link_monitor(100)
    flowgraph.connect(blocks.vector_source_b([0] * 20_000, False, 1, tags), monitor)
    started = time.monotonic()
    flowgraph.run(3000)
    assert monitor.verdicts() == {"ok": 3, "parity_failed": 1} and monitor.error_rate() == 0.25
    assert monitor.goodput() > 15_000 / (time.monotonic() - started)
