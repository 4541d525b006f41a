# SPDX-License-Identifier: GPL-3.0-or-later
"""The module among Python's own machinery: types, pickles, fork and Ctrl-C."""
import ast
import pickle
import re
import subprocess
import sys

import numpy as np
import pytest
from gnuradio import phyfec
from gnuradio.phyfec import phyfec_python
from support import ROOT, bpsk, random_bits

WIFI = "wifi-ldpc:n=648,rate=1/2"
SCH = "nr-sch:tbs=9000,rate=0.5,g=20000,qm=2"
STUBS = {node.name: node
         for node in ast.parse((ROOT / "python/phyfec/phyfec_python.pyi").read_text()).body
         if hasattr(node, "name")}


def python(program):
    program = "import numpy\nfrom gnuradio import phyfec\n" + program
    return subprocess.run([sys.executable, "-c", program], capture_output=True, text=True,
                          timeout=60)


def public(names):
    return {name for name in names if not name.startswith("_")}


def test_all_has_every_public_name():
    compiled = public(vars(phyfec_python))
    assert compiled <= set(phyfec.__all__) <= set(vars(phyfec))
    assert compiled == public(STUBS) | {"VERDICTS"}


def assert_same_arguments(stub, function):
    named = re.findall(r"[(,] ?(\w+): ", function.__doc__.splitlines()[0])
    if "arg0" not in named:
        assert [argument.arg for argument in stub.args.args] == named, stub.name


@pytest.mark.parametrize("name", STUBS)
def test_the_stubs_match_the_compiled_module(name):
    stub, real = STUBS[name], getattr(phyfec_python, name)
    if isinstance(stub, ast.FunctionDef):
        return assert_same_arguments(stub, real)
    methods = [node for node in stub.body if isinstance(node, ast.FunctionDef)]
    members = [node.target.id for node in stub.body if isinstance(node, ast.AnnAssign)]
    assert public(members + [method.name for method in methods]) == public(vars(real))
    for method in methods:
        assert_same_arguments(method, getattr(real, method.name))


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_pickles(protocol):
    def copy(thing):
        return pickle.loads(pickle.dumps(thing, protocol))

    code = copy(phyfec.Code("polar:n=128,payload=20+30,crc=16+16", threads=3))
    assert code.threads == 3 and code.segment_bits == [20, 30]
    soft = bpsk(code.encode(random_bits(code, 9)), -4)
    for result in code.decode(soft), code.decode(soft[0]):
        assert all(np.array_equal(getattr(copy(result), name), getattr(result, name))
                   for name in public(dir(result)))
    assert copy(phyfec.SlidingPolar("sliding-polar:n=128,payload=30,shared=4")).shared_bits == 4
    assert copy(phyfec.RateMatcher("lte-conv:k=40,e=99")).sent_bits == 99
    sender = phyfec.HarqTransmitter(SCH)
    sender.submit(np.ones(9000))
    got = copy(phyfec.HarqReceiver(SCH).receive(bpsk(copy(sender.transmit()).coded)))
    assert got.deliver and got.payload.all() and sender.feedback(got.group_ok, 0, 0, 0)
    assert copy(sender.outcomes())[0].acknowledged
    for thing in sender, phyfec.encoder(WIFI):
        with pytest.raises(TypeError, match="pickle"):
            copy(thing)


@pytest.mark.parametrize("made", [f"'{WIFI}', threads=2", f"'{SCH},threads=2'",
                                  "'polar:n=128,payload=20+30,crc=16+16,full_list=1,threads=2'"])
def test_threaded_codes_can_be_used_and_deleted_after_fork(made):
    assert python(f"""
import os
code = phyfec.Code({made})
soft = 2.0 * code.encode(numpy.ones((8, code.payload_bits))) - 1
if child := os.fork():
    os.waitpid(child, 0)
right = code.decode(soft).payload.all()
del code
print(right, flush=True)
# GNU Radio's own exit would hang in the child.
os._exit(0)""").stdout == "True\nTrue\n"


def interrupted(slow):
    return "KeyboardInterrupt" in python(f"""
import signal
signal.signal(signal.SIGALRM, signal.default_int_handler)
noise = numpy.random.randn(600, 648).astype("f4").repeat(200, axis=0)
signal.setitimer(signal.ITIMER_REAL, 0.2)
{slow}""").stderr


def test_ctrl_c_interrupts_a_batch_that_would_take_minutes():
    assert interrupted(f"phyfec.Code('{WIFI},iterations=10000').decode(noise)")


def test_ctrl_c_interrupts_the_loading_of_a_matrix_that_would_take_minutes(tmp_path):
    n, m, rng = 60_000, 30_000, np.random.default_rng(1)
    rows = rng.integers(0, m // 6, (n, 6)) + np.arange(6) * (m // 6) + 1
    np.savetxt(tmp_path / "h.alist", rows, "%d", header=f"{n} {m}", comments="")
    assert interrupted(f"phyfec.Code('ldpc:file={tmp_path}/h.alist', threads=64)")
