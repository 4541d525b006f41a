# SPDX-License-Identifier: GPL-3.0-or-later
"""What the Python tests share."""
import importlib.util
import json
import math
import pathlib
import re
import subprocess
import time

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr

ROOT = pathlib.Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def library_path():
    """Of the libphyfec that the module has loaded."""
    with open("/proc/self/maps") as maps:
        return re.search(r"/.*/libphyfec\.so.*", maps.read()).group()


def installed(component):
    """conda packages GNU Radio's components one by one."""
    return importlib.util.find_spec(f"gnuradio.{component}") is not None


def needs(component):
    return pytest.mark.skipif(not installed(component), reason=f"gr-{component} is not installed")


def compile_examples(folder):
    """Those for USRPs need gr-uhd's GRC blocks. Returns the folder."""
    paths = [path for path in ROOT.glob("examples/*.grc") if HAS_UHD or "usrp" not in path.name]
    process = subprocess.run(["grcc", "-o", folder, *paths], capture_output=True, text=True)
    output = process.stdout + process.stderr
    assert process.returncode == 0 and "deprecated" not in output.lower(), output
    return folder


HAS_UHD = installed("uhd")  # before a stand-in takes its place


def shared(name):
    """A path in ../shared; skips the test where that is absent."""
    if not (SHARED / name).exists():
        pytest.skip(f"../shared/{name} is absent")
    return SHARED / name


def shared_lines(name):
    return [json.loads(line) for line in shared(name).read_text().splitlines()]


def cases():
    """The descriptions of tests/cases."""
    lines = (line.split("#")[0].strip() for path in sorted(ROOT.glob("tests/cases/*.txt"))
             for line in path.read_text().splitlines())
    return [line for line in lines if line]


def to_bits(text):
    return np.frombuffer(text.encode(), np.uint8) - ord("0")


def random_bits(code, frames, seed=1):
    return np.random.default_rng(seed).integers(0, 2, (frames, code.payload_bits), np.uint8)


def bpsk(coded, esn0_db=None, seed=2):
    """Soft values of amplitude 1, in white noise if an Es/N0 is given."""
    soft = 2 * np.asarray(coded, np.float32) - 1
    if esn0_db is not None:
        noise = np.random.default_rng(seed).standard_normal(soft.shape, np.float32)
        soft += noise * np.float32(math.sqrt(0.5 * 10 ** (-esn0_db / 10)))
    return soft


def block_errors(result, payload):
    return int(np.sum(~result.accepted | (result.payload != payload).any(axis=1)))


def at_most(rate, frames):
    """The count that a true error rate of `rate` exceeds about once in a thousand runs."""
    return rate * frames + 3.1 * math.sqrt(rate * frames)


def phyfec_cli(*args, stdin=b"", timeout=300, **kwargs):
    return subprocess.run(["phyfec", *map(str, args)], input=stdin, capture_output=True,
                          timeout=timeout, **kwargs)


def assert_refused(process, *words):
    """Exit status 2, and one line that holds every word."""
    message = process.stderr.decode()
    assert process.returncode == 2 and message.count("\n") == 1, message
    assert all(word in message for word in words), message


def tag(offset, key, value):
    return gr.tag_utils.python_to_tag((offset, pmt.intern(key), pmt.to_pmt(value), pmt.PMT_F))


def tags_of(sink, key):
    return [(t.offset, pmt.to_python(t.value)) for t in sink.tags() if str(t.key) == key]


def run_stream(values, *chain, tags=(), max_items=10_000_000):
    """Runs bytes or floats through a chain of blocks, and returns the vector sink."""
    values = np.ravel(values)
    if values.dtype.kind == "f":
        source = blocks.vector_source_f(values, False, 1, tags)
    else:
        source = blocks.vector_source_b(values.astype(np.uint8), False, 1, tags)
    floats = chain[-1].output_signature().sizeof_stream_item(0) == 4
    sink = blocks.vector_sink_f() if floats else blocks.vector_sink_b()
    flowgraph = gr.top_block()
    flowgraph.connect(source, *chain, sink)
    flowgraph.run(max_items)
    return sink


def make_pdu(values, **meta):
    """A PDU whose vector has the type of the NumPy array `values`."""
    values = np.asarray(values)
    init = {"uint8": pmt.init_u8vector, "int8": pmt.init_s8vector, "float32": pmt.init_f32vector,
            "float64": pmt.init_f64vector, "complex64": pmt.init_c32vector}[values.dtype.name]
    return pmt.cons(pmt.to_pmt(meta), init(values.size, values.ravel().tolist()))


def post(block, port, message):
    block.to_basic_block()._post(pmt.intern(port), message)


def collect(flowgraph, block, port):
    """A store for the messages of an output port; read it with `pdus_of`."""
    store = blocks.message_debug()
    flowgraph.msg_connect(block, port, store, "store")
    return store


def pdus_of(store):
    """(metadata, values) of each stored PDU."""
    messages = map(store.get_message, range(store.num_messages()))
    return [(pmt.to_python(pmt.car(m)) or {}, pmt.to_python(pmt.cdr(m))) for m in messages]


def run_until(flowgraph, done, seconds=40):
    """Runs a flowgraph that does not end by itself until `done()` holds."""
    flowgraph.start()
    deadline = time.monotonic() + seconds
    while not done() and time.monotonic() < deadline:
        time.sleep(0.005)
    flowgraph.stop()
    flowgraph.wait()
    assert done()
