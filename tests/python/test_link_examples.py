# SPDX-License-Identifier: GPL-3.0-or-later
"""The link's Qt examples, driven through their controls; the USRP ones on a stand-in radio."""
import importlib.util
import os
import socket
import sys
import time

import pmt
import pytest
import radio_stand_in
from support import HAS_UHD, compile_examples, needs

NAMES = ["link_simulated", "harq_udp", "udp_link", "wifi_simulated"] + HAS_UHD * [
    f"usrp_{kind}{end}" for kind in ("", "wifi_") for end in ("transmitter", "receiver")]


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    folder = compile_examples(tmp_path_factory.mktemp("examples"))
    os.environ.update(QT_QPA_PLATFORM="offscreen", XDG_CONFIG_HOME=str(folder))
    radio_stand_in.install(radio_stand_in)
    from PyQt5 import Qt
    application = Qt.QApplication.instance() or Qt.QApplication(sys.argv[:1])
    classes = {}
    for name in NAMES:
        spec = importlib.util.spec_from_file_location(name, folder / f"{name}.py")
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        classes[name] = getattr(module, name)
    yield classes
    application.processEvents()


def wait_until(done):
    deadline = time.monotonic() + 60
    while not done():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def wait_for_more(count, more=2):
    target = count() + more
    wait_until(lambda: count() >= target)


def close(example):
    example.stop()
    example.wait()


def test_every_choice_of_the_simulated_link_loses_nothing_until_the_noise_rises(examples):
    link = examples["link_simulated"]()
    link.set_esn0(35)
    link.start()
    try:
        for code, modulation in zip(link._code_options, link._modulation_options):
            link.set_code(code)
            link.set_modulation(modulation)
            wait_for_more(lambda: link.monitor.verdicts().get("ok", 0), 3)
        assert link.monitor.monitor.error_rate() == 0
        link.set_esn0(0)
        wait_until(lambda: link.monitor.monitor.error_rate() > 0)
    finally:
        close(link)


def test_the_wifi_link_follows_its_controls(examples):
    link = examples["wifi_simulated"]()
    link.start()
    try:
        for mcs, coding, verdict in (0, "bcc", "ok"), (7, "bcc", "crc_failed"), (3, "ldpc", "ok"):
            link.set_mcs(mcs)
            link.set_coding(coding)
            wait_for_more(lambda: link.receiver.verdicts().get(verdict, 0), 8)
    finally:
        close(link)


def test_the_udp_example_carries_its_own_traffic_and_then_lone_datagrams(examples):
    link = examples["udp_link"]()
    with socket.socket(type=socket.SOCK_DGRAM) as end:
        end.bind(("127.0.0.1", 52002))
        end.settimeout(20)
        link.start()
        try:
            wait_until(lambda: link.decoder.verdicts().get("ok", 0) >= 20)
            verdicts = link.decoder.verdicts()
            assert verdicts["ok"] / sum(verdicts.values()) > 0.5
            clock, port = link.clock.to_basic_block(), pmt.intern("strobe")
            clock.message_port_unsub(port, pmt.car(clock.message_subscribers(port)))
            link.set_esn0_db(3)
            time.sleep(0.5)
            for size in 20, 81, 100:
                end.sendto(data := os.urandom(size), ("127.0.0.1", 52001))
                while end.recv(2000) != data:  # the earlier traffic comes first
                    pass
        finally:
            close(link)


def test_udp_crosses_the_harq_example_both_ways(examples):
    link = examples["harq_udp"]()
    for end in "ab":
        link.msg_disconnect(getattr(link, f"traffic_{end}"), "pdus", getattr(link, f"sender_{end}"),
                            "in")
    link.start()
    with socket.socket(type=socket.SOCK_DGRAM) as a, socket.socket(type=socket.SOCK_DGRAM) as b:
        try:
            for end, port in (a, 52011), (b, 52012):
                end.bind(("127.0.0.1", 0))
                end.connect(("127.0.0.1", port))
                end.settimeout(20)
            b.send(b"so that the example knows this end")
            wait_until(link.combiner_a.delivered)
            time.sleep(0.2)
            for size in 1, 700, 1472:
                for sender, listener in (a, b), (b, a):
                    sender.send(data := os.urandom(size))
                    assert listener.recv(2000) == data
        finally:
            close(link)


@needs("uhd")
@pytest.mark.parametrize("kind", ["", "wifi_"])
def test_the_usrp_examples_talk_to_each_other(examples, tmp_path, kind):
    air = str(tmp_path / "air")
    sender = examples[f"usrp_{kind}transmitter"](device=air)
    sender.start()
    wait_for_more(sender.transmitter.bursts, 6)
    close(sender)
    listener = examples[f"usrp_{kind}receiver"](device=air)
    listener.start()
    wait_until(lambda: listener.monitor.verdicts().get("ok", 0) >= 5)
    assert listener.monitor.monitor.error_rate() == 0
    close(listener)
    assert all(sender.radio.settings[key] == listener.radio.settings[key]
               for key in ("rate", "frequency"))
