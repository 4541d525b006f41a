# SPDX-License-Identifier: GPL-3.0-or-later
"""What was built against a release, or stored with it, works with today's library."""
import pickle
import re
import shutil
import subprocess

import pytest
from gnuradio import phyfec
from support import ROOT, library_path, phyfec_cli

RELEASE = "8b82a55"
SAMPLES = ROOT / "tests/released"
PRINTED = (SAMPLES / "program.txt").read_text()  # by the release's own library


@pytest.fixture(scope="module")
def released_headers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    if not shutil.which("git") or subprocess.run(
            ["git", "archive", "-o", folder / "tar", RELEASE, "include"], cwd=ROOT).returncode:
        pytest.skip(f"the history with {RELEASE} is absent")
    shutil.unpack_archive(folder / "tar", folder, "tar")
    return folder / "include"


def output_of(source, headers, folder):
    subprocess.run(["cc", "-I", headers, source, library_path()], cwd=folder, check=True)
    return subprocess.run(["./a.out"], cwd=folder, check=True, capture_output=True,
                          text=True).stdout


def declarations(headers):
    text = "".join(path.read_text() for path in sorted(headers.glob("phyfec/*.h")))
    return re.sub(r"/\*.*?\*/", "", text, flags=re.S)


def functions(headers):
    text = declarations(headers)
    return (set(re.findall(r"\b(phyfec_\w+)\(", text))
            - set(re.findall(r"(?:static inline|typedef) [^;(]*?(phyfec_\w+)\(", text)))


def test_a_program_built_with_the_released_headers_runs(released_headers, tmp_path):
    assert output_of(SAMPLES / "program.c", released_headers, tmp_path) == PRINTED


def test_no_released_struct_or_constant_has_changed(released_headers, tmp_path):
    text = declarations(released_headers)
    values = [f"sizeof({name})" for name in re.findall(r"^\} (phyfec_\w+);", text, re.M)]
    for members, name in re.findall(r"typedef struct \{([^}]*)\} (\w+);", text):
        plain = re.sub(r"\(.*?;", "", members, flags=re.S)
        values += [f"offsetof({name}, {m})" for m in re.findall(r"(\w+)(?:\[\w+\])?[,;]", plain)]
    for members in re.findall(r"typedef enum \{([^}]*)\}", text):
        values += re.findall(r"PHYFEC_\w+", members)
    values += re.findall(r"#define (PHYFEC_\w*MAX\w*) ", text)
    (tmp_path / "layout.c").write_text(
        "".join(f"#include <phyfec/{path.name}>\n" for path in released_headers.glob("phyfec/*.h"))
        + "#include <stdio.h>\nint main(void) {"
        + "".join(f'printf("{value} %ld\\n", (long)({value}));' for value in values) + "}")
    assert len(values) > 200
    assert (output_of("layout.c", ROOT / "include", tmp_path)
            == output_of("layout.c", released_headers, tmp_path).replace(
                "PHYFEC_ISA_COUNT 3", "PHYFEC_ISA_COUNT 4"))  # AVX-512 was added at the end


def test_every_function_is_exported_under_its_release(released_headers):
    listed = subprocess.check_output(["nm", "-D", "--defined-only", library_path()], text=True)
    versions = dict(re.findall(r" T (\w+)@@(\S+)", listed))
    assert set(versions) == functions(ROOT / "include")
    first = {name for name in versions if versions[name] == "PHYFEC_1.0"}
    assert first == functions(released_headers)


def test_a_released_results_file_opens_whole_and_goes_on(tmp_path):
    path = shutil.copy(SAMPLES / "results.json", tmp_path)
    run = {"ebn0": [1, 2], "results": path, "seed": 5}
    stored = phyfec.sim.load(path)
    assert [point.frames for point in stored] == [300, 300]
    assert phyfec.simulate("tbcc:payload=40", frames=300, **run) == stored
    with pytest.warns(UserWarning, match="1.0.0"):
        more = phyfec.simulate("tbcc:payload=40", frames=600, **run)
    assert all(new.frames == 600 and new.block_errors > old.block_errors
               for new, old in zip(more, stored))


def test_a_results_file_of_version_2_brings_its_own_design_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(SAMPLES / "results_2.json", "r.json")
    stored, = phyfec.sim.load("r.json")
    assert (stored.frames, stored.block_errors) == (300, 40)
    shutil.copy(SAMPLES / "design.words", ".")
    code = "wifi-ldpc:n=648,rate=1/2,guard=known,words=design.words"
    assert phyfec.simulate(code, ebn0=[1.5], frames=300, seed=5, results="r.json") == [stored]


def test_saved_speeds_of_version_1_open():
    shown = phyfec_cli("bench", "--seconds", "0", "--against", SAMPLES / "speeds.json").stdout
    assert b"Against gr-phyfec 1.1.0" in shown and b"as saved" in shown


def test_a_released_design_file_opens():
    code = phyfec.Code(f"wifi-ldpc:n=648,rate=1/2,guard=known,words={SAMPLES / 'design.words'}")
    assert code.details["known_at"].startswith("81+93+87+99")


def test_a_released_pickle_loads():
    stored = (b"\x80\x02cgnuradio.phyfec.phyfec_python\nCode\nq\x00)\x81q\x01"
              b"X\x0f\x00\x00\x00tbcc:payload=40q\x02b.")
    assert pickle.loads(stored).coded_bits == 120
