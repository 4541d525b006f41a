# SPDX-License-Identifier: GPL-3.0-or-later
"""scripts/setup.sh on made-up systems: a copy of the scripts, and stand-ins for the tools."""
import shutil
import subprocess

import pytest
from support import ROOT


@pytest.fixture
def system(tmp_path):
    """Runs shell lines after setup.sh, in which `tools` are shell functions."""
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")

    def run(lines, **variables):
        script = f"set -euo pipefail; source scripts/setup.sh; {lines}"
        return subprocess.run(["bash", "-c", script], cwd=tmp_path, capture_output=True, text=True,
                              env={"PATH": "/usr/bin:/bin", **variables}, timeout=60)
    return run


def environment(folder, version="3.10.12.0"):
    (folder / "bin").mkdir(parents=True, exist_ok=True)
    tools = {"gnuradio-config-info": f'[ $1 = --prefix ] && echo {folder} || echo {version}',
             "cmake": 'if [ $1 = -S ]; then echo configured; touch $4/build.ninja '
                      '$4/CMakeCache.txt; fi',
             "ninja": "", "c++": "echo 14", "python3": "", "apt-get": "echo apt was called; exit 1"}
    for name, text in tools.items():
        (folder / "bin" / name).write_text(f"#!/bin/sh\n{text}\n")
        (folder / "bin" / name).chmod(0o755)
    return {"CONDA_PREFIX": str(folder), "PATH": f"{folder}/bin:/usr/bin:/bin"}


def assert_stops(process, *words):
    assert process.returncode == 2 and process.stderr.count("\n") == 1, process.stderr
    assert all(word in process.stderr for word in words), process.stderr


def apt(offers):
    return ('has_apt() { :; }; not_installed() { printf "%s\\n" "$@"; }; '
            'as_root() { echo "$*" >>commands; }; '
            f'offered() {{ case $1 in {offers} *) echo 3.10.9;; esac; }}; ')


def test_conda_gets_a_folder_of_its_own_and_no_apt(system, tmp_path):
    process = system("prepare; build_target all", **environment(tmp_path / "radio"))
    assert process.returncode == 0 and "apt" not in process.stderr, process.stderr
    assert [path.name for path in tmp_path.glob("build*")] == ["build-conda-radio"]


def test_a_folder_left_by_another_environment_is_built_afresh(system, tmp_path):
    first, second = environment(tmp_path / "a/radio"), environment(tmp_path / "b/radio")
    assert "configured" in system("build_target all", **first).stderr
    assert system("build_target all", **first).stderr == ""
    build = tmp_path / "build-conda-radio"
    (build / "python").mkdir()
    (build / "notes").touch()
    said = system("build_target all", **second).stderr
    assert "a/radio" in said and "afresh" in said and "configured" in said
    assert (build / "notes").exists() and not (build / "python").exists()


def test_an_unfit_environment_gets_one_message(system, tmp_path):
    assert_stops(system("prepare", **environment(tmp_path / "old", "3.8.5.0")), "3.10", "3.8.5.0")
    variables = environment(tmp_path / "thin")
    (tmp_path / "thin/bin/ninja").unlink()
    assert_stops(system("prepare", **variables), "lacks ninja", "environment.yml")


def test_an_unfit_system_gets_one_message(system):
    assert_stops(system("has_apt() { false; }; use_tools() { PATH=/absent; }; prepare"),
                 "GNU Radio", "no apt", "conda")
    assert_stops(system(apt("") + "as_root() { false; }; prepare"),
                 "sudo", "apt-get install build-essential")
    assert_stops(system(apt("gnuradio*) echo 3.8.2.0-14;;") + "prepare"), "3.10", "3.8.2")
    assert_stops(system(apt("pybind11-dev) ;;") + "prepare"), "does not offer pybind11-dev")


def test_an_optional_package_that_apt_lacks_is_passed_over(system, tmp_path):
    process = system(apt("python3-distributed) ;;") + 'install_missing "${packages[@]}"')
    commands = (tmp_path / "commands").read_text()
    assert process.returncode == 0 and "python3-zmq" in commands and "distributed" not in commands
