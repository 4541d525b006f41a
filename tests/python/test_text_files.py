# SPDX-License-Identifier: GPL-3.0-or-later
"""Numbers as people save them, what they type, and results files that have been through others."""
import fcntl
import io
import json
import os
import re
import shutil
import subprocess

import numpy as np
import pytest
from gnuradio import phyfec
from gnuradio.phyfec.cli import main, recordings, saved_speeds
from gnuradio.phyfec.phyfec_python import _Numbers
from hypothesis import given, settings, strategies
from support import ROOT, assert_refused, phyfec_cli

REAL, BITS, WHOLE = range(3)
TANNER = ROOT / "examples/matrices/tanner_155_64.qc"


def read(kind, text, piece=1 << 20):
    reader, data = _Numbers(kind, 3), text.encode() if isinstance(text, str) else text
    parts = [reader.push(data[at:at + piece])
             for at in range(0, len(data), piece)] + [reader.push(b"")]
    return np.concatenate([part[0] for part in parts]).tolist(), parts[-1][2]


@pytest.mark.parametrize("kind, text, values", [
    (REAL, '"0,5","-1,2"', [0.5, -1.2]), (REAL, "0,5, -1,25", [0.5, -1.25]),
    (REAL, "5,-12,7\n5,12,3,", [5, -12, 7, 5, 12, 3]), (REAL, "5,12\n7,-3", [5, 12, 7, -3]),
    (REAL, "3\n1,5\n-0,25\n", [3, 1.5, -0.25]), (REAL, "1,500\t-2,000\n", [1.5, -2]),
    (REAL, "1.234,5;-2,0", [1234.5, -2]), (REAL, '"1,234.5",2.5,"-1,000"', [1234.5, 2.5, -1000]),
    (REAL, "1'234.5;1\u202f000.0", [1234.5, 1000]), (REAL, "\u20131.5 \uff12e0", [-1.5, 2]),
    (REAL, "\u20131.5 2".encode("cp1252"), [-1.5, 2]), (REAL, "1,50E+02;-2,00E-01", [150, -0.2]),
    (REAL, ",llr\n0,-5\n1,12\n", [-5, 12]), (REAL, ",0,1\n0,-.5,1\n1,2,3\n", [-0.5, 1, 2, 3]),
    (REAL, '"","x"\n"1",0.5\n"2",-1\n', [0.5, -1]), (REAL, ";a;b\n0;1,5;2,5\n", [1.5, 2.5]),
    (REAL, "5G capture\n2024-01-05\nn=648, k=324\n=====\nsep=;\n1;2", [1, 2]),
    (REAL, "x = np.array([0.5, -1,\n  2], dtype=float32)", [0.5, -1, 2]),
    (REAL, ";1;2;\n;3;4;\n;;;\n", [1, 2, 3, 4]), (REAL, "1.\n2\n3\n\n4\n5\n6", [1, 2, 3, 4, 5, 6]),
    (REAL, "/* a */ 1, -inf // b\n1e-400 0.1234567890123456789",
     [1, -np.inf, 0, 0.1234567890123456789]),
    (BITS, "1,00;0,00\n", [1, 0]), (BITS, "1,0\n0,1", [1, 0, 0, 1]), (BITS, "1,00\n0,00", [1, 0]),
    (BITS, "Frame 2 of 3\n'01' 1\n", [0, 1, 1]), (BITS, ",bit\n0,1\n1,1\n2,0", [1, 1, 0]),
    (WHOLE, "802.11n\n4,00;2,00;-1,00", [4, 2, -1]), (WHOLE, '"1,944",972\n7,3', [1944, 972, 7, 3]),
    (WHOLE, "1\u00a0944;972", [1944, 972]),
    (WHOLE, "n, k = [648, 324]\n67,151,234", [67, 151, 234])])
def test_what_has_one_reading(kind, text, values):
    assert read(kind, text) == read(kind, text, 1) == (values, "")


@pytest.mark.parametrize("kind, text, before, line, word", [
    (REAL, "1;;-1\n", 0, 1, "missing"), (REAL, "1\t\t-1", 0, 1, "missing"),
    (REAL, ",1,-1\n-1,1,1", 0, 1, "missing"), (REAL, "2,1,-1\n,1,1", 3, 2, "missing"),
    (REAL, "2,-1,\n-1,1,1", 2, 1, "missing"), (REAL, '.5\n""\n2', 1, 2, "missing"),
    (REAL, ".5\n2\n\n3", 2, 3, "missing"), (BITS, "1;;0", 0, 1, "missing"),
    (REAL, "5,12", 0, 1, "two readings"), (REAL, "1 234,5;2,5", 0, 1, "two readings"),
    (REAL, "0,5;1\n0.5;1", 2, 2, "otherwise"), (REAL, "llr = 0.5\n1", 0, 1, "title or data"),
    (BITS, "bits = 1011\n0110", 0, 1, "title or data"),
    (REAL, "0,1,2\n.5,1,2", 0, 1, "title or data"),
    (REAL, "0\n-0.5\n1.5", 0, 1, "column's name"), (REAL, "n/a\n1", 0, 1, "'n/a'"),
    (REAL, "0,.5\n1,.5\n2,.5\n3,.5", 0, 1, "counts the rows"), (REAL, "?0.5\n1", 0, 1, "'?0.5'"),
    (REAL, "2 50%", 0, 1, "'50%'"), (REAL, "1/2 3", 0, 1, "'1/2'"),
    (BITS, "1 0 2", 0, 1, "not a bit"),
    (BITS, "a,b,c\n,0,1\n0,1,1", 0, 2, "title or data"),
    (REAL, "only words", 0, 1, "no line of numbers"), (WHOLE, "H: 1 0 1\n0 1 1", 0, 1, "'H:'")])
def test_what_has_two_or_none_is_refused_before_a_wrong_value(kind, text, before, line, word):
    values, failure = read(kind, text)
    assert len(values) == before and failure.startswith(f"line {line}: ") and word in failure


@pytest.mark.parametrize("between", [" ", ",", ", ", ";", "\t"])
def test_one_long_line(between):
    values = np.random.default_rng(1).standard_normal(30_000).round(3).tolist()
    assert read(REAL, between.join(map(str, values))) == (values, "")
    assert read(BITS, "10" * 100_000) == ([1, 0] * 100_000, "")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(TANNER, "t.qc")
    return tmp_path


def test_what_people_type(folder, monkeypatch):
    assert str(phyfec.Code("\ufeffwifi-ldpc:\u00a0n=648\u200b,\u00a0rate=1/2\u00a0")) == (
        "wifi-ldpc:n=648,rate=1/2")
    assert_refused(phyfec_cli("info", "wifi-ldpc:n=6\u00a048,\x1b[2J"), "6\\xa048")
    monkeypatch.setenv("HOME", str(folder))
    shutil.copy(TANNER, name := os.fsdecode(b"caf\xe9.qc"))
    for command in (["info"], ["design", "--trials", "9", "-o", "w"],
                    ["simulate", "--ebn0", "1", "--frames", "9", "--results", "r", "--csv", "c",
                     "--plot", "p.svg"]):
        assert phyfec_cli(*command, f"ldpc:file=~/{name}").returncode == 0
    run = ["simulate", "uncoded:payload=8", "--frames", "1", "--ebn0"]
    assert b"write -4:4:1" in phyfec_cli(*run, "-4:1:4").stderr
    assert_refused(phyfec_cli(*run, "0:0.5:3"), "write 0:3:0.5")
    assert not phyfec_cli(*run, "-4:4:1,0:1:0.25,3:-3:-1").stderr


def test_a_results_file_keeps_its_design_and_resumes_however_it_is_named(folder):
    def counts(code, frames, results=None):
        return phyfec.simulate(code, ebn0=code and 1, frames=frames,
                               results=results)[0].block_errors

    code = "ldpc:file=t.qc,words=w,guard=known"
    main(["design", "ldpc:file=t.qc", "--trials", "300", "-o", "w"])
    wanted = counts(code, 2000)
    (folder / "r").touch()
    counts(code, 200, "r")
    stored = json.loads((folder / "r").read_text(), parse_int=float,
                        parse_float=lambda text: int(float(text)))
    (folder / "r").write_text(json.dumps(stored, indent=2, sort_keys=True), "utf-8-sig")
    (folder / "other.qc").write_bytes(TANNER.read_bytes().replace(b"\n", b"\r\n"))
    counts(f"LDPC:guard=known,iterations=0x32,words={folder}/w,file=other.qc", 400, "r")
    main(["design", "ldpc:file=t.qc", "--trials", "1", "--seed", "9", "-o", "w"])
    with pytest.raises(ValueError, match="design file"):
        counts(code, 2000, "r")
    assert counts(None, 2000, "r") == wanted


def test_a_second_run_is_refused(folder):
    run = ["simulate", "uncoded:payload=8", "--ebn0", "1", "--frames", "1e12", "--results", "r"]
    with subprocess.Popen(["phyfec", *run]) as first:
        while not os.path.exists("r"):
            assert first.poll() is None
        assert_refused(phyfec_cli(*run), "in use")
        assert phyfec_cli("simulate", "--results", "r").returncode == 0
        first.kill()
    with open(".r.lock") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)


def test_text_from_a_results_file_stays_text(folder):
    point, = phyfec.simulate("uncoded:payload=8", ebn0=1, frames=9)
    point = type(point)(**vars(point) | {"code": "=cmd|\x1b[2J$\\x$" + "long" * 999})
    phyfec.sim.write_csv([point], "c")
    phyfec.sim.plot([point], "p.svg")
    assert "\"'=cmd|\\x1b[2J" in (folder / "c").read_text()
    assert (folder / "p.svg").read_text().count("long") < 100


def npy_file():
    np.save(file := io.BytesIO(), np.ones((3, 4), order="F"))
    return file.getvalue()


READERS = {
    "sigmf-meta": (b'{"global": {"core:datatype": "ci16_le", "core:sample_rate": 1e6,'
                   b' "core:dataset": "a"},'
                   b' "captures": [{"core:header_bytes": 4, "core:frequency": 1e9}]}',
                   lambda path: recordings.to_read(path, None, None)),
    "npy": (npy_file(), lambda path: main(["decode", "uncoded:payload=4", path, "--input", "npy",
                                           "-o", os.devnull])),
    "results": ((ROOT / "tests/released/results.json").read_bytes(), phyfec.sim.load),
    "speeds": ((ROOT / "tests/released/speeds.json").read_bytes(), saved_speeds.read)}
WORDS = [b"null", b"[]", b"{}", b"-1", b"1e999", b'"x"', b"true", b"0", b"NaN", b"0.5", b"[1]",
         b'"\\ud800"', b'"\\u0000"', b"9" * 400, b"[" * 2000, b"(0,)", b"'O'", b"'>c8'"]


@pytest.mark.parametrize("kind", READERS)
@settings(max_examples=int(os.environ.get("PHYFEC_EXAMPLES", 100)), deadline=None, derandomize=True)
@given(strategies.data())
def test_damaged_json_and_npy_are_read_or_refused(tmp_path_factory, kind, data):
    path = tmp_path_factory.getbasetemp() / f"damaged.{kind}"
    contents, reader = READERS[kind]
    for _ in range(data.draw(strategies.integers(1, 3))):
        values = re.finditer(rb"""(?<=: )(\(.*?\)|\[.*?\]|[^,}{]+)""", contents)
        spans = strategies.tuples(strategies.integers(0, len(contents)), strategies.integers(0, 12))
        at, cut = data.draw(strategies.sampled_from([(0, 0)] + [(v.start(), len(v[0]))
                                                                for v in values]) | spans)
        other = data.draw(strategies.sampled_from(WORDS) | strategies.binary(max_size=3))
        contents = contents[:at] + other + contents[at + cut:]
    path.write_bytes(contents)
    try:
        reader(str(path))
    except ValueError as error:
        assert path.name in str(error)
