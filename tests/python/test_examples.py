# SPDX-License-Identifier: GPL-3.0-or-later
"""Every example is compiled with grcc and run. test_link_examples.py runs those for radios, with
a stand-in for UHD."""
import os
import subprocess

import pytest
from support import ROOT, compile_examples

EXAMPLES = sorted(ROOT.glob("examples/*.grc"))
RUN_BRIEFLY = """
import importlib, sys, time
from PyQt5 import Qt
application = Qt.QApplication([])
flowgraph = getattr(importlib.import_module(sys.argv[1]), sys.argv[1])()
ours = [b for b in vars(flowgraph).values() if "phyfec" in type(b).__module__]
counters = [getattr(b, n) for b in ours for n in ("verdicts", "delivered") if hasattr(b, n)]
flowgraph.start()
deadline = time.monotonic() + 60
while not all(count() for count in counters) and time.monotonic() < deadline:
    application.processEvents()
    time.sleep(0.02)
flowgraph.stop()
flowgraph.wait()
assert counters and all(count() for count in counters), "a receiver got nothing"
"""


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    return compile_examples(tmp_path_factory.mktemp("examples"))


@pytest.mark.parametrize("name", [path.stem for path in EXAMPLES if "usrp" not in path.name])
def test_example(compiled, name):
    process = subprocess.run(["python3", "-c", RUN_BRIEFLY, name], cwd=compiled,
                             capture_output=True,
                             text=True, timeout=120,
                             env=os.environ | {"QT_QPA_PLATFORM": "offscreen"})
    assert process.returncode == 0 and "Traceback" not in process.stderr, process.stderr
