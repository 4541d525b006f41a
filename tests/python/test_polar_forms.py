# SPDX-License-Identifier: GPL-3.0-or-later
"""Any CRC, Fletcher's sum, frozen positions, parallel trees, and the broadcast code's options."""
import numpy as np
import pytest
from gnuradio import phyfec
from support import at_most, block_errors, bpsk, random_bits, to_bits

FOUR = "polar:n=512,payload=48+48+48+48,crc=16+16+16+16,"


def transform(bits):
    """x = u F^(n), which is its own inverse."""
    bits = np.array(bits)
    for stage in range(len(bits).bit_length() - 1):
        halves = bits.reshape(-1, 2, 1 << stage)
        halves[:, 0] ^= halves[:, 1]
    return bits


def remainder(bits, generator):
    value, degree = int("".join(map(str, bits)), 2), generator.bit_length() - 1
    value <<= degree
    while value.bit_length() > degree:
        value ^= generator << value.bit_length() - degree - 1
    return list(to_bits(f"{value:0{degree}b}"))


def message_of(keys, payload, k):
    code = phyfec.Code(f"polar:n=128,payload={len(payload)},frozen=0-{127 - k},{keys}")
    assert code.decode(bpsk(code.encode(payload))).verdict == "ok"
    return list(transform(code.encode(payload))[-k:])


@pytest.mark.parametrize("generator", [0x3, 0x7, 0xB, 0x1053, 0x11021, 0x1F4ACFB13])
def test_any_polynomial(generator):
    payload = list(np.random.default_rng(1).integers(0, 2, 70))
    whole = payload + remainder(payload, generator)
    assert message_of(f"crc={generator:#x}", payload, len(whole)) == whole
    for family in "tbcc:payload=70", "polar-broadcast:payload=70":
        code = phyfec.Code(f"{family},crc={generator:#x}")
        assert code.decode(bpsk(code.encode(payload))).verdict == "ok"
    systematic = phyfec.Code(f"tbcc:payload=70,polys=4+7,crc={generator:#x}")
    assert list(systematic.encode(payload)[::2]) == whole


def test_the_worked_examples():
    assert message_of("crc=0xB", [1, 0, 0, 0], 7) == [1, 0, 0, 0, 1, 0, 1]
    assert message_of("crc=fletcher16", to_bits(f"{0x0102:016b}"), 32)[16:] == list(
        to_bits(f"{0x0403:016b}"))
    code = phyfec.Code("polar:n=8,payload=4,crc=none,frozen=0+1+2+4")
    assert list(code.encode([1, 0, 0, 0])) == [1, 1, 1, 1, 0, 0, 0, 0]
    window = phyfec.Code("sliding-polar:n=1024,payload=496+496,shared=64,threads=2")
    assert (window.payload_bits, window.coded_bits) == (992, 2048)


def test_fletchers_sum_guides_a_list():
    errors = {}
    for crc in "16", "fletcher16", "none":
        code = phyfec.Code(f"polar:n=256,payload=60+{68 if crc == 'none' else 52},crc=16+{crc}")
        payload = random_bits(code, 3000)
        errors[crc] = block_errors(code.decode(bpsk(code.encode(payload), -0.7)), payload)
    assert errors["fletcher16"] <= at_most(errors["16"] / 3000, 3000) < errors["none"]


def test_frozen_positions_from_a_file(tmp_path):
    path = tmp_path / "my frozen, bits.txt"
    path.write_text("# frozen\n12, 9, 4\n0 1 2\n")
    listed, filed = (phyfec.Code(phyfec.describe(
        "polar", {"n": 16, "payload": 8, "crc": "0x7", "frozen": frozen}))
        for frozen in ("0-2+4+9+12", path))
    payload = random_bits(listed, 30)
    assert np.array_equal(listed.encode(payload), filed.encode(payload))
    used = np.any([transform(word) for word in filed.encode(payload)], axis=0)
    assert list(np.flatnonzero(~used)) == [0, 1, 2, 4, 9, 12]


@pytest.mark.parametrize("keys, words", [
    ("crc=0x1021", "lacks its top term.*0x11021"), ("crc=0x04C11DB7", "0x104c11db7"),
    ("crc=0x1", "degree 1 to 32"), ("crc=0x8408", "top term"), ("crc=0x200000001", "degree 1"),
    ("crc=12", "not one of"), ("crc=6,frozen=0-3", "4 positions.*needs 50"),
    ("crc=6,frozen=0-48+7", "7 twice"), ("crc=6,frozen=15-64", "outside n=64"),
    ("crc=6,frozen=9-3", "rising range"), ("crc=6,frozen=absent.txt", "absent.txt"),
    ("crc=6,ramp=1+2", "needs schedule=trees"), ("crc=6,schedule=trees,ramp=4+2", "not fall")])
def test_bad_keys(keys, words):
    with pytest.raises(ValueError, match=words):
        phyfec.Code("polar:n=64,payload=8," + keys)


def test_trees_settle_a_segment_with_the_shortest_list_that_passes():
    """Trees 2, 3 and 4 cross segment 1 with 4, 2 and 1 paths."""
    code = phyfec.Code(FOUR + "list=8+4+4+2,schedule=trees")
    soft = bpsk(code.encode(random_bits(code, 1500)), -2)
    got, left = code.decode(soft), np.ones(len(soft), bool)
    for size in 1, 2, 4, 8:
        alone = phyfec.Code(FOUR + f"list={size},full_list=1").decode(soft)
        passed = left & (alone.segment_verdicts[:, 0] == "ok")
        assert passed.any() and np.array_equal(got.payload[passed, :48], alone.payload[passed, :48])
        left &= ~passed
    assert np.array_equal(got.segment_verdicts[:, 0] != "ok", left)


@pytest.mark.parametrize("description", [
    FOUR + "list=8+4+4+2,schedule=trees", FOUR + "list=16,schedule=trees,ramp=2+3+9,full_list=1",
    FOUR + "list=32,schedule=trees,stop_at_failure=1",
    "sliding-polar:n=256,payload=90,shared=16,schedule=trees,crc_at=reliable,kernel=transposed",
    "sliding-polar:n=256,payload=90,shared=16,list=16,full_list=1,crc=fletcher16+0x1053+16"])
def test_threads_do_not_change_the_results(description):
    code = phyfec.Code(description)
    payload = random_bits(code, 400)
    soft = bpsk(code.encode(payload), -1.3)
    alone = code.decode(soft)
    assert 0 < block_errors(alone, payload) < 300
    for threads in 2, 4:
        shared = phyfec.Code(f"{description},threads={threads}").decode(soft)
        assert np.array_equal(shared.payload, alone.payload)
        assert np.array_equal(shared.segment_verdicts, alone.segment_verdicts)


def test_the_windows_words_are_those_of_the_polar_family():
    keys = "crc_at=reliable,kernel=transposed,construction=ga"
    window = phyfec.Code(f"sliding-polar:n=64,payload=12,shared=4,crc=8,{keys},frozen=0-31,"
                         "second_frozen=0-43")
    payload = random_bits(window, 5)
    first = phyfec.Code(f"polar:n=64,payload=12+4,crc=8+8,{keys},frozen=0-31")
    second = phyfec.Code(f"polar:n=64,payload=12,crc=8,{keys},frozen=0-43")
    assert np.array_equal(window.encode(payload),
                          np.hstack([first.encode(payload[:, :16]),
                                     second.encode(payload[:, 12:])]))
    with pytest.raises(ValueError, match="fletcher16.*linear"):
        phyfec.Code("sliding-polar:n=256,payload=90,shared=16,crc=fletcher16")


def broadcast_input(keys, payload):
    """u, from a word that an identity interleaver left in bit-reversed order."""
    code = phyfec.Code(f"polar-broadcast:e=128,seed=0,{keys}")
    return transform(code.encode(payload)[[int(f"{i:07b}"[::-1], 2) for i in range(128)]])


def test_the_broadcast_codes_mask_and_placing():
    ranked = [127, 126, 125, 123, 119, 111, 95, 124, 122, 63, 121, 118, 117, 115, 110, 109, 107, 94,
              93, 103, 91, 62, 120, 87, 61, 116, 114, 59, 108, 113, 79, 106, 55, 105, 92, 102, 90,
              101, 47, 89]
    for mask, sent in (0, 0x1021), (0x5555, 0x4574):
        u = broadcast_input(f"mask={mask},placing=rank", np.arange(24) == 23)
        assert list(u[ranked[14:30]]) == list(to_bits(f"{sent:016b}")) and u[89] == 1
    for bit in range(3):
        u = broadcast_input("placing=rank", np.arange(24) == bit)
        assert list(np.flatnonzero(u[ranked[:14]])) == [bit]
    masked, plain = phyfec.Code("polar-broadcast:mask=0x5555"), phyfec.Code("polar-broadcast")
    soft = bpsk(masked.encode(random_bits(masked, 20)), 3)
    assert masked.decode(soft).accepted.all() and not plain.decode(soft).accepted.any()


def test_the_circular_buffer():
    matcher = phyfec.RateMatcher("congruential:n=4,e=7,seed=0,buffer=3")
    assert [int(np.argmax(column)) for column in matcher.match(np.eye(4)).T] == [0, 1, 2, 0, 1, 2,
                                                                                 0]
    whole, short = (phyfec.Code("polar-broadcast:e=200" + keys) for keys in ("", ",buffer=110"))
    payload = random_bits(whole, 9)
    assert np.array_equal(short.encode(payload), whole.encode(payload)[:, np.arange(200) % 110])
    assert block_errors(short.decode(bpsk(short.encode(payload), 0)), payload) == 0
    for keys, words in ("buffer=129", "longer than n"), ("buffer=39", "fit"), ("mask=0x10000",
                                                                               "16"):
        with pytest.raises(ValueError, match=words):
            phyfec.Code("polar-broadcast:" + keys)
