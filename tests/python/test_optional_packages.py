# SPDX-License-Identifier: GPL-3.0-or-later
"""A missing optional package costs only its feature."""
import os

import pytest
from support import assert_refused, phyfec_cli

SIMULATE = ("simulate", "tbcc:payload=40", "--ebn0", 2, "--frames", 50)


@pytest.fixture
def bare(tmp_path):
    for name in ("zmq", "tqdm", "matplotlib", "distributed"):
        (tmp_path / f"{name}.py").write_text(f"raise ModuleNotFoundError('No module named {name}')")
    env = os.environ | {"PYTHONPATH": f"{tmp_path}:{os.environ['PYTHONPATH']}"}
    return lambda *args, **more: phyfec_cli(*args, env=env, cwd=tmp_path, **more)


def test_the_rest_works(bare):
    assert bare("link", "loopback", stdin=b"letter" * 99).stdout == b"letter" * 99
    assert b"intact" in bare("demo").stdout
    assert b'"frames": 50' in bare(*SIMULATE, "--json", "--progress").stdout
    assert b"30 trials" in bare("design", "wifi-ldpc:n=648,rate=5/6", "--trials", 30).stdout


def test_each_feature_names_its_package_before_the_work_starts(bare):
    plot = bare(*SIMULATE, "--plot", "curve.png")
    assert_refused(plot, "python3-matplotlib", "conda")
    assert plot.stdout == b""
    assert_refused(bare(*SIMULATE, "--scheduler", "tcp://127.0.0.1:1"), "python3-distributed")
    assert_refused(bare("link", "send", "--file", "iq", "--feedback", "tcp://127.0.0.1:1"), "pyzmq")
