# SPDX-License-Identifier: GPL-3.0-or-later
"""`demo`, `codes`, `info`, `encode`, `decode` and `bench`."""
import json
import os
import subprocess

import numpy as np
import pytest
from gnuradio import phyfec
from gnuradio.phyfec.cli import main
from support import ROOT, assert_refused, bpsk, phyfec_cli, random_bits

DESCRIPTION = "nr-sch:tbs=44,rate=0.3,g=200,qm=2"
CODE = phyfec.Code(DESCRIPTION)
PAYLOAD = random_bits(CODE, 3)
CODED = CODE.encode(PAYLOAD)
SOFT = bpsk(CODED, 3)


@pytest.fixture
def run(tmp_path, capsys):
    """Runs a command in this process on a file's contents: (status, output, messages)."""
    def call(command, data, *options):
        (tmp_path / "in").write_bytes(data)
        (tmp_path / "out").write_bytes(b"")
        status = main([command, DESCRIPTION, *options, str(tmp_path / "in"), "-o",
                       str(tmp_path / "out")])
        return status, (tmp_path / "out").read_bytes(), capsys.readouterr().err
    return call


def table(values, separator=" ", end="\n", form="{:.3f}"):
    return "".join(separator.join(map(form.format, row)) + end for row in values)


def test_demo(tmp_path):
    process = phyfec_cli("demo", ROOT / "LICENSE")
    assert process.returncode == 0 and b"intact" in process.stdout and b"290 ok" in process.stdout
    (tmp_path / "empty").touch()
    for code in "wifi-ldpc:n=648,rate=2/3", "conv:payload=8":  # neither fills VOLK's last vector
        assert phyfec_cli("demo", tmp_path / "empty", "--code", code, "--esn0", 9).returncode == 0
    assert phyfec_cli("demo", tmp_path / "empty").returncode == 0
    process = phyfec_cli("demo", ROOT / "LICENSE", "--esn0", "-4")
    assert process.returncode == 1 and b"damaged" in process.stdout
    assert_refused(phyfec_cli("demo", tmp_path / "missing"), "missing")


def test_codes_and_info():
    listing = phyfec_cli("codes").stdout.decode()
    for family in phyfec.families().values():
        assert family.name in listing and all(key.name in listing for key in family.keys)
    facts = json.loads(phyfec_cli("info", DESCRIPTION, "--json",
                                  env=os.environ | {"PHYFEC_ISA": "generic"}).stdout)
    assert (facts["payload_bits"], facts["coded_bits"], facts["isa"]) == (44, 200, "generic")


def test_bad_usage_gets_one_line():
    assert_refused(phyfec_cli("info", "wifi-ldpc:n=648,rate=1/3"), "rate=1/3")
    assert_refused(phyfec_cli("info", "wifi-ldpc:n=\udcff" + "é" * 80), "n=")
    assert_refused(phyfec_cli("decode"), "CODE")
    assert_refused(phyfec_cli(), "COMMAND")
    assert_refused(phyfec_cli("info", DESCRIPTION, env=os.environ | {"PHYFEC_ISA": "mmx"}),
                   "PHYFEC_ISA=mmx")


@pytest.mark.parametrize("isa", ["avx2", "avx512", "neon"])
def test_a_forced_set_runs_or_is_refused_in_one_line(isa):
    with open("/proc/cpuinfo") as facts:
        present = {"avx512": "avx512vbmi", "neon": "asimd"}.get(isa, isa) in facts.read().split()
    run = phyfec_cli("bench", "nr-ldpc:bg=2,z=128", "--esn0", "0", "--seconds", "0",
                     env=os.environ | {"PHYFEC_ISA": isa})
    if present:
        assert run.returncode == 0 and isa.encode() in run.stdout
    else:
        assert_refused(run, f"PHYFEC_ISA={isa} cannot run")


def test_pipes():
    assert phyfec_cli("encode", DESCRIPTION, stdin=PAYLOAD.tobytes()).stdout == CODED.tobytes()
    process = phyfec_cli("decode", DESCRIPTION, "--json", stdin=SOFT.tobytes() + bytes(800))
    frames = [json.loads(line) for line in process.stdout.splitlines()]
    assert process.returncode == 1 and b"1 of 4 frames rejected" in process.stderr
    assert [(f["accepted"], f["verdict"]) for f in frames] == [(True, "ok")] * 3 + [(False,
                                                                                     "no_signal")]
    assert frames[0]["payload"] == "".join(map(str, PAYLOAD[0]))


def test_a_live_pipe_is_served_frame_by_frame():
    with subprocess.Popen(["phyfec", "decode", DESCRIPTION], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as process:
        for soft, payload in zip(SOFT, PAYLOAD):
            process.stdin.write(soft.tobytes())
            process.stdin.flush()
            assert process.stdout.read(44) == payload.tobytes()


def test_packed_bits(run):
    packed = np.packbits(PAYLOAD).tobytes()  # 132 bits and four of padding
    assert run("encode", packed, "--format", "packed")[:2] == (0, np.packbits(CODED).tobytes())
    assert run("decode", SOFT.tobytes(), "--format", "packed")[:2] == (0, packed)


@pytest.mark.parametrize("command, data, options, kept, words", [
    ("encode", PAYLOAD.tobytes()[:-1], [], CODED[:2], "mid-frame: 43 of 44 bits"),
    ("encode", PAYLOAD.tobytes()[:50] + b"1", [], CODED[:1], "byte 50 is 49"),
    ("decode", SOFT.tobytes()[:-4], [], PAYLOAD[:2], "mid-frame: 199 of 200"),
    ("decode", SOFT.tobytes() + b"x", [], PAYLOAD, "1 bytes into a float32"),
    ("decode", (table(SOFT) + "0.5 oops\n").encode(), ["--input", "text"], PAYLOAD,
     "line 4: 'oops'"),
    ("decode", table(SOFT).encode(), [], PAYLOAD[:0], "--input text"),
    ("decode", SOFT.tobytes(), ["--input", "npy"], PAYLOAD[:0], ".npy"),
    ("decode", SOFT.tobytes(), ["--input", "text"], PAYLOAD[:0], "number")],
    ids=range(8))
def test_whole_frames_before_a_fault_are_written(run, command, data, options, kept, words):
    status, output, message = run(command, data, *options)
    assert (status, output, message.count("\n")) == (2, kept.tobytes(), 1) and words in message


def test_the_sign_is_suggested(run):
    status, _, message = run("decode", (-SOFT).tobytes())
    assert status == 1 and "try --positive-is-zero" in message
    full_scale = np.where(CODED, -128, 127).astype(np.int8).tobytes()
    assert run("decode", full_scale, "--input", "int8",
               "--positive-is-zero")[:2] == (0, PAYLOAD.tobytes())


@pytest.mark.parametrize("array", [SOFT, SOFT.astype(">f8"), SOFT.reshape(-1, 1),
                                   np.asfortranarray(SOFT),
                                   (20 * SOFT).astype(np.int8)], ids=range(5))
def test_npy(run, tmp_path, array):
    np.save(tmp_path / "soft.npy", array)
    data = (tmp_path / "soft.npy").read_bytes()
    assert run("decode", data, "--input", "npy")[:2] == (0, PAYLOAD.tobytes())
    assert run("decode", data[:-8], "--input", "npy")[0] == 2


def saved_forms(values, form):
    plain = table(values, form=form)
    return [plain.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be",
                                                    "utf-32")] + [
        text.encode("cp1252") for text in (
            plain.strip(), table(values, ",", "\r\n", form), table(values, "; ", "\r", form),
            table(values, "\t", "\n\n", form), table(values.reshape(-1, 1), form=form),
            "Run 3 at 20 °C\n# 2 dB\n" + plain + "% end\n", str(values.tolist()),
            table(values, ",", form=f'"{form}"'), table(values, form="{:.18e}"),
            "#" + "1 " * 100000 + "\n" + plain.replace(" ", " " * 1000))]


def test_text_as_people_save_it(run):
    for data in saved_forms(PAYLOAD, "{:d}") + [table(PAYLOAD, "", form="{:d}").encode()]:
        assert run("encode", data, "--format",
                   "text")[:2] == (0, table(CODED, "", form="{:d}").encode())
    decimal_commas = [table(values, ";").replace(".", ",").encode()
                      for values in (SOFT, SOFT.reshape(-1, 1))]
    for data in saved_forms(SOFT, "{:.3f}") + decimal_commas:
        assert run("decode", data, "--input", "text")[:2] == (0, PAYLOAD.tobytes()), data[:60]


@pytest.mark.parametrize("cell", ["n/a", "#DIV/0!", "about 1", "(1.0)", "1.0-"])
def test_a_damaged_first_cell_is_not_taken_for_a_title(run, cell):
    for command, values, option in (("encode", PAYLOAD, "--format"), ("decode", SOFT, "--input")):
        damaged = cell + "," + table(values, ",").split(",", 1)[1]
        status, output, message = run(command, damaged.encode(), option, "text")
        assert (status, output) == (2, b"") and f"line 1: '{cell.split()[0]}'" in message


def test_the_input_is_not_overwritten(tmp_path):
    (tmp_path / "bits").write_bytes(PAYLOAD.tobytes())
    assert_refused(phyfec_cli("encode", DESCRIPTION, tmp_path / "bits", "-o", tmp_path / "bits"),
                   "input")
    assert (tmp_path / "bits").read_bytes() == PAYLOAD.tobytes()


def test_bench_reports_each_figure():
    process = phyfec_cli("bench", DESCRIPTION, "--esn0", "-30", "--seconds", "0.05", "--json")
    row = json.loads(process.stdout)
    assert row["block_error_rate"] == 1 and row["isa"] == CODE.isa
    assert row.keys() >= {"mbps", "float32_mbps", "encode_mbps", "latency_median_us",
                          "latency_p99_us"}


def test_bench_compares_with_saved_figures(tmp_path):
    path = tmp_path / "speeds.json"
    quick = "bench", "--seconds", "0", "--json"
    first = json.loads(phyfec_cli(*quick, DESCRIPTION, "--esn0", "1.25", "--save", path).stdout)
    again = json.loads(phyfec_cli(*quick, "--against", path).stdout)
    assert again["against"] == first and (again["code"], again["esn0_db"]) == (first["code"], 1.25)
    assert again["ratios"]["mbps"] == again["mbps"] / first["mbps"]
    other = phyfec_cli(*quick, "--esn0", "2", "--against", path)
    assert "ratios" not in json.loads(other.stdout) and b"no figures" in other.stderr

    whole = path.read_text()
    for text, cause in ((whole[:-9], "damaged"),
                        (whole.replace('"mbps": ', '"mbps": -'), "damaged"),
                        (whole.replace('version": 1', 'version": 2'), "format version 2"),
                        (" " * (5 << 20), "too large")):
        path.write_text(text)
        assert_refused(phyfec_cli(*quick, "--against", path), cause)
