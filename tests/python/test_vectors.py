# SPDX-License-Identifier: GPL-3.0-or-later
"""Every outside vector in ../shared/vectors, and answers of our own that are pinned here."""
import hashlib

import numpy as np
import pytest
from gnuradio import phyfec
from support import shared_lines, to_bits

FILES = ["wifi-ldpc", "nr-ldpc", "nr-sch", "nr-sch-groups", "guard", "tbcc", "lte", "polar",
         "polar-segmented", "polar-broadcast", "nr-bch", "nr-dci", "nr-uci", "nr-uci-short",
         "turbo",
         "lte-sch", "wifi-data"]


@pytest.mark.parametrize("name", FILES)
def test_vectors_are_encoded_exactly(name):
    lines = shared_lines(f"vectors/{name}.jsonl")
    assert lines
    for line in lines:
        coded = phyfec.Code(line["code"]).encode(to_bits(line["payload"]))
        assert np.array_equal(coded, to_bits(line["coded"])), line["code"]


@pytest.mark.parametrize("name", FILES)
def test_vectors_decode_rightly_or_are_rejected(name):
    """Some hold too little to be decoded alone, such as a late redundancy version."""
    accepted = 0
    for line in shared_lines(f"vectors/{name}.jsonl"):
        result = phyfec.Code(line["code"]).decode(2.0 * to_bits(line["coded"]) - 1)
        assert not result.accepted or np.array_equal(result.payload,
                                                     to_bits(line["payload"])), line["code"]
        assert result.accepted or name in ("nr-sch", "nr-sch-groups", "lte",
                                           "lte-sch"), line["code"]
        accepted += result.accepted
    assert accepted


def digest(descriptions):
    total = hashlib.sha256()
    for description in descriptions:
        code = phyfec.Code(description)
        seeded = hashlib.shake_128(description.encode()).digest(code.payload_bits)
        total.update(code.encode(np.frombuffer(seeded, np.uint8) & 1).tobytes())
    return total.hexdigest()[:16]


LIFTING_SIZES = sorted(a << j for a in (2, 3, 5, 7, 9, 11, 13, 15)
                       for j in range(8) if a << j <= 384)


def test_pinned_wifi_ldpc():
    assert digest(f"wifi-ldpc:n={n},rate={rate}" for n in (648, 1296, 1944)
                  for rate in ("1/2", "2/3", "3/4", "5/6")) == "04f0db3c25bb626a"


def test_pinned_nr_ldpc():
    assert len(LIFTING_SIZES) == 51
    assert digest(f"nr-ldpc:bg={bg},z={z}" for bg in (1, 2)
                  for z in LIFTING_SIZES) == "fb75163c2e990a92"


def test_pinned_nr_sch():
    blocks = ["tbs=24,rate=120/1024", "tbs=552,rate=120/1024", "tbs=3824,rate=687/1024",
              "tbs=11528,rate=193/1024,cbgs=4,cbgti=0101,soft_buffer=26000",
              "tbs=27656,rate=948/1024,tbs_lbrm=27656,layers=3"]
    assert digest(f"nr-sch:{block},g={g},qm={qm},rv={rv}" for block in blocks for g in (360, 36000)
                  for qm in (1, 2, 4, 6, 8) for rv in range(4)) == "55079072b512f9d8"
