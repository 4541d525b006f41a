# SPDX-License-Identifier: GPL-3.0-or-later
"""The broadcast polar code and its rate matcher."""
import hashlib
import json

import numpy as np
import polar_reference as reference
import pytest
from gnuradio import phyfec
from support import (assert_refused, at_most, block_errors, bpsk, phyfec_cli, random_bits,
                     run_stream)

PUBLISHED_ORDER = [127, 126, 125, 123, 119, 111, 95, 124, 122, 63, 121, 118, 117, 115, 110, 109,
                   107, 94, 93, 103, 91, 62, 120, 87, 61, 116, 114, 59, 108, 113, 79, 106, 55, 105,
                   92, 102, 90, 101, 47, 89]
RESERVED = list(range(14, 24))


def assert_encodes_as(keys, ranked=PUBLISHED_ORDER, weak=RESERVED, e=120, **more):
    code = phyfec.Code(f"polar-broadcast:{keys}")
    payload = np.eye(24, dtype=np.uint8)
    coded = code.encode(payload)
    assert np.array_equal(coded, [reference.broadcast(a, ranked, weak, e, **more) for a in payload])
    return code, payload, coded


@pytest.mark.parametrize("keys, expected", [
    ("e=120", {}), ("e=300,reverse=1", dict(e=300, reverse=True)),
    ("reverse=1", dict(reverse=True)),
    ("reserved=none", dict(weak=[])), ("threshold=1", dict(weak=[])),
    ("reserved=23+0-2", dict(weak=[0, 1, 2, 23])),
    ("seed=7,multiplier=5,increment=3,modulus=64",
     dict(seed=7, multiplier=5, increment=3, modulus=64)),
    ("seed=0xffffffff,multiplier=0xfffffff5,increment=0xffffffff,modulus=0x100000000",
     dict(seed=2 ** 32 - 1, multiplier=2 ** 32 - 11, increment=2 ** 32 - 1, modulus=2 ** 32))])
def test_the_chain_with_the_published_order(keys, expected):
    code, payload, coded = assert_encodes_as(keys, **expected)
    assert block_errors(code.decode(bpsk(coded)), payload) == 0


def test_the_encoder_ignores_reserved_known():
    code, payload, coded = assert_encodes_as("reserved_known=1")
    result = code.decode(bpsk(coded))
    assert np.flatnonzero(~result.accepted).tolist() == RESERVED == code.taken_as_zero
    assert np.array_equal(result.payload[:14], payload[:14])


@pytest.mark.parametrize("threshold", [1e-9, 0.01, 0.03, 0.4])
def test_a_threshold_sets_aside_the_positions_that_reach_it(threshold):
    erasure = [0.57]
    for _ in range(7):
        erasure = [z for parent in erasure for z in (2 * parent - parent ** 2, parent ** 2)]
    ranked = sorted(range(128), key=erasure.__getitem__)[:40]
    count = min(sum(erasure[i] / 2 >= threshold for i in ranked), 10)
    code, _, _ = assert_encodes_as(f"construction=bec,threshold={threshold}", ranked,
                                   RESERVED[:count])
    assert code.details["positions set aside"] == str(count)


def test_a_higher_threshold_sets_fewer_aside():
    counts = [int(phyfec.Code(f"polar-broadcast:threshold={t}").details["positions set aside"])
              for t in (1e-6, 1e-3, 2e-3, 0.1)]
    assert counts[0] == 10 > counts[1] > counts[2] > counts[3] == 0


@pytest.mark.parametrize("keys, esn0_db", [
    ("list=16", -3.5), ("list=128", -4.13), ("reserved_known=1", -5.0),
    ("reserved_known=1,threshold=1", -4.01)])
def test_one_frame_in_a_hundred_is_lost_at_the_published_level(keys, esn0_db):
    code = phyfec.Code(f"polar-broadcast:{keys}")
    payload = random_bits(code, 20_000)
    payload[:, RESERVED] = 0
    errors = block_errors(code.decode(bpsk(code.encode(payload), esn0_db)), payload)
    assert 140 <= errors <= at_most(0.011, 20_000)


def test_the_commands_allow_for_known_reserved_bits():
    code = "polar-broadcast:reserved_known=1"
    point = json.loads(phyfec_cli("simulate", code, "--esn0", "-3", "--frames", 500, "--jobs", 1,
                                  "--json").stdout)
    assert (point["frames"], point["block_errors"]) == (500, 0)
    assert_refused(phyfec_cli("demo", "--code", code), "10 bits")
    assert phyfec.Code("polar-broadcast").taken_as_zero == []


def test_the_burst_headers_code_does_not_change():
    """Radios of different versions must still read each other's headers."""
    code = phyfec.Code("polar:n=512,payload=72,crc=16,construction=nr")
    coded = code.encode(np.unpackbits(np.frombuffer(b"a header.", np.uint8)))
    assert hashlib.sha256(coded).hexdigest()[:16] == "f7401405c4c9fe50"


def test_min_reliability_turns_noise_away():
    noise = bpsk(np.zeros((3000, 120)), -60)
    passed = phyfec.Code("polar-broadcast:crc=8").decode(noise).accepted.sum()
    assert 100 < passed <= at_most(17 / 256, 3000)
    strict = phyfec.Code("polar-broadcast:crc=8,min_reliability=0.8").decode(noise)
    assert not strict.accepted.any() and np.sum(strict.verdict == "ambiguous") == passed


@pytest.mark.parametrize("n, start, end", [
    (128, [0, 112, 35, 14, 48, 1, 99, 54], [40, 78, 16, 127]),
    (256, [0, 188, 112, 128, 183, 35, 150, 14], [16, 127, 166, 156])])
def test_the_rate_matcher_has_the_published_pattern(n, start, end):
    matcher = phyfec.RateMatcher(f"congruential:n={n},e={n}")
    pattern = matcher.match(np.eye(n, dtype=np.uint8)).argmax(axis=0).tolist()
    assert pattern[:8] == start and pattern[-4:] == end


@pytest.mark.parametrize("e", [240, 600])
def test_the_rate_matcher_serves_another_polar_code(e):
    code = phyfec.Code("polar:n=256,payload=60,crc=16")
    matcher = f"congruential:n=256,e={e},reverse=1"
    payload = random_bits(code, 5)
    sent = run_stream(payload, phyfec.encoder(code), phyfec.rate_matcher(matcher)).data()
    received = run_stream(bpsk(sent, 1), phyfec.rate_dematcher(matcher), phyfec.decoder(code))
    assert len(sent) == 5 * e and np.array_equal(received.data(), payload.ravel())


@pytest.mark.parametrize("keys, message", [
    ("n=100", "n=100 .* power of two"), ("n=32", "payload=24 .* n=32"),
    ("e=39", "payload=24 .* e=39"),
    ("payload=20", "reserved=14-23 .* payload=20"), ("reserved=9-3", "reserved=9-3"),
    ("reserved=-3", "reserved=-3"), ("reserved=3-", "reserved=3-"), ("reserved=none+3", "none"),
    ("reserved=1-99999999999999999999", "outside"), ("reserved=1-5+4", "bit 4 twice"),
    ("construction=nr,threshold=0.1", "threshold=0.1 .*=ga"),
    ("construction=bec,design=2", "design=2"),
    ("construction=nr,n=2048", "1024"), ("modulus=0", "modulus=0"),
    ("reserved=0-23,crc=none,reserved_known=1", "information bit")])
def test_bad_keys_are_refused(keys, message):
    with pytest.raises(ValueError, match=message):
        phyfec.Code(f"polar-broadcast:{keys}")
