# SPDX-License-Identifier: GPL-3.0-or-later
"""The link's Qt examples, driven through their controls; the USRP ones on a stand-in radio."""
import importlib.util
import os
import sys
import time

import pytest
import uhd_stand_in
from support import HAS_UHD, compile_examples, needs

NAMES = ["link_simulated"] + ["usrp_transmitter", "usrp_receiver"] * HAS_UHD


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    folder = compile_examples(tmp_path_factory.mktemp("examples"))
    os.environ.update(QT_QPA_PLATFORM="offscreen", XDG_CONFIG_HOME=str(folder))
    uhd_stand_in.install(uhd_stand_in)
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


@needs("uhd")
def test_the_usrp_examples_talk_to_each_other(examples, tmp_path):
    air = str(tmp_path / "air")
    sender = examples["usrp_transmitter"](device=air)
    sender.start()
    wait_for_more(sender.transmitter.bursts, 6)
    close(sender)
    listener = examples["usrp_receiver"](device=air)
    listener.start()
    wait_until(lambda: listener.monitor.verdicts().get("ok", 0) >= 5)
    assert listener.monitor.monitor.error_rate() == 0
    close(listener)
    assert all(sender.radio.settings[key] == listener.radio.settings[key]
               for key in ("rate", "frequency"))
