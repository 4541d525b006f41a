# SPDX-License-Identifier: GPL-3.0-or-later
"""Better signal never makes a worse result, in any family."""
import numpy as np
import pytest
from gnuradio import phyfec
from support import ROOT, at_most, block_errors, random_bits
from uneven import bpsk_llrs, faded_qam, stepped

FRAMES = 200
CODES = [
    "wifi-ldpc:n=648,rate=1/2", "wifi-ldpc:n=648,rate=5/6,margin=on",
    f"ldpc:file={ROOT}/tests/matrices/irregular.alist", "nr-ldpc:bg=2,z=16",
    "nr-sch:tbs=552,rate=0.5,g=1296,qm=2", "nr-sch:tbs=24,rate=0.1,g=1200,qm=4",
    "polar:n=256,payload=112,crc=16", "polar:n=256,payload=128,crc=none,list=1",
    "polar:n=256,payload=40+40,crc=16+16", "polar-broadcast:e=120",
    "sliding-polar:n=256,payload=100,shared=16", "nr-bch:cell=1,lmax=4",
    "nr-dci:payload=39,e=216,rnti=1", "nr-uci:payload=40,e=100", "tbcc:payload=40",
    "tbcc:payload=40,crc=16,list=8", "lte-bch:ports=1", "lte-dci:payload=27,e=288,rnti=any",
    "uncoded:payload=50"]
# So that a new family is held to the rule without being named here.
CODES += [family.example for name, family in phyfec.families().items()
          if not any(code.startswith(name + ":") for code in CODES)]


def level_for(code, channel, coded, payload):
    """The Es/N0 at which about a tenth of the frames are lost."""
    level = 45
    for step in 64, 32, 16, 8, 4, 2, 1, 0.5, 0.25:
        if block_errors(code.decode(channel(coded[:50], level - step, 3)), payload[:50]) <= 5:
            level -= step
    return level


@pytest.fixture(scope="module", params=CODES)
def frames(request):
    code = phyfec.Code(request.param)
    payload = random_bits(code, FRAMES)
    return code, payload, code.encode(payload)


def test_a_better_part_never_loses_more_frames(frames):
    code, payload, coded = frames
    level = level_for(code, bpsk_llrs, coded, payload)
    even = block_errors(code.decode(bpsk_llrs(coded, level, 3)), payload)
    rng = np.random.default_rng(len(code.description))
    for _ in range(12):
        case = rng.uniform(0.05, 0.9), rng.uniform(10, 60), rng.random() < 0.5
        soft = stepped(*case)(coded, level, 3) * np.float32(10 ** rng.uniform(-20, 20))
        assert block_errors(code.decode(soft), payload) <= even + 2, case


def test_nor_do_known_bits_at_the_end_of_int8(frames):
    code, payload, coded = frames
    soft = bpsk_llrs(coded, level_for(code, bpsk_llrs, coded, payload), 3)
    small = np.round(soft * (5 / np.abs(soft).mean())).astype(np.int8)
    even = block_errors(code.decode(small), payload)
    for share in 0.1, 0.3, 0.6, 0.9:
        known = np.arange(code.coded_bits) < share * code.coded_bits
        helped = np.where(known, np.where(coded, 127, -128), small).astype(np.int8)
        assert block_errors(code.decode(helped), payload) <= even + 2, share


@pytest.mark.parametrize("channel", [stepped(0.05, 60), stepped(0.25, 30), stepped(0.9, 20, True),
                                     stepped(0.1, -30, True), faded_qam(4), faded_qam(8, 20)])
def test_an_unknown_scale_costs_little_against_true_llrs(frames, channel):
    """bench/uneven_frames.c measures both against floating point."""
    code, payload, coded = frames
    told = phyfec.Code(code.description + ",llr=1")
    level = level_for(told, channel, coded, payload)
    rate = block_errors(told.decode(channel(coded, level, 3)), payload) / FRAMES
    lost = block_errors(code.decode(channel(coded, level + 0.2, 3)), payload)
    assert lost <= at_most(rate, FRAMES)


def test_uneven_frames_do_not_depend_on_the_batch_or_instruction_set(frames, monkeypatch):
    code, payload, coded = frames
    channel = stepped(0.3, 30)
    soft = channel(coded[:20], level_for(code, channel, coded, payload) - 1, 3)
    together = code.decode(soft)
    monkeypatch.setenv("PHYFEC_ISA", "generic")
    portable = phyfec.Code(code)
    for frame, verdict, bits in zip(soft, together.verdict, together.payload):
        alone = portable.decode(frame)
        assert alone.verdict == verdict and np.array_equal(alone.payload, bits)


def test_llr_gives_the_worth_of_a_step():
    code = "wifi-ldpc:n=648,rate=1/2,llr="
    steps = np.round(4 * bpsk_llrs(phyfec.Code(code + "1").encode(np.zeros((99, 324))), -1, 3))
    fixed, true = phyfec.Code(code + "1/4").decode(steps.astype(np.int8)), phyfec.Code(code + "1")
    assert np.array_equal(fixed.iterations, true.decode(steps / 4).iterations)
    assert fixed.accepted.sum() > 90 and true.decode(steps / 40).accepted.mean() < 0.5


@pytest.mark.parametrize("step_db", [0, 10, 25, 60])
def test_a_strong_retransmission_always_helps(step_db):
    first = phyfec.Code("nr-sch:tbs=3824,rate=0.33,g=11520,qm=2")
    again = phyfec.Code("nr-sch:tbs=3824,rate=0.33,g=3000,qm=2,rv=2")
    receiver = phyfec.HarqReceiver(first)
    for seed, payload in enumerate(random_bits(first, 5)):
        soft = bpsk_llrs(first.encode(payload), -5.2, seed)
        assert not receiver.receive(soft, rv=0, new_data=True).accepted
        got = receiver.receive(bpsk_llrs(again.encode(payload), step_db, seed), rv=2)
        assert got.accepted and np.array_equal(got.payload, payload)


def test_the_windows_words_take_a_better_part_one_at_a_time():
    window = phyfec.SlidingPolar("sliding-polar:n=256,payload=100,shared=16")
    payload = random_bits(window, 30)
    first, second = (stepped(0.25, 40)(word, 1, 3) for word in np.hsplit(window.encode(payload), 2))
    a, copy = window.decode_first(first)
    b, _ = window.decode_second(second, copy)
    assert block_errors(a, payload[:, :100]) == block_errors(b, payload[:, 100:]) == 0
