# SPDX-License-Identifier: GPL-3.0-or-later
"""No command loses a file. Every output option is found from the parser, and must have a case."""
import argparse
import os
import resource
import shlex
import stat
import subprocess
import time

import numpy as np
import pytest
from gnuradio import phyfec
from gnuradio.phyfec import outputs
from gnuradio.phyfec.cli import main, make_parser, paths
from support import ROOT, assert_refused, phyfec_cli

CODE = "ldpc:file=t.qc"
EARLIER = b"# Written by `phyfec design`, or by anyone\n" * 3
SIMULATE = f"simulate {CODE} --ebn0 0:3:0.25 --frames"
# An option: its output, an input, a short run, and a run that lasts. `in` never ends in the second.
CASES = {
    "encode --output": ("o", "t.qc", f"encode {CODE} --format packed {{}}", ["in", "-"]),
    "decode --output": ("o", "t.qc", f"decode {CODE} --input int8 {{}}", ["in", "-"]),
    "design --output": ("o", "t.qc", f"design {CODE} --trials {{}}", ["99", "1e9"]),
    "bench --save": ("o", "t.qc", f"bench {CODE} --esn0 0 --seconds {{}}", ["0", "999"]),
    "simulate --csv": ("o", "t.qc", SIMULATE + " {}", ["9", "1e9"]),
    "simulate --plot": ("o.png", "t.qc", SIMULATE + " {}", ["9", "1e9"]),
    "simulate --results": ("o", "t.qc", SIMULATE + " {}", ["9", "1e9"]),
    "link loopback --output": ("o", "in", "link loopback {}", ["in", "-"]),
    "link send --file": ("o", "in", "link send in --repeat {}", ["1", "1e6"]),
    "link receive --output": ("o", "air", "link receive --file {}", ["air", "-"]),
    "link receive --record": ("o.sigmf-data", "air", "link receive --file {}", ["air", "-"]),
    **{f"listen {standard} --{option}": (name, "in", f"listen {standard} --rate 20M {{}}",
                                         ["in", "-"])
       for standard in ("lte", "nr", "wifi")
       for option, name in (("pcap", "o"), ("record", "o.sigmf-data"))}}


def options(parser, words=()):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, each in action.choices.items():
                yield from options(each, (*words, name))
        else:
            yield " ".join([*words, *action.option_strings[-1:]]), action


def test_every_option_that_names_a_file_is_marked_and_every_output_has_a_case():
    found = {name for name, action in options(make_parser())
             if isinstance(action.type, type) and issubclass(action.type, paths.Output)}
    assert found == set(CASES)
    for name, action in options(make_parser()):
        if action.metavar in ("FILE", "IN", "OUT", "IQ", "CAPTURE", "CODE"):
            assert issubclass(action.type, (paths.Input, paths.Output)), name


@pytest.fixture(scope="module")
def inputs():
    data = np.random.default_rng(1).bytes(155 * 64)
    return {"t.qc": (ROOT / "examples/matrices/tanner_155_64.qc").read_bytes(), "in": data,
            "air": phyfec_cli("link", "send", "--file", "-", stdin=data).stdout}


@pytest.fixture
def folder(tmp_path, monkeypatch, inputs):
    monkeypatch.chdir(tmp_path)
    for name, data in inputs.items():
        (tmp_path / name).write_bytes(data)
    return tmp_path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.suffix != ".lock"}


def is_at_work(process):
    """It has loaded, and has used a while or is waiting for its input."""
    with open(f"/proc/{process.pid}/stat") as status, open(f"/proc/{process.pid}/wchan") as waiting:
        ticks = sum(map(int, status.read().split()[13:15]))
        return ticks > 90 or "pipe" in waiting.read() or (
            ticks > 20 and len(os.listdir(f"/proc/{process.pid}/task")) > 4)


@pytest.mark.parametrize("option", CASES)
def test_a_clash_a_full_disk_and_a_kill(option, folder, capfd):
    output, source, command, lengths = CASES[option]
    short, long = (shlex.split(command.format(each)) + option.split()[-1:] for each in lengths)
    if "results" in option:
        assert main([*short, output]) == 0
        short[-2] = "99"
    else:
        (folder / output).write_bytes(EARLIER)
    before = contents(folder)
    for link in os.link, os.symlink:
        link(source, "clash" + output)
        assert main([*short, "clash" + output]) == 2 and "destroy" in capfd.readouterr().err
        os.unlink("clash" + output)

    room = 16 if "link" not in option else 9900 if "--output" in option else 20_000  # it copies
    assert_refused(phyfec_cli(*short, output, preexec_fn=lambda: resource.setrlimit(
        resource.RLIMIT_FSIZE, (room, room))), "too large")
    assert contents(folder) == before

    with subprocess.Popen(["phyfec", *long, output], stdin=subprocess.PIPE,
                          stdout=subprocess.DEVNULL) as process:
        process.stdin.write(before[source if source == "air" else "in"][:60_000])
        process.stdin.flush()
        deadline = time.monotonic() + 3
        while not is_at_work(process) and time.monotonic() < deadline:
            time.sleep(0.02)
        assert process.poll() is None
        process.kill()
    after = contents(folder)
    if "results" in option:
        assert phyfec.sim.load(output) and after.pop(output) and before.pop(output)
    assert after == before


def test_a_file_keeps_its_mode_and_its_links_and_a_read_only_one_is_respected(folder):
    (folder / "real").write_bytes(b"old")
    os.chmod("real", 0o640)
    os.symlink("real", "link")
    outputs.write("link", b"new")
    assert os.path.islink("link") and stat.S_IMODE(os.stat("real").st_mode) == 0o640
    os.chmod("real", 0o440)
    assert_refused(phyfec_cli(*shlex.split(SIMULATE), "1e9", "--csv", "real"), "read-only")
    assert (folder / "real").read_bytes() == b"new"


def test_outputs_clash_with_each_other_and_with_standard_streams(folder):
    before = contents(folder)
    for command in (f"{SIMULATE} 9 --csv a.png --plot ./a.png", f"encode {CODE} -o in < in",
                    f"encode {CODE} --format packed in >> in", f"info {CODE} >> t.qc",
                    "encode polar:n=8,payload=4,crc=none,frozen=f in -o f"):
        (folder / "f").write_text("0 1 2 4")
        assert_refused(subprocess.run(f"phyfec {command}", shell=True, capture_output=True),
                       "destroy")
    assert contents(folder) == before | {"f": b"0 1 2 4"}


@pytest.mark.parametrize("command", ["codes > /dev/full", "codes >&-", "--help > /dev/full",
                                     f"encode {CODE} --format packed in > /dev/full",
                                     f"encode {CODE} <&-"])
def test_a_full_or_closed_standard_stream(folder, command):
    buffered = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    assert_refused(subprocess.run(f"phyfec {command}", shell=True, capture_output=True,
                                  env=buffered),
                   "standard")
    assert subprocess.run("phyfec info nothing 2> /dev/full", shell=True).returncode == 2


def test_bad_input_leaves_an_earlier_output_and_gives_a_new_one_its_whole_frames(folder):
    (folder / "cut").write_bytes(bytes(8) + b"1")
    (folder / "old").write_bytes(EARLIER)
    for name in "old", "new":
        assert main(["encode", CODE, "cut", "--format", "packed", "-o", name]) == 2
    assert (folder / "old").read_bytes() == EARLIER and (folder / "new").read_bytes() == bytes(20)
