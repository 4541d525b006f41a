# SPDX-License-Identifier: GPL-3.0-or-later
"""Sliders in a running flowgraph, and the Qt instruments."""
import json
import os
import shutil
import subprocess
import time

import numpy as np
import pytest
import yaml
from gnuradio import analog, blocks, gr, phyfec
from support import (ROOT, assert_refused, bpsk, collect, make_pdu, pdus_of, phyfec_cli, post,
                     run_until)

WIFI = "wifi-ldpc:n=648,rate=1/2"


def wait_until(done, seconds=20):
    deadline = time.monotonic() + seconds
    while not done():
        assert time.monotonic() < deadline
        time.sleep(0.005)


class Link(gr.top_block):
    """Clean and throttled, with no tag crossing the channel."""

    def __init__(self, code, sending=(), receiving=(), rate=200e3):
        super().__init__()
        source = analog.random_uniform_source_b(0, 2, 1)
        self.encoder, self.decoder = phyfec.encoder(code), phyfec.decoder(code)
        self.counter, self.throttle = phyfec.error_counter(code), blocks.throttle(1, rate)
        self.connect(source, self.encoder, *sending, self.throttle, blocks.tag_gate(1, False),
                     blocks.char_to_float(1, 0.5), blocks.add_const_ff(-1), *receiving,
                     self.decoder, (self.counter, 1))
        self.connect(source, self.counter)

    def go_on(self, frames=5):
        wanted = self.decoder.frames() + frames
        wait_until(lambda: self.decoder.frames() >= wanted)

    def __enter__(self):
        self.start()
        self.go_on()
        return self

    def __exit__(self, *_):
        self.stop()
        self.wait()


@pytest.mark.parametrize("order", [1, -1])
def test_both_ends_change_at_one_frame_without_tags(order):
    with Link(WIFI, rate=2e6) as link:
        for code in ("polar:n=256,payload=99,crc=16", "wifi-ldpc:n=1944,rate=5/6",
                     "tbcc:payload=50,crc=16", "tbcc:payload=50,crc=16,list=4", WIFI):
            for block in (link.encoder, link.decoder, link.counter)[::order]:
                block.set_code(code)
            link.go_on(400)
        for length in range(40, 90):  # a slider being dragged
            for block in (link.encoder, link.decoder, link.counter)[::order]:
                block.set_code(f"tbcc:payload={length},crc=16")
            time.sleep(0.002)
        link.go_on(3000)
    assert set(link.decoder.verdicts()) == {"ok"} and link.counter.counts()["block_errors"] == 0


def test_a_slow_link_holds_few_old_frames():
    """200 kbit/s are 309 frames a second."""
    with Link(WIFI) as link:
        link.go_on(200)
        assert link.encoder.frames() - link.decoder.frames() < 309 / 4


def test_rate_matchers_and_the_synchroniser_follow_too():
    code, matcher = "tbcc:payload=40,crc=16", "lte-conv:k=56,e="
    pair = phyfec.rate_matcher(matcher + "100"), phyfec.rate_dematcher(matcher + "100")
    with Link(code, pair[:1], pair[1:], 1e6) as link:
        for block in pair:
            block.set_code(matcher + "333")
        link.go_on(2000)
    assert set(link.decoder.verdicts()) == {"ok"}
    pair = phyfec.frame_marker(WIFI), phyfec.frame_sync(WIFI)
    with Link(WIFI, pair[:1], pair[1:], 1e6) as link:
        for block in link.counter, link.decoder, *pair, link.encoder:
            block.set_code("polar:n=512,payload=200,crc=24c")
        link.go_on(1000)
        link.counter.reset()
        link.go_on(100)
    assert link.counter.counts()["frames"] and not link.counter.counts()["block_errors"]


def test_message_blocks_take_set_code():
    longer, sch = "wifi-ldpc:n=1296,rate=1/2", "nr-sch:tbs=648,rate=0.5,qm=2,g="
    window = "sliding-polar:payload=324,shared=8,n="
    flowgraph = gr.top_block()
    cases = [(phyfec.pdu_encoder(WIFI, False), "wifi-ldpc:n=1944,rate=2/3", "in", "out", 1296,
              1944),
             (phyfec.harq_transmitter(sch + "1000", packed=False), sch + "1400", "in", "out", 648,
              1400),
             (phyfec.sliding_encoder(window + "512", "second", False), window + "1024", "b",
              "second",
              324, 1024)]
    stores = [collect(flowgraph, case[0], case[3]) for case in cases]
    for block, code, port, _, bits, _ in cases:
        block.set_code(code)
        post(block, port, make_pdu(np.ones(bits, np.uint8)))
    decoder = phyfec.pdu_decoder(WIFI, False)
    decoder.set_code(longer)
    post(decoder, "in", make_pdu(bpsk(phyfec.Code(longer).encode(np.ones(648)))))
    stores.append(collect(flowgraph, decoder, "accepted"))
    run_until(flowgraph, lambda: all(store.num_messages() for store in stores))
    assert [len(pdus_of(store)[0][1]) for store in stores] == [1944, 1400, 1024, 648]
    for block in phyfec.harq_receiver(sch + "1000"), phyfec.burst_receiver(WIFI), decoder:
        with pytest.raises(ValueError):
            block.set_code("tbcc:payload=0")


def test_the_monitor_forgets_what_lies_before_its_window():
    flowgraph, monitor = gr.top_block(), phyfec.link_monitor(0.01, window=0.05)
    flowgraph.msg_connect(blocks.message_strobe(make_pdu(np.ones(1, np.uint8), verdict="ok"), 5),
                          "strobe", monitor, "in")
    for _ in range(500):
        post(monitor, "in", make_pdu(np.ones(1, np.uint8), verdict="crc_failed"))
    run_until(flowgraph, lambda: monitor.error_rate() > 0 and monitor.recent_error_rate() == 0)
    assert "error rate 0;" in monitor.summary()
    post(monitor, "reset", make_pdu(np.ones(1, np.uint8)))
    run_until(flowgraph, lambda: monitor.error_rate() == 0)


def run_in_a_window(folder, program):
    """Under Xvfb where there is one."""
    server = ["xvfb-run", "-a"] if shutil.which("xvfb-run") else []
    process = subprocess.run(
        [*server, "python3", "-c", PROLOGUE + program + "\nflowgraph.stop(); flowgraph.wait()"],
        cwd=folder, capture_output=True, text=True, timeout=100,
        env=os.environ | ({} if server else {"QT_QPA_PLATFORM": "offscreen"}))
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout + process.stderr


PROLOGUE = """
import time, live
from PyQt5 import Qt
application = Qt.QApplication([])
flowgraph = live.live()
flowgraph.start()
flowgraph.show()
def wait(done):
    deadline = time.monotonic() + 30
    while not done():
        assert time.monotonic() < deadline
        application.processEvents()
        time.sleep(0.005)
def slide(name, value):
    getattr(flowgraph, f"_{name}_win").findChild(Qt.QAbstractSpinBox).setValue(value)
def error_rate():
    counter = flowgraph.curve.counter
    for frames in 1000, 600:  # the first were on their way
        counter.reset()
        wait(lambda: counter.counts()["frames"] > frames)
    return counter.counts()["block_errors"] / counter.counts()["frames"]
"""


def compile_live(folder, code=None, **sliders):
    """The README's example, with a Tag Gate in its channel."""
    graph = yaml.safe_load((ROOT / "examples/ldpc_stream.grc").read_text())
    graph["options"]["parameters"]["id"] = "live"
    graph["blocks"] = [b for b in graph["blocks"] if b["name"] not in (*sliders, code and "code")]
    extra = {"gate": ("blocks_tag_gate", {"type": "float"}), **({"code": code} if code else {}),
             **{name: ("variable_qtgui_range",
                       dict(zip(("value", "start", "stop", "step"), limits)))
                for name, limits in sliders.items()}}
    graph["blocks"] += [{"name": name, "id": kind, "states": {"state": "enabled"},
                         "parameters": {key: str(value) for key, value in parameters.items()}}
                        for name, (kind, parameters) in extra.items()]
    graph["connections"].remove(["channel", "0", "decoder", "0"])
    graph["connections"] += [["channel", "0", "gate", "0"], ["gate", "0", "decoder", "0"]]
    (folder / "live.grc").write_text(yaml.safe_dump(graph))
    subprocess.run(["grcc", "live.grc"], cwd=folder, check=True, capture_output=True)


def test_sliders_for_iterations_and_rate(tmp_path):
    compile_live(tmp_path, rate=(0.5, 0.25, 1, 0.05), esn0_db=(0, -4, 5, 0.25))
    said = run_in_a_window(tmp_path, """
assert error_rate() < 0.01
slide("iterations", 2)
assert error_rate() > 0.5
slide("iterations", 30)
slide("rate", 0.75)
assert error_rate() > 0.8 and flowgraph.code.payload_bits == 486
slide("rate", 0.6)
assert flowgraph.code.payload_bits == 486
slide("rate", 0.5)
assert error_rate() < 0.01
""")
    assert said.count("rate=0.6 is not one of") == said.count(":warning:") == 1


def test_sliders_for_the_list_and_the_length(tmp_path):
    compile_live(tmp_path, ("variable_phyfec_polar", {"n": "length", "payload": "length // 2",
                                                      "crc": 11, "list": "paths"}),
                 paths=(1, 1, 32, 1), length=(1024, 100, 1024, 4), esn0_db=(-1.25, -4, 5, 0.25))
    run_in_a_window(tmp_path, """
alone = error_rate()
slide("paths", 16)
assert error_rate() < alone / 3
slide("length", 300)
slide("length", 512)
assert error_rate() < 0.3 and flowgraph.code.coded_bits == 512
""")


def test_the_live_curve_agrees_with_the_simulator(tmp_path):
    compile_live(tmp_path)
    run_in_a_window(tmp_path, """
for level in -1.5, -2:
    slide("esn0_db", level)
    wait(lambda: any(p.esn0_db == level and p.frames > 3000 for p in flowgraph.curve.points()))
flowgraph.curve.save("curve.json")
""")
    live = phyfec.sim.load(tmp_path / "curve.json")
    simulated = phyfec.simulate(WIFI + ",iterations=20", esn0=[-2, -1.5], frames=20_000)
    assert [point.esn0_db for point in live] == [-2, -1.5]
    for ours, theirs in zip(live, simulated):
        deviation = (theirs.bler * (1 - theirs.bler) * (1 / ours.frames + 1 / 20_000)) ** 0.5
        assert ours.bler == pytest.approx(theirs.bler, abs=4 * deviation)
    process = phyfec_cli("simulate", WIFI, "--esn0=-2", "--plot", tmp_path / "both.svg", "--json",
                         "--beside", tmp_path / "curve.json")
    assert json.loads(process.stdout) and "measured" in (tmp_path / "both.svg").read_text()
    assert_refused(phyfec_cli("simulate", "--results", tmp_path / "curve.json", "--frames", 9),
                   "measured in a flowgraph")
