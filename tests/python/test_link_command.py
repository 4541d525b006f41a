# SPDX-License-Identifier: GPL-3.0-or-later
import os
import re
import socket
import subprocess

import numpy as np
import pytest
from support import assert_refused, needs, phyfec_cli

DATA = np.random.default_rng(1).bytes(30_000)
PIECE = 107  # bytes of a file in one block of the default code


def link(*args, **kwargs):
    return phyfec_cli("link", *args, **kwargs)


def local_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


def two_processes(tmp_path, both, sender=(), receiver=()):
    command = ["phyfec", "link", "receive", "-o", tmp_path / "out", *both, *receiver]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as listener:
        sent = link("send", *both, *sender, stdin=DATA)
        complaint = listener.communicate(timeout=120)[1].decode()
    return sent, listener.returncode, complaint


@pytest.fixture(scope="module")
def samples():
    return np.frombuffer(link("send", "--file", "-", stdin=DATA).stdout, np.complex64)


def test_loopback_through_every_impairment(tmp_path):
    (tmp_path / "in").write_bytes(DATA)
    result = link("loopback", tmp_path / "in", "-o", tmp_path / "out", "--esn0", 3.3, "--cfo", 0.02,
                  "--ppm", 20, "--taps", "1,0.4j,-0.2")
    assert result.returncode == 0 and (tmp_path / "out").read_bytes() == DATA
    assert 2.2 < float(re.search(rb"SNR (\S+) dB", result.stdout)[1]) < 3.4


def test_only_failed_blocks_are_sent_again():
    result = link("loopback", "--esn0", 1.1, stdin=DATA)
    assert result.returncode == 0 and result.stdout == DATA
    again, rejected = (int(re.search(pattern, result.stderr)[1])
                       for pattern in (rb"(\d+) sent again", rb"(\d+) parity_failed"))
    assert rejected > 5 and again < 4 * rejected  # a burst has 12 blocks


@pytest.mark.parametrize("size, options", [
    (0, []), (PIECE, ["--samples-per-symbol", 5]),
    (3000, ["--code", "tbcc:payload=13", "--modulation", "16-QAM"]),
    (20_000, ["--code", "nr-ldpc:bg=1,z=384", "--modulation", "256qam", "--esn0", 15])])
def test_other_sizes_and_codes(size, options):
    result = link("loopback", *options, stdin=DATA[:size])
    assert result.returncode == 0 and result.stdout == DATA[:size]


def test_a_hopeless_channel_leaves_the_output_alone(tmp_path):
    (tmp_path / "out").write_bytes(b"precious")
    result = link("loopback", "-o", tmp_path / "out", "--esn0", -2, stdin=DATA[:2000])
    assert result.returncode == 1 and b"no part of a file arrived" in result.stderr
    assert (tmp_path / "out").read_bytes() == b"precious"


def test_a_file_crosses_an_iq_file(tmp_path):
    assert link("send", "--file", tmp_path / "iq", stdin=DATA).returncode == 0
    result = link("receive", "--file", tmp_path / "iq")
    assert result.returncode == 0 and result.stdout == DATA


def test_the_receiver_names_exactly_what_is_missing(samples):
    damaged = samples.copy()
    damaged[12_850:14_350] = np.nan  # within the sixth block, which holds the fifth piece
    result = link("receive", "--file", "-", stdin=damaged.tobytes())
    assert result.returncode == 1 and not result.stdout
    assert f"{PIECE} of 30000 bytes are missing: bytes {4 * PIECE}-{5 * PIECE - 1}\n".encode() \
        in result.stderr


def test_a_recording_cut_short_is_not_a_file(samples):
    result = link("receive", "--file", "-", stdin=samples.tobytes()[:2_000_003])
    assert result.returncode == 1 and not result.stdout and b"-29999\n" in result.stderr
    result = link("receive", "--file", "-", stdin=samples[30_000:200_000].tobytes())
    assert result.returncode == 1 and b"length and checksum are missing" in result.stderr
    assert link("receive", "--file", os.devnull).returncode == 1


def test_another_code_is_pointed_out_and_standard_output_stays_clean(samples):
    result = link("receive", "--file", "-", "--code", "tbcc:payload=40", stdin=samples.tobytes())
    assert result.returncode == 1 and not result.stdout and b"same --code" in result.stderr


def test_the_checksum_catches_what_the_pieces_cannot(tmp_path):
    from gnuradio import phyfec
    from gnuradio.phyfec.cli.link import pieces, transfer
    layout = pieces.Layout(phyfec.Code("wifi-ldpc:n=648,rate=1/2"))
    (tmp_path / "in").write_bytes(DATA)
    with open(tmp_path / "in", "rb") as source, open(tmp_path / "out", "w+b") as target:
        outgoing, incoming = transfer.Outgoing(source, layout), transfer.Incoming(target, layout)
        incoming.take(layout.pack([pieces.Piece(outgoing.transfer, 7, b"not this")]))
        for message in outgoing.messages([(0, outgoing.pieces)]):
            incoming.take(message)
        assert not incoming.missing and "checksum is wrong" in incoming.failure()


@needs("zeromq")
def test_a_file_crosses_zeromq(tmp_path):
    sent, status, _ = two_processes(tmp_path, ["--zmq", local_address()])
    assert sent.returncode == status == 0 and (tmp_path / "out").read_bytes() == DATA


@needs("zeromq")
def test_feedback_repairs_what_noise_destroys(tmp_path):
    both = ["--zmq", local_address(), "--feedback", local_address()]
    sent, status, _ = two_processes(tmp_path, both, ["--esn0", "1.2"])
    assert sent.returncode == status == 0 and (tmp_path / "out").read_bytes() == DATA
    assert 0 < int(re.search(rb"(\d+) sent again", sent.stdout)[1]) < 100


@needs("zeromq")
@pytest.mark.parametrize("channel, most_given_up", [(["--esn0", "-2"], 0),
                                                    (["--esn0", "2", "--doppler", "20"], 2)])
def test_harq_carries_a_file_where_one_transmission_fails(tmp_path, channel, most_given_up):
    """Which fades a block meets depends on the two processes' timing. About one in 200 meets eight
    bad ones and goes again in a second round, so three do in fewer than one run in 10,000."""
    alone = link("loopback", "--code", "nr-sch:tbs=33672,rate=0.5,g=67584,qm=2", "--rounds", 1,
                 *channel, stdin=DATA)
    assert alone.returncode == 1 and b" ok" not in alone.stderr
    both = ["--zmq", local_address(), "--feedback", local_address(), "--harq"]
    sent, status, _ = two_processes(tmp_path, both, channel)
    assert sent.returncode == status == 0 and (tmp_path / "out").read_bytes() == DATA
    again, rounds = map(int, re.search(rb"(\d+) sent again; (\d+) round", sent.stdout).groups())
    assert again <= most_given_up and rounds <= 1 + most_given_up


def test_adapting_harq_gains_from_a_strong_signal():
    def efficiency(*options):
        result = link("loopback", "--esn0", 22, *options, stdin=DATA * 8)
        assert result.stdout == DATA * 8
        return float(re.search(rb"(\S+) bit/symbol", result.stderr)[1])
    assert efficiency("--adapt") > 2.2 * efficiency("--harq") > 1.7


@needs("zeromq")
def test_neither_end_waits_for_ever():
    for end in ("send", "receive"):
        result = link(end, "--zmq", local_address(), "--timeout", 0.3, stdin=DATA)
        assert result.returncode == 1 and result.stderr.count(b"\n") == 1


def test_bad_usage_gets_one_line(tmp_path):
    assert_refused(link("send"), "--zmq")
    assert_refused(link("send", "--harq", "--file", "-"), "--feedback")
    assert_refused(link("loopback", "--taps", "0,0"), "--taps")
    assert_refused(link("loopback", "--code", "wifi-ldpc:n=7,rate=1/2"), "n=7")
    assert_refused(link("loopback", "-o", tmp_path / "no" / "out"), "cannot be written")
    assert_refused(link("receive", "--file", tmp_path / "absent"), "absent")
    assert_refused(link("send", "--zmq", "tcp://127.0.0.1:port"), "--zmq")
    assert_refused(link("send", "--file", "/dev/full", stdin=DATA), "No space")
