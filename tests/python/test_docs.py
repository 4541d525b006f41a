# SPDX-License-Identifier: GPL-3.0-or-later
"""The manual's fenced snippets run, and its links lead somewhere. A page's Python snippets share
one namespace, and its shell snippets one folder."""
import re
import subprocess

import pytest
from gnuradio import phyfec  # noqa: F401 (loads the library that test_c links)
from support import ROOT, library_path

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def snippets(language):
    """install.md is left to tests/install, as its commands change the machine."""
    found = {page: re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)
             for page in PAGES if page.name != "install.md"}
    return [pytest.param(blocks, id=page.stem) for page, blocks in found.items() if blocks]


def run(command, folder):
    process = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600,
                             stdin=subprocess.DEVNULL)
    assert process.returncode == 0, process.stdout + process.stderr


@pytest.mark.parametrize("blocks", snippets("python"))
def test_python(blocks, tmp_path):
    run(["python3", "-c", "\n".join(blocks)], tmp_path)


@pytest.mark.parametrize("blocks", snippets("sh"))
def test_shell(blocks, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    run(["bash", "-e", "-o", "pipefail", "-c", "\n".join(blocks)], tmp_path)


@pytest.mark.parametrize("blocks", snippets("c"))
def test_c(blocks, tmp_path):
    library = library_path()
    for block in blocks:
        (tmp_path / "main.c").write_text(block)
        run(["cc", "-std=c11", "-Wall", "-Werror", "-I", ROOT / "include", "main.c", library],
            tmp_path)
        run(["./a.out"], tmp_path)


def test_links():
    linked = set()
    for page in PAGES:
        for target in re.findall(r"\]\(([^):#]+)(?:#[^)]*)?\)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
            linked |= {(page.parent / target).resolve()} if page.name == "README.md" else set()
    assert set(PAGES[1:]) <= linked
