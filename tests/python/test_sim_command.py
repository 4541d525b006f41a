# SPDX-License-Identifier: GPL-3.0-or-later
"""`phyfec simulate`: its options, outputs and results file."""
import csv
import dataclasses
import json
import signal
import subprocess
import time
from xml.etree import ElementTree

import pytest
from gnuradio import phyfec
from gnuradio.phyfec.cli import main
from gnuradio.phyfec.sim import results_file
from support import assert_refused, phyfec_cli

CODE = "uncoded:payload=100"
TBCC = "tbcc: crc=8, payload=40"


@pytest.fixture
def simulate(capsys, tmp_path, monkeypatch):
    """Runs the command in this process, in an empty folder, and returns its JSON objects."""
    def run(*arguments):
        assert main(["simulate", "--json", *map(str, arguments)]) == 0
        return [json.loads(line) for line in capsys.readouterr().out.splitlines()]

    monkeypatch.chdir(tmp_path)
    return run


@pytest.fixture
def refused(capsys, simulate):
    def check(words, *arguments):
        try:
            status = main(["simulate", *map(str, arguments)])
        except SystemExit as stop:
            status = stop.code
        out, message = capsys.readouterr()
        assert (status, out, message.count("\n")) == (2, "", 1) and words in message, message

    return check


@pytest.mark.parametrize("words, levels", [
    ("2", [2]), ("-2", [-2]), ("-3:0:1.5", [-3, -1.5, 0]), ("0:0.3:0.1", [0, 0.1, 0.2, 0.3]),
    ("-1,2.5", [-1, 2.5]), ("1:3", [1, 2, 3]), ("3:1:-1", [3, 2, 1]),
    ("-.5,1:2:0.7", [-.5, 1, 1.7]), ("1 -2 3", [1, -2, 3]), ("1+2", [1, 2]),
    ("1 --esn0 -4", [1, -4]), ("2:2:1", [2])])
def test_levels_work_as_typed(simulate, words, levels):
    rows = simulate(CODE, "--frames", 1, "--esn0", *words.split())
    assert [row["esn0_db"] for row in rows] == levels


def test_a_point_ends_on_its_frames_or_its_errors(simulate):
    rows = simulate(CODE, TBCC, "--ebn0", "1,12", "--frames", 12345, "--errors", 77)
    assert [(row["code"], row["ebn0_db"]) for row in rows] == [
        (CODE, 1), (CODE, 12), (TBCC, 1), (TBCC, 12)]
    assert [row["block_errors"] for row in rows[::2]] == [77, 77]
    assert [row["frames"] for row in rows[1::2]] == [12345, 12345]
    assert all(sum(row["verdicts"].values()) == row["frames"] for row in rows)
    assert simulate(CODE, "--ebn0", 1, "--frames", "1e3")[0]["frames"] == 1000
    assert simulate(CODE, "--ebn0", 1)[0]["block_errors"] == 100
    row, = simulate(TBCC, "--ebn0", 0, "--errors", 5, "--count", "undetected")
    assert row["undetected"] == 5 < row["block_errors"]


def test_the_seed_alone_decides_the_counts(simulate):
    run = CODE, TBCC, "--ebn0", "3,8", "--frames", 30_000, "--errors", 500
    rows = simulate(*run)
    assert rows == simulate(*run, "--jobs", 2) == simulate(*run, "--jobs", 7, "--seed", 1)
    assert rows[0]["bit_errors"] != simulate(*run, "--seed", 2)[0]["bit_errors"]
    assert rows[3:] == simulate(TBCC, "--ebn0", 8, "--frames", 30_000, "--errors", 500)
    points = phyfec.simulate([CODE, TBCC], ebn0=[3, 8], frames=3e4, errors=500)
    assert rows == list(map(dataclasses.asdict, points))


def test_known_counts(simulate):
    """Results files can be resumed only so long as frames are drawn as they were."""
    counts = [simulate(CODE, "--frames", 1000, *words.split())[0]["bit_errors"] for words in (
        "--esn0 0", "--esn0 9 --modulation 16qam --channel rayleigh", "--erasure 0.1")]
    assert counts == [7944, 13938, 5199]


@pytest.mark.parametrize("words, arguments", [
    ("ebn0 or esn0", ""), ("ebn0 and esn0", "--ebn0 1 --esn0 1"), ("FIRST:LAST", "--ebn0 1:0.5:3"),
    ("FIRST:LAST", "--ebn0 0:1:0"), ("FIRST:LAST", "--ebn0 0:9:1e-9"), ("'nan'", "--ebn0 nan"),
    ("ebn0=1000", "--ebn0 1000"), ("erasure=2", "--erasure 2"), ("--frames", "--ebn0 1 --frames 0"),
    ("8psk", "--ebn0 1 --modulation 8psk"), ("erasure", "--channel erasure --ebn0 1"),
    ("--jobs", "--ebn0 1 --jobs 0"), (".svg", "--ebn0 1 --plot a.txt"),
    ("no/a.png", "--ebn0 1 --plot no/a.png"), ("no/a.json", "--ebn0 1 --results no/a.json"),
    ("destroy", "--ebn0 1 --results a --csv ./a"), ("'n'", "uncoded:n=1 --ebn0 1"),
    ("HOST:8786", "--ebn0 1 --scheduler=")])
def test_bad_options_get_one_line_before_the_run(refused, words, arguments):
    refused(words, CODE, *arguments.split())


def test_a_bad_code_gets_no_traceback():
    assert_refused(phyfec_cli("simulate", "turbo", "--esn0", "-3:0:0.5"), "turbo")


def test_table_csv_and_plots(simulate, capsys, tmp_path):
    (tmp_path / 'a "$b$", c.alist').write_text("3 1\n1 3\n1 1 1\n3\n1\n1\n1\n1 2 3\n")
    odd = 'ldpc:file="a ""$b$"", c.alist",iterations=3'
    assert main(["simulate", odd, TBCC, "--ebn0", "0,20", "--frames", "500", "--csv", "a.csv",
                 "--plot", "a.png", "--plot", "a.svg", "--results", "a.json", "--progress"]) == 0
    table, bar = capsys.readouterr()
    assert table.count("block error rate") == 2 and "0 (< 7.6e-03)" in table and "%|" in bar
    (tmp_path / 'a "$b$", c.alist').unlink()
    rows = simulate("--results", "a.json", "--plot", "later.svg")
    with open("a.csv", newline="") as stream:
        for line, row in zip(csv.DictReader(stream), rows, strict=True):
            assert line["code"] == row["code"] and float(line["ber_high"]) == row["ber_high"]
            assert int(line["ok"]) == row["verdicts"]["ok"]
    assert rows[0]["code"] == odd
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert ElementTree.parse("later.svg").getroot().tag.endswith("svg")
    assert simulate("--results", "a.json", "--frames", 600)[0]["frames"] == 600


def test_extending_gives_the_counts_of_one_run_and_repeats_no_frame(simulate, monkeypatch):
    run = CODE, "--ebn0", "5,9"
    for limits in ("--frames 1001 --errors 10", "--frames 5001 --errors 50", "--frames 20000"):
        expected = simulate(*run, *limits.split())
        assert simulate(*run, *limits.split(), "--results", "a.json", "--jobs", 2) == expected
    monkeypatch.setattr(phyfec.sim.run, "run_chunk", None)
    assert simulate(*run, "--frames", 20000, "--results", "a.json") == expected


def test_a_file_from_other_settings_is_refused_and_kept(simulate, refused, tmp_path, monkeypatch):
    matrix = tmp_path / "h.alist"
    matrix.write_text("3 1\n1 3\n1 1 1\n3\n1\n1\n1\n1 2 3\n")
    code, rest = "ldpc:file=h.alist", ("--frames", 10, "--results", "a.json")
    simulate(code, "--ebn0", 1, *rest)
    before = (tmp_path / "a.json").read_bytes()
    for words, change in (("seed 1, not 2", "--ebn0 1 --seed 2"), ("levels", "--ebn0 2"),
                          ("axis", "--esn0 1"), ("bpsk, not qpsk", "--ebn0 1 --modulation qpsk"),
                          ("rayleigh", "--ebn0 1 --channel rayleigh"), (CODE, CODE + " --ebn0 1")):
        refused(words, code, *change.split(), *rest)
    matrix.write_text("4 1\n1 4\n1 1 1 1\n4\n1\n1\n1\n1\n1 2 3 4\n")
    refused("matrix", code, "--ebn0", 1, *rest)
    monkeypatch.setattr(results_file, "library_version", lambda: "99.0.0")
    refused("not 99.0.0", *rest)
    assert (tmp_path / "a.json").read_bytes() == before


def test_a_damaged_file_is_refused_and_kept(simulate, refused, tmp_path):
    run, path = (CODE, "--ebn0", 1, "--frames", 10, "--results", "a.json"), tmp_path / "a.json"
    simulate(*run)
    good = path.read_bytes()
    newer = good.replace(b'"format_version": 2', b'"format_version": 3')
    for text in (good[:-20], good.replace(b'"frames": 10', b'"frames": 11', 1), b"[]", b"\xff",
                 b"[" * 100_000, b'{"format": 1}', newer):
        path.write_bytes(text)
        refused("version 3" if text == newer else "damaged", *run)
        assert path.read_bytes() == text


def test_interrupted_and_killed_runs_resume_to_the_same_counts(simulate, tmp_path):
    run, path = [CODE, "--ebn0", "8", "--frames", "9000000"], tmp_path / "a.json"
    reached = 0
    for stop, status in ((signal.SIGINT, 130), (signal.SIGKILL, -9)):
        with subprocess.Popen(["phyfec", "simulate", *run, "--jobs", "2", "--results", path],
                              stderr=subprocess.PIPE, preexec_fn=allow_interrupts) as process:
            while (seen := frames_in(path)) <= reached and process.poll() is None:
                time.sleep(0.005)
            process.send_signal(stop)
            assert process.wait() == status and b"Traceback" not in process.stderr.read()
        reached = frames_in(path)
        assert seen <= reached < 9_000_000
    assert simulate("--results", path, "--jobs", 1) == simulate(*run)


def allow_interrupts():
    """A shell starts its background jobs with SIGINT ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def frames_in(path):
    return sum(point.frames for point in phyfec.sim.load(path)) if path.exists() else 0
