# SPDX-License-Identifier: GPL-3.0-or-later
"""Input past a limit is refused, and input at it works, under a cap on memory and CPU time."""
import resource
import subprocess

import pytest
from support import assert_refused, phyfec_cli


def capped():
    resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


PAST_EVERY_RANGE = """
from gnuradio import phyfec
tried = 0
for table, make in ((phyfec.families(), phyfec.Code),
                    (phyfec.rate_matcher_kinds(), phyfec.RateMatcher)):
    for family in table.values():
        usual = {key.name: key.example for key in family.keys if key.required}
        for key in (key for key in family.keys if key.type in ("integer", "real")):
            for value in (int(key.max) + 1, int(key.min) - 1, 2**32 + 8, 2**64 + 8):
                try:
                    make(phyfec.describe(family.name, usual | {key.name: value}))
                except ValueError as error:
                    assert f"{key.name}={value}" in str(error), error
                    tried += 1
                else:
                    raise SystemExit(f"{family.name} took {key.name}={value}")
print(tried)
"""

AT_THE_LIMITS = """
import numpy as np
from gnuradio import phyfec
for text in ("nr-sch:tbs=1277992,rate=0.9,g=16777216,qm=8,threads=64",
             "tbcc:payload=131072,list=1024", "polar:n=32768,payload=16000,crc=32,list=1024",
             "nr-uci:payload=1706,e=16384,list=1024"):
    code = phyfec.Code(text)
    bits = np.random.default_rng(1).integers(0, 2, code.payload_bits, np.uint8)
    result = code.decode((2 * code.encode(bits).astype(np.int8) - 1) * np.int8(127))
    assert result.accepted and (result.payload == bits).all(), text
"""


@pytest.mark.parametrize("program", [PAST_EVERY_RANGE, AT_THE_LIMITS], ids=["past", "at"])
def test_sizes(program):
    process = subprocess.run(["python3", "-c", program], preexec_fn=capped, capture_output=True,
                             text=True)
    assert process.returncode == 0 and process.stdout != "0\n", process.stderr


def test_endless_or_huge_input():
    assert_refused(phyfec_cli("info", "polar:n=8,payload=" + "1+" * 60000, preexec_fn=capped),
                   "16384 characters")
    assert_refused(phyfec_cli("info", "ldpc:file=/dev/zero", preexec_fn=capped), "/dev/zero")
    assert_refused(phyfec_cli("decode", "tbcc:payload=40", "/dev/zero", "--input", "text",
                              preexec_fn=capped), "number")


def test_running_out_of_memory_is_an_error():
    process = phyfec_cli("decode", "polar:n=32768,payload=16000,crc=32,list=1024", "--threads",
                         "64", preexec_fn=capped)
    assert_refused(process, "out of memory")
