# SPDX-License-Identifier: GPL-3.0-or-later
"""turbo, lte-sch, conv, wifi-data and short nr-uci. Their vectors are in test_vectors.py."""
import hashlib
import itertools
import zlib

import numpy as np
import pytest
from gnuradio import fec, phyfec
from support import at_most, block_errors, bpsk, random_bits, run_stream


@pytest.mark.parametrize("description, digest", [
    ("turbo:payload=6144", "529a8d1bc07423e0"),
    ("lte-sch:tbs=7992,g=14400,qm=4,rv=2,n_ir=20000", "683e11f7ab1ca442"),
    ("wifi-data:length=100,mbps=36", "9b8f8adf38e6da40"),
    ("wifi-data:length=300,mcs=5,coding=ldpc", "9c7ae79fdc270fbd"),
    ("nr-uci:payload=11,e=50", "ba2c71fa2d8ea94e"),
    ("nr-uci:payload=2,e=24,qm=4", "909a36a43f731878"),
])
def test_known_answers(description, digest):
    code = phyfec.Code(description)
    payload = np.arange(code.payload_bits) ** 2 % 7 % 2
    assert hashlib.sha256(code.encode(payload)).hexdigest()[:16] == digest


def test_all_188_turbo_sizes_decode_in_noise():
    sizes = [*range(40, 512, 8), *range(512, 1024, 16), *range(1024, 2048, 32),
             *range(2048, 6145, 64)]
    assert len(sizes) == 188
    for size in sizes:
        code = phyfec.Code(f"turbo:payload={size}")
        payload = random_bits(code, 2)
        assert block_errors(code.decode(bpsk(code.encode(payload), -1, size)), payload) == 0, size


def test_lte_sch_error_rate():
    code = phyfec.Code("lte-sch:tbs=6120,g=18444,qm=2")
    payload = random_bits(code, 400)
    assert block_errors(code.decode(bpsk(code.encode(payload), -4.02)), payload) <= 0.018 * 400


def test_lte_harq_combines_versions():
    block = "lte-sch:tbs=7992,qm=2"
    harq = phyfec.HarqReceiver(block)
    payload = random_bits(phyfec.Code(block + ",g=9000"), 1)[0]
    sent = [bpsk(phyfec.Code(f"{block},g=9000,rv={rv}").encode(payload), -1.5, rv) for rv in (0, 2)]
    assert not harq.receive(sent[0], rv=0, new_data=True).accepted
    second = harq.receive(sent[1], rv=2, new_data=False)
    assert second.deliver and np.array_equal(second.payload, payload)


@pytest.mark.parametrize("polys, theirs", [("133+171", [109, 79]), ("171+-133", [79, -109])])
def test_conv_exchanges_frames_with_gr_fec(polys, theirs):
    code = phyfec.Code(f"conv:payload=96,polys={polys}")
    payload, arguments = random_bits(code, 20), dict(mode=fec.CC_TERMINATED)
    encoder = fec.encoder(fec.cc_encoder_make(96, 7, 2, theirs, **arguments), 1, 1)
    coded = np.reshape(run_stream(payload, encoder).data(), (20, -1))
    assert np.array_equal(coded, code.encode(payload))
    assert block_errors(code.decode(bpsk(coded, 3)), payload) == 0
    decoder = fec.decoder(fec.cc_decoder.make(96, 7, 2, theirs, **arguments), 1, 1)
    decoded = run_stream(28 + 200 * code.encode(payload), decoder).data()
    assert len(decoded) >= 19 * 96 and np.array_equal(decoded, payload.ravel()[:len(decoded)])


@pytest.mark.parametrize("description", [
    "nr-uci:payload=3,e=20", "nr-uci:payload=11,e=32", "nr-uci:payload=8,e=100",
    "nr-uci:payload=2,e=12,qm=4", "conv:payload=10", "conv:payload=9,polys=7+5,puncture=1110"])
def test_maximum_likelihood(description):
    code = phyfec.Code(description)
    words = bpsk(code.encode(np.array(list(itertools.product([0, 1], repeat=code.payload_bits)))))
    soft = bpsk(code.encode(random_bits(code, 300)), -4)
    result = code.decode(soft)
    ours = (soft * bpsk(code.encode(result.payload))).sum(axis=1)
    shortfall = (soft @ words.T).max(axis=1) - ours
    assert np.mean(shortfall > 0.5) <= 0.01 and "ok" not in result.verdict


def test_a_list_gains_on_conv():
    def errors(size):
        code = phyfec.Code(f"conv:payload=100,crc=16,list={size}")
        payload = random_bits(code, 1000)
        return block_errors(code.decode(bpsk(code.encode(payload), -1.5)), payload)

    assert errors(16) < errors(1) / 3


@pytest.mark.parametrize("keys", ["mbps=18", "mcs=3,coding=ldpc"])
def test_wifi_data_reads_the_seed_and_checks_the_fcs(keys):
    body = bytes(range(96))
    whole = body + zlib.crc32(body).to_bytes(4, "little")
    bits = np.unpackbits(np.frombuffer(whole, np.uint8), bitorder="little")
    sender = phyfec.Code(f"wifi-data:length=100,{keys},fcs=0,seed=5")
    receiver = phyfec.Code(f"wifi-data:length=100,{keys}")
    good = receiver.decode(bpsk(sender.encode(bits), 6))
    assert good.verdict == "ok" and np.array_equal(good.payload, bits[:receiver.payload_bits])
    bits[77] ^= 1
    assert receiver.decode(bpsk(sender.encode(bits), 6)).verdict == "crc_failed"


def test_each_ldpc_word_of_a_packet_has_its_verdict():
    code = phyfec.Code("wifi-data:length=450,coding=ldpc")
    soft = bpsk(code.encode(random_bits(code, 1)[0]), 3)
    third = slice(code.coded_bits // 2 + 50, 3 * code.coded_bits // 4 - 50)
    soft[third] = np.random.default_rng(1).permutation(soft[third])
    result = code.decode(soft)
    assert not result.accepted
    assert result.segment_verdicts.tolist() == ["ok", "ok", "parity_failed", "ok"]


def test_guard_positions_cost_no_frames():
    def errors(guard):
        code = phyfec.Code(f"wifi-data:length=24,coding=ldpc,guard={guard}")
        payload = random_bits(code, 1000)
        return block_errors(code.decode(bpsk(code.encode(payload), -1.5)), payload)

    assert errors("shorten") <= at_most(2 * errors("none") / 1000, 1000)


@pytest.mark.parametrize("description, words", [
    ("turbo:payload=100", "96.*104"), ("polar:n=200,payload=50,crc=6", "polar-broadcast"),
    ("wifi-ldpc:n=1000,rate=1/2", "wifi-data"), ("tbcc:payload=40,puncture=110", "a key of conv"),
    ("conv:payload=40,puncture=00", "puncture"), ("nr-uci:payload=1,e=4", "qm")])
def test_refusals_show_the_way(description, words):
    with pytest.raises(ValueError, match=words):
        phyfec.Code(description)
