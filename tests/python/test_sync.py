# SPDX-License-Identifier: GPL-3.0-or-later
"""Streams that are slipped, inverted or stuck; scrambling; and what the product says about them."""
import json

import numpy as np
import pytest
from gnuradio import phyfec
from support import (ROOT, assert_refused, at_most, block_errors, bpsk, cases, phyfec_cli,
                     random_bits, run_stream, tags_of)
from test_pdu_blocks import decode as decode_pdus
from test_pdu_blocks import encode as encode_pdus

WIFI = "wifi-ldpc:n=648,rate=1/2"
ALL_WIFI = [f"wifi-ldpc:n={n},rate={rate}" for n in (648, 1296, 1944)
            for rate in ("1/2", "2/3", "3/4", "5/6")]
EVEN_CHECKS = "wifi-ldpc:n=648,rate=5/6"


def sent(description, frames=200):
    code = phyfec.Code(description)
    payload = random_bits(code, frames)
    payload[:, code.taken_as_zero] = 0
    return code, payload, code.encode(payload)


def with_key(description, item):
    return description + ("," if ":" in description else ":") + item


def near_threshold(code):
    rate = code.payload_bits / code.coded_bits
    return 10 * np.log10(rate) + 1.5 + 2 * rate


@pytest.mark.parametrize("description", [
    *ALL_WIFI, WIFI + ",payload=250", "nr-ldpc:bg=1,z=48", "nr-ldpc:bg=2,z=52", "nr-ldpc:bg=1,z=7"])
def test_slips_are_rejected_and_named(description):
    code, _, coded = sent(description + ",iterations=15", 100)
    for gain_db in 1, 10:
        soft = bpsk(coded, near_threshold(code) + gain_db)
        for late in -8, -5, -2, -1, 1, 2, 3, 4, 6, 8, 12:
            result = code.decode(np.roll(soft, -late))
            assert result.accepted.sum() <= 2, late
            if abs(late) == 1 and gain_db == 10:
                assert np.median(result.slip[result.slip != 0]) == late


@pytest.mark.parametrize("description", [WIFI, "wifi-ldpc:n=648,rate=2/3", "nr-ldpc:bg=2,z=8"])
def test_good_frames_are_hardly_ever_blamed(description):
    code, payload, coded = sent(description, 40_000)
    result = code.decode(bpsk(coded, near_threshold(code)))
    right = (result.payload == payload).all(axis=1)
    assert right.mean() > 0.9 and np.sum(right & (result.slip != 0)) <= at_most(1e-4, 40_000)
    assert not result.inverted.any()


@pytest.mark.parametrize("description", [
    *(code for code in ALL_WIFI if code != EVEN_CHECKS), "nr-ldpc:bg=2,z=20",
    "wifi-ldpc:n=648,rate=2/3,guard=shorten", f"ldpc:file={ROOT}/tests/matrices/irregular.alist",
    "tbcc:payload=100,polys=7+5"])
def test_inverted_frames_are_rejected(description):
    code, _, coded = sent(description, 100)
    for gain_db in 0, 2, 4, 8, 20:
        assert code.decode(-bpsk(coded, near_threshold(code) + gain_db)).accepted.sum() <= 1


@pytest.mark.parametrize("description", [
    WIFI, "wifi-ldpc:n=648,rate=2/3,scramble=on", EVEN_CHECKS + ",guard=crc", "nr-ldpc:bg=2,z=20",
    "nr-sch:tbs=552,rate=0.5,g=1296,qm=2", "polar:n=256,payload=40+40,crc=16+16",
    "nr-uci:payload=14,e=90", "tbcc:payload=40,crc=8,list=16", "tbcc:payload=60,polys=7+5",
    "lte-bch:ports=2", "sliding-polar:n=256,payload=100,shared=16"])
def test_the_receiver_can_find_the_sign(description):
    code, payload, coded = sent(description + ",polarity=any")
    inverted = np.random.default_rng(4).integers(0, 2, len(coded))
    soft = bpsk(coded ^ inverted[:, None], near_threshold(code) + 5)
    for values in soft, np.clip(20 * soft, -128, 127).astype(np.int8):
        result = code.decode(values)
        assert block_errors(result, payload) == 0 and np.array_equal(result.inverted, inverted)


@pytest.mark.parametrize("description", [
    EVEN_CHECKS, "uncoded:payload=9", "tbcc:payload=40", "polar:n=64,payload=32,crc=none",
    "lte-dci:payload=27,e=288,rnti=any", "nr-dci:payload=39,e=432,rnti=any"])
def test_a_code_that_cannot_tell_the_sign_says_so(description):
    with pytest.raises(ValueError, match="polarity=any.*cannot tell"):
        phyfec.Code(description + ",polarity=any")


def gold(c_init, count):
    """TS 38.211 5.2.1, as it is written there."""
    x1, x2 = [1] + [0] * 30, [c_init >> i & 1 for i in range(31)]
    for n in range(1600 + count):
        x1.append((x1[n + 3] + x1[n]) % 2)
        x2.append((x2[n + 3] + x2[n + 2] + x2[n + 1] + x2[n]) % 2)
    return (np.array(x1) ^ x2)[1600:1600 + count]


@pytest.mark.parametrize("description", [
    *(case for case in cases()[::3] if "scramble" not in case),
    *(family.example for family in phyfec.families().values())])
def test_every_family_scrambles(description):
    short = phyfec.Code(description).coded_bits < 999
    plain, payload, coded = sent(description, 70 if short else 2)
    soft = bpsk(coded, near_threshold(plain) + 1)
    for value, c_init in ("on", 1), ("0x7654321", 0x7654321):
        code = phyfec.Code(with_key(description, f"scramble={value}"))
        sequence = gold(c_init, code.coded_bits)
        assert np.array_equal(code.encode(payload), coded ^ sequence)
        for values in soft, np.clip(60 * soft, -127, 127).astype(np.int8):
            ours, theirs = code.decode(np.where(sequence, -values, values)), plain.decode(values)
            assert np.array_equal(ours.payload, theirs.payload)
            assert np.array_equal(ours.verdict, theirs.verdict)


def test_shortened_pdus_scramble_and_find_their_sign():
    code, message = WIFI + ",scramble=on,polarity=any", np.arange(100, dtype=np.uint8)
    soft = bpsk(encode_pdus(code, [message])[0], 0)
    accepted, _ = decode_pdus(code, [soft, -soft])
    assert [meta.get("inverted") for meta, _ in accepted] == [None, 1]
    assert all(np.array_equal(data, message) for _, data in accepted)


def test_harq_and_the_windows_words_scramble():
    code, payload, coded = sent("nr-sch:tbs=552,rate=0.5,g=1296,qm=2,scramble=9,llr=2", 1)
    sender = phyfec.HarqTransmitter(code)
    sender.submit(payload[0])
    assert np.array_equal(sender.transmit().coded, coded[0])
    assert np.array_equal(phyfec.HarqReceiver(code).receive(bpsk(coded[0], 3)).payload, payload[0])
    window = phyfec.SlidingPolar("sliding-polar:n=128,payload=40,shared=8,scramble=on,polarity=any")
    a, b = np.hsplit(random_bits(window, 1)[0], 2)
    words = window.encode_first(a, b[:8]), window.encode_second(b)
    assert np.array_equal(np.concatenate(words), bpsk(window.encode(np.concatenate([a, b]))))
    assert np.array_equal(window.decode_first(words[0])[0].payload, a)
    assert np.array_equal(window.decode_second(-words[1])[0].payload, b)


@pytest.mark.parametrize("description, expected", [
    (WIFI, {"stuck input": "scramble=on"}), (WIFI + ",scramble=on", {}),
    (EVEN_CHECKS, {"stuck input": "scramble=on", "inversion": "guard=crc"}),
    ("tbcc:payload=40,crc=16,list=8", {"stuck input": "scramble=on", "slip": "scramble=on"}),
    ("tbcc:payload=40", {"noise": "crc=16", "stuck input": "crc=16,scramble=on",
                         "slip": "crc=16,scramble=on", "inversion": "crc=16"}),
    ("uncoded:payload=9", dict.fromkeys(["noise", "stuck input", "slip", "inversion"]))])
def test_info_names_the_blind_spots_and_their_cures(description, expected):
    assert json.loads(phyfec_cli("info", description, "--json").stdout)["blind_spots"] == expected
    text = phyfec_cli("info", description).stdout.decode()
    assert all(f"{fault}: add {cure}" in text for fault, cure in expected.items() if cure)


@pytest.mark.parametrize("description", [WIFI, "polar:n=256,payload=100,crc=24c"])
@pytest.mark.parametrize("spoil, words", [
    (lambda soft: (soft > 0).astype("f4"), "hard bits"), (lambda soft: -soft, "opposite sign"),
    (lambda soft: np.roll(soft, 2), "2 bits early"), (lambda soft: np.roll(soft, -1), "1 bit late"),
    (lambda soft: soft, None), (lambda soft: bpsk(soft > 0, -20), None)])
def test_blocks_and_the_command_hint_once(description, spoil, words, capfd):
    code, _, coded = sent(description, 300)
    soft = spoil(bpsk(coded, 6))
    run_stream(soft, phyfec.decoder(code), max_items=2000)
    decode_pdus(code, soft[:20], packed=False)
    said = phyfec_cli("decode", code, stdin=soft.tobytes()).stderr.decode()
    logged = "".join(capfd.readouterr())
    if words:
        assert (logged.count(words), said.count(words)) == (2, 1)
    else:
        assert logged == "" and ";" not in said


def test_the_decoder_tags_what_it_found():
    code, _, coded = sent(WIFI, 3)
    soft = bpsk(coded, 6)
    sink = run_stream([soft[0], -soft[1], np.roll(soft[2], -1)], phyfec.decoder(code))
    assert tags_of(sink, "inverted") == [(324, 1)] and tags_of(sink, "slip") == [(648, 1)]


def test_harq_refuses_what_it_cannot_do():
    with pytest.raises(ValueError, match="polarity=any"):
        phyfec.HarqReceiver("nr-sch:tbs=552,rate=0.5,qm=2,polarity=any")
    assert_refused(phyfec_cli("info", WIFI + ",scramble=-1"), "scramble=-1", "off, on")
