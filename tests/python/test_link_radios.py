# SPDX-License-Identifier: GPL-3.0-or-later
"""`phyfec link` with stand-ins for radios and with recordings, and what it says of silence."""
import json
import subprocess
import sys

import numpy as np
import pytest
from support import ROOT, assert_refused, phyfec_cli

DATA = np.random.default_rng(1).bytes(3000)
RADIOS = ["--uhd", "--soapy"]


def link(*args, **kwargs):
    return phyfec_cli("link", *args, **kwargs)


def link_with_stand_in(*args, stdin=b"", absent=False):
    command = [sys.executable, ROOT / "tests/python/radio_stand_in.py", *["--absent"] * absent]
    return subprocess.run([*command, "link", *args], input=stdin, capture_output=True, timeout=120)


@pytest.fixture(scope="module")
def samples():
    return np.frombuffer(link("send", "--file", "-", stdin=DATA).stdout, np.complex64)


@pytest.mark.parametrize("channel", [[], ["--esn0", "20", "--ppm", "80", "--taps", "1,0,0.3"]])
@pytest.mark.parametrize("radio", RADIOS)
def test_a_file_crosses_stand_in_radios_with_its_last_burst(tmp_path, radio, channel):
    both = [radio, tmp_path / "air", "--freq", "915.5M", "--lo-offset", "-2MHz", "--rate", "2M"]
    sent = link_with_stand_in("send", *both, *channel, stdin=DATA)
    assert sent.returncode == 0, sent.stderr
    settings = json.loads((tmp_path / "air.json").read_text())
    assert (round(settings["frequency"]), settings["offset"], settings["rate"]) == (915.5e6, -2e6,
                                                                                    2e6)
    result = link_with_stand_in("receive", *both, "--record", tmp_path / "kept")
    assert result.returncode == 0 and result.stdout == DATA
    assert b"bursts    3: 3 ok" in result.stderr
    meta = json.loads((tmp_path / "kept.sigmf-meta").read_text())
    assert (meta["global"]["core:sample_rate"], meta["captures"][0]["core:frequency"]) == (2e6,
                                                                                           915.5e6)
    assert link("receive", "--file", tmp_path / "kept.sigmf-meta").stdout == DATA


@pytest.mark.parametrize("radio", RADIOS)
@pytest.mark.parametrize("option, value, words", [
    ("--freq", "2450", ["50000000", "2450M"]), ("--rate", "3M", ["2909090"]),
    ("--gain", "90", ["76"])])
def test_a_setting_that_the_radio_moved_sends_nothing(tmp_path, radio, option, value, words):
    result = link_with_stand_in("send", radio, tmp_path / "air", option, value, stdin=DATA)
    assert_refused(result, option, *words)
    assert not (tmp_path / "air").exists()


@pytest.mark.parametrize("radio", RADIOS)
@pytest.mark.parametrize("end", ["send", "receive"])
def test_a_missing_radio_or_driver_gets_one_line(end, radio):
    assert_refused(link_with_stand_in(end, radio, ""), "cannot open the radio", "No devices")
    assert_refused(link_with_stand_in(end, radio, "", absent=True), f"needs gr-{radio[2:]}")


@pytest.mark.parametrize("name, datatype, part, zero, scale", [
    ("cs16", "ci16_le", "<i2", 0, 2048), ("CS8", "ci8", "i1", 0, 100),
    ("cu8", "cu8", "u1", 127.5, 30),
    (None, "cf64_be", ">f8", 0, 1e3)])
def test_captures_are_read_by_their_type(tmp_path, samples, name, datatype, part, zero, scale):
    data = np.rint(samples.view("f4") * scale + zero).astype(part).tobytes()
    (tmp_path / "a.sigmf-data").write_bytes(data)
    meta = json.dumps({"global": {"core:datatype": datatype, "core:author": "Zo\u00eb"}},
                      ensure_ascii=False)
    (tmp_path / "a.sigmf-meta").write_text(meta, "utf-16" if name else "cp1252")
    assert link("receive", "--file", tmp_path / "a.sigmf-data").stdout == DATA
    if name:
        (tmp_path / f"a.{name}").write_bytes(data)
        assert link("receive", "--file", tmp_path / f"a.{name}").stdout == DATA
        assert link("receive", "--file", "-", "--format", name.lower(), stdin=data).stdout == DATA


def test_a_file_is_written_in_the_type_that_its_name_gives(tmp_path, samples):
    assert link("send", "--file", tmp_path / "a.cs16", stdin=DATA).returncode == 0
    assert np.abs(np.fromfile(tmp_path / "a.cs16", "<i2") / 32768 - samples.view("f4")).max() < 1e-4


@pytest.mark.parametrize("meta, options, words", [
    ("{", [], "JSON"), ("[]", [], "global"),
    ('{"global": {"core:datatype": "rf32_le"}}', [], "complex"),
    ('{"global": {"core:datatype": "ci8", "core:num_channels": 2}}', [], "num_channels"),
    ('{"global": {"core:datatype": "ci8", "core:sample_rate": 2e6}}', ["--rate", "1M"], "--rate"),
    ('{"global": {"core:datatype": "ci8"}}', ["--format", "cu8"], "--format")])
def test_metadata_that_cannot_be_right_is_refused(tmp_path, meta, options, words):
    (tmp_path / "a.sigmf-meta").write_text(meta)
    (tmp_path / "a.sigmf-data").touch()
    assert_refused(link("receive", "--file", tmp_path / "a.sigmf-meta", *options), words)


def noise(count, level):
    return level * np.random.default_rng(2).standard_normal(2 * count).view(complex)


def filtered_offset(x):
    spectrum = np.fft.fft(x * np.exp(2j * np.pi * 0.48 * np.arange(len(x))))
    return np.fft.ifft(spectrum * (np.fft.fftfreq(len(x)) > 0.36)) + noise(len(x), 0.02)


@pytest.mark.parametrize("spoil, words", [
    (lambda x: 0 * x, "every sample is zero"),
    (lambda x: noise(len(x), 1) + 3, "only noise"),
    (lambda x: np.clip((x[3000:20000] * 9).view("f4"), -1, 1).view("c8"), "clipping"),
    (lambda x: np.repeat(x, 3)[::2][:70_000] + noise(70_000, 0.02), "energy but no preamble"),
    (filtered_offset, "out of range"),
    (lambda x: x[:1100] + noise(1100, 0.02), "headers fail"),
    (lambda x: x + noise(len(x), 0.3), "payloads fail at an SNR of -1.")])
def test_when_nothing_arrives_the_receiver_says_why(samples, spoil, words):
    result = link("receive", "--file", "-", stdin=spoil(samples).astype("c8").tobytes())
    assert result.returncode == 1 and words in result.stderr.decode()
