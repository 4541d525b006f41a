# SPDX-License-Identifier: GPL-3.0-or-later
"""Seeded properties of random valid descriptions of every family."""
import os
from unittest import mock

import numpy as np
import pytest
from gnuradio import phyfec
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st
from support import ROOT, bpsk, random_bits

CRCS = st.sampled_from(["none", "6", "8", "11", "16", "24a", "24b", "24c", "32"])
LISTS = st.sampled_from([1, 2, 3, 8, 17])
GUARDS = {"guard": st.sampled_from(["none", "known", "block-id", "crc"])}
SEARCHES = {"list": LISTS, "search": st.sampled_from(["exact", "siso"])}
ITERATIONS = {"iterations": st.integers(4, 12)}


def keys(**strategies):
    return st.fixed_dictionaries(strategies)


def with_room(payloads, overhead, name="e", step=1, **others):
    """A payload, and at least 1.5 times as many coded bits as it and its CRC have."""
    return payloads.flatmap(lambda size: keys(
        **{"tbs" if name == "g" else "payload": st.just(size)}, **others,
        **{name: st.integers(3 * (size + overhead) // 2,
                             5 * (size + overhead)).map(lambda e: e + -e % step)}))


def polar(n):
    return st.integers(1, min(4, n // 64 + 1)).flatmap(lambda count: keys(
        n=st.just(n), list=LISTS, construction=st.sampled_from(["ga",
                                                                "bec"] + ["nr"] * (n <= 1024)),
        payload=st.lists(st.integers(1, n // 2 // count), min_size=count, max_size=count),
        crc=st.lists(CRCS, min_size=count, max_size=count), threads=st.integers(1, 3),
        crc_at=st.sampled_from(["end", "reliable"]),
        kernel=st.sampled_from(["standard", "transposed"])))


FAMILIES = {
    "wifi-ldpc": keys(n=st.sampled_from([648, 1296, 1944]), margin=st.sampled_from(["off", "on"]),
                      rate=st.sampled_from(["1/2", "2/3", "3/4", "5/6"]), **GUARDS, **ITERATIONS),
    "ldpc": keys(file=st.just(ROOT / "examples/matrices/tanner_155_64.qc"), **GUARDS, **ITERATIONS),
    "nr-ldpc": keys(bg=st.integers(1, 2), **ITERATIONS,
                    z=st.builds(lambda a, j: a << j, st.sampled_from([2, 3, 5, 7, 9, 11, 13, 15]),
                                st.integers(0, 5))),
    "nr-sch": with_room(st.integers(3, 1200).map(lambda n: 8 * n), 120, "g", 288, **ITERATIONS,
                        rate=st.sampled_from([0.2, 0.5, 0.9]), qm=st.sampled_from([1, 2, 4, 6, 8]),
                        layers=st.integers(1, 4), cbgs=st.integers(1, 8),
                        threads=st.integers(1, 3)),
    "polar": st.integers(3, 11).flatmap(lambda log: polar(1 << log)),
    "polar-broadcast": keys(payload=st.integers(24, 40), e=st.integers(120, 400), list=LISTS,
                            reverse=st.integers(0, 1), crc=st.sampled_from(["11", "16"])),
    "nr-bch": keys(cell=st.integers(0, 1007), lmax=st.sampled_from([4, 8, 64]), list=LISTS),
    "nr-dci": with_room(st.integers(1, 140), 36, rnti=st.integers(0, 65535), list=LISTS),
    "nr-uci": with_room(st.integers(12, 1300), 22, list=LISTS),
    "tbcc": keys(payload=st.integers(8, 200), crc=CRCS, **SEARCHES,
                 polys=st.sampled_from(["7+5", "23+35", "133+171", "133+171+165", "561+753",
                                        "25+27+33+37"])),
    "lte-bch": keys(ports=st.sampled_from([1, 2, 4]), **SEARCHES),
    "lte-dci": with_room(st.integers(8, 70), 16, rnti=st.integers(0, 65535), **SEARCHES),
    "sliding-polar": keys(n=st.sampled_from([128, 256]), payload=st.integers(20, 50),
                          shared=st.integers(1, 19), second_list=LISTS,
                          shared_at=st.sampled_from(["first", "weakest"])),
    "turbo": keys(payload=st.sampled_from([40, 48, 104, 504, 528, 1056, 2112]), **ITERATIONS),
    "lte-sch": with_room(st.sampled_from([16, 176, 488, 1800, 6120, 7992]), 100, "g", 288,
                         qm=st.sampled_from([2, 4, 6, 8]), layers=st.integers(1, 4), **ITERATIONS),
    "conv": keys(payload=st.integers(1, 300), crc=CRCS, list=LISTS,
                 polys=st.sampled_from(["7+5", "133+171", "171+-133", "133+171+165", "561+753"]),
                 puncture=st.sampled_from([None, "111110"])),
    "wifi-data": keys(length=st.integers(5, 400), mcs=st.integers(0, 7), seed=st.integers(1, 127),
                      coding=st.sampled_from(["bcc", "ldpc"])),
    "uncoded": keys(payload=st.integers(1, 300)),
}


def same(a, b):
    return np.array_equal(a.payload, b.payload) and np.array_equal(a.verdict, b.verdict)


@pytest.mark.parametrize("family", phyfec.families())
@settings(max_examples=25, deadline=None, derandomize=True, database=None,
          suppress_health_check=list(HealthCheck))
@given(data=st.data())
def test_properties(family, data):
    description = phyfec.describe(family, data.draw(FAMILIES[family]))
    try:
        code = phyfec.Code(description)
    except ValueError as error:
        assert str(error).startswith(family + ": ")
        assume(False)
    payload = random_bits(code, 5)
    coded = code.encode(payload)
    clean = code.decode(bpsk(coded))
    assert clean.accepted.all() and np.array_equal(clean.payload, payload)

    rate_db = 10 * np.log10(code.payload_bits / code.coded_bits)
    noisy = bpsk(coded, rate_db + data.draw(st.integers(0, 4)))
    result = code.decode(noisy)
    assert same(code.decode(noisy * np.float32(2.0 ** data.draw(st.integers(-80, 80)))), result)
    alone = code.decode(noisy[3], first_id=3)
    assert alone.verdict == result.verdict[3] and np.array_equal(alone.payload, result.payload[3])
    with mock.patch.dict(os.environ, PHYFEC_ISA="generic"):
        portable = phyfec.Code(description)
    assert np.array_equal(portable.encode(payload), coded) and same(portable.decode(noisy), result)
