# SPDX-License-Identifier: GPL-3.0-or-later
"""Every example is compiled with grcc and run. test_link_examples.py runs those for radios, with
a stand-in for UHD, and those whose UDP ports it uses."""
import os
import subprocess

import pytest
from support import ROOT, compile_examples

EXAMPLES = sorted(ROOT.glob("examples/*.grc"))
ELSEWHERE = ["harq_udp", "udp_link"] + [path.stem for path in EXAMPLES if "usrp" in path.stem]
RUN_BRIEFLY = """
import importlib, sys, time
from PyQt5 import Qt
application = Qt.QApplication([])
flowgraph = getattr(importlib.import_module(sys.argv[1]), sys.argv[1])()
ours = [b for b in vars(flowgraph).values() if "phyfec" in type(b).__module__]
judges = [b for b in ours if hasattr(b, "verdicts")]
harq = [b for b in ours if hasattr(b, "delivered")]
def accepted(block): return sum(block.verdicts().get(v, 0) for v in ("ok", "unchecked"))
def enough():
    return all(accepted(b) >= 20 for b in judges) and all(b.delivered() >= 5 for b in harq)
flowgraph.start()
deadline = time.monotonic() + 20
while not enough() and time.monotonic() < deadline:
    application.processEvents()
    time.sleep(0.02)
flowgraph.stop()
flowgraph.wait()
assert judges + harq and enough(), [b.verdicts() for b in judges]
shares = [accepted(b) / sum(b.verdicts().values()) for b in judges]
assert not shares or max(shares) > 0.5, shares  # some receivers are there to show a loss
"""


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    return compile_examples(tmp_path_factory.mktemp("examples"))


@pytest.mark.parametrize("name", [path.stem for path in EXAMPLES if path.stem not in ELSEWHERE])
def test_example(compiled, name):
    process = subprocess.run(["python3", "-c", RUN_BRIEFLY, name], cwd=compiled,
                             capture_output=True,
                             text=True, timeout=120,
                             env=os.environ | {"QT_QPA_PLATFORM": "offscreen"})
    assert process.returncode == 0 and "Traceback" not in process.stderr, process.stderr


@pytest.mark.parametrize("size", [40, 80, 121])
def test_a_file_of_any_number_of_frames_arrives_whole(compiled, tmp_path, size):
    (tmp_path / "sent").write_bytes(data := os.urandom(size))
    source = (compiled / "file_coding.py").read_text()
    source = source.replace('phyfec.example_file("file_coding.grc")', '"sent"')
    subprocess.run(["python3", "-c", source], cwd=tmp_path, check=True, timeout=60)
    assert (tmp_path / "received.bin").read_bytes() == data
