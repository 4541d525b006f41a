# SPDX-License-Identifier: GPL-3.0-or-later
"""Rules of the source tree that no compiler checks."""
import re

from gnuradio import phyfec
from support import ROOT

# A folder may include its own headers and those of earlier rows.
LAYERS = [["base", "simd"], ["text"], ["ldpc", "polar", "conv", "turbo"],
          ["guard", "polar_chain", "mapping"],
          ["wifi", "lte", "nr"], ["keys"], ["code"], ["families"], ["stages"], ["harq"],
          ["sim"], ["radio"]]
ROW = {folder: row for row, folders in enumerate(LAYERS) for folder in folders}
PUBLIC = {"base": "api crc error isa result soft", "text": "numbers", "polar": "polar",
          "guard": "design",
          "mapping": "constellation", "nr": "nr_sch", "keys": "family", "code": "code soft_output",
          "stages": "conv guard rate_matcher sliding splitter sync", "harq": "harq", "sim": "sim",
          "radio": "burst listen wifi"}
OWNER = {header: folder for folder, headers in PUBLIC.items() for header in headers.split()}
SOURCES = {path: path.read_text() for path in ROOT.glob("lib/**/*.[ch]")
           if "blocks" not in path.relative_to(ROOT).parts}


def includes(text):
    return (re.findall(r'#include "(\w+)[/.]', text)
            + [OWNER[header] for header in re.findall(r"#include <phyfec/(\w+)", text)])


def test_includes_point_one_way():
    assert len(SOURCES) > 100
    for path, text in SOURCES.items():
        folder = next(part for part in path.relative_to(ROOT / "lib").parts if part != "core")
        for other in includes(text):
            assert other == folder or ROW[other] < max(ROW[folder], 1), f"{path} includes {other}"
        assert not re.search(r"#include <(gnuradio|pmt|Python)", text), path


def test_blocks_and_bindings_use_the_public_headers_alone():
    for path in [*ROOT.glob("lib/blocks/*"), *ROOT.glob("python/phyfec/bindings/*")]:
        assert not re.search(r'#include "\w*[/.]+\w*/|#include "\w+/', path.read_text()), path


def test_the_manual_names_every_folder():
    page = (ROOT / "docs/architecture.md").read_text()
    assert [folder for folder in ROW if f"{folder}/`" not in page] == []


def test_every_key_that_the_library_reads_exists():
    """Creation refuses an unknown name too, but only on the paths that a test takes."""
    tables = [*phyfec.families().values(), *phyfec.rate_matcher_kinds().values()]
    names = {key.name for family in tables for key in family.keys}
    read = {name for text in SOURCES.values() for name in re.findall(r'\bkeys, "(\w+)"', text)}
    assert len(read) > 40 and read <= names
