# SPDX-License-Identifier: GPL-3.0-or-later
"""The manual's fenced snippets run, and its links lead somewhere. A page's Python snippets share
one namespace and assert their results. Its shell snippets share one folder, and each is followed by
lines of its output, in which ... stands for anything."""
import re
import shlex
import shutil
import subprocess

import pytest
from gnuradio import phyfec  # noqa: F401 (loads the library that test_c links)
from gnuradio.phyfec.cli import make_parser
from support import ROOT, library_path

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/**/*.md"))]


def snippets(language, after=""):
    """install.md and the README are left to tests/install, as their commands change the machine."""
    found = {page: re.findall(rf"^```{language}\n(.*?)^```\n{after}", page.read_text(), re.S | re.M)
             for page in PAGES if page.name != "install.md" and page.parent.name != "reference"}
    return [pytest.param(blocks, id=page.stem) for page, blocks in found.items() if blocks]


def run(command, folder):
    process = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600,
                             stdin=subprocess.DEVNULL)
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


@pytest.mark.parametrize("blocks", snippets("python"))
def test_python(blocks, tmp_path):
    assert all("assert" in block for block in blocks)
    run(["python3", "-c", "\n".join(blocks)], tmp_path)


@pytest.mark.parametrize("blocks", snippets("sh", r"(?:```text\n(.*?)^```)?"))
def test_shell(blocks, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    for commands, shown in blocks:
        if "dask" in commands and not shutil.which("dask"):
            continue
        output = run(["bash", "-e", "-o", "pipefail", "-c", commands], tmp_path)
        assert shown, commands
        for line in shown.splitlines():
            assert re.search(".*".join(map(re.escape, line.split("..."))), output), output


@pytest.mark.parametrize("blocks", snippets("c"))
def test_c(blocks, tmp_path):
    library = library_path()
    for block in blocks:
        (tmp_path / "main.c").write_text(block)
        run(["cc", "-std=c11", "-Wall", "-Werror", "-I", ROOT / "include", "main.c", library],
            tmp_path)
        assert run(["./a.out"], tmp_path) == "ok\n"


def test_a_command_that_is_not_run_needs_a_radio_and_is_well_formed():
    for page in PAGES[1:]:
        text = page.read_text()
        assert not re.search(r"\n\n    (phyfec|scripts/|cmake|python)",
                             re.sub("(?s)```.*?```", "", text))
        for block in re.findall(r"^```sh radio\n(.*?)^```", text, re.S | re.M):
            assert re.search(r"needs? (a radio|radios)", text)
            for command in re.findall(r"phyfec (.*?)(?: \| .*)?$", block, re.M):
                make_parser().parse_args(shlex.split(command))


def anchors(page):
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", page.read_text(), re.M)}


def test_links_and_named_files():
    linked = set()
    for page in PAGES:
        prose = re.sub("(?s)```.*?```", "", page.read_text())
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
            path = (page.parent / target).resolve() if target else page
            assert path.exists() and (not anchor or anchor in anchors(path)), (page, target, anchor)
            linked |= {path} if page.name == "README.md" else set()
        for name in re.findall(r"`((?:examples|bench|tests|scripts)/[\w./-]+)", prose):
            assert (ROOT / name).exists(), (page, name)
    assert set(PAGES[1:]) <= linked


def test_the_reference_names_every_tag_and_key_of_the_blocks():
    reference = (ROOT / "docs/reference/blocks.md").read_text()
    keys = {key for path in ROOT.glob("lib/blocks/*")
            for key in re.findall(r'(?:mp\(|add\(meta, |listen\(\s*)"(\w+)"', path.read_text())}
    assert len(keys) > 40 and [key for key in keys if key not in reference] == []
