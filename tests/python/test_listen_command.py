# SPDX-License-Identifier: GPL-3.0-or-later
"""`phyfec listen`, and the blocks that receive cells and send and receive Wi-Fi."""
import json
import shutil
import signal
import socket
import subprocess
import sys

import numpy as np
import pmt
import pytest
from air import Cell, noise, nr_block
from gnuradio import blocks, gr, phyfec
from support import (ROOT, assert_refused, collect, make_pdu, needs, pdus_of, phyfec_cli, post,
                     run_until, shared, tag, tags_of)

CELL = Cell(301, ports=2)
LTE = CELL.frames(10).sum(axis=0) / 8
ACK = bytes.fromhex("d4000000020000000001")
WIFI = np.concatenate([np.pad(phyfec.wifi_waveform(f"wifi-data:{keys}", ACK), 99)
                       for keys in ("mbps=24", "mcs=7,coding=ldpc", "mcs=0,fcs=0")])
needs_tshark = pytest.mark.skipif(not shutil.which("tshark"), reason="tshark is not installed")


def lines(process):
    return [json.loads(line) for line in process.stdout.splitlines()]


def tshark(pcap, *fields):
    """A row for each packet, none of which may be malformed."""
    rows = subprocess.run(["tshark", "-n", "-r", pcap, "-o", "wlan.check_checksum:TRUE", "-T",
                           "fields", *(f"-e{name}" for name in ("_ws.malformed", *fields))],
                          capture_output=True, text=True, check=True).stdout.splitlines()
    assert all(row.startswith("\t") for row in rows)
    return [tuple(row.split("\t")[1:]) for row in rows]


def test_the_table_and_json_of_a_cell():
    table = phyfec_cli("listen", "lte", "-", "--rate", "1.92M", "--freq", "800M",
                       stdin=LTE.tobytes())
    heading, row = table.stdout.decode().splitlines()
    assert table.returncode == 0 and "network" in heading
    assert row.split()[:7] == ["301", "FDD", "1.4", "2", "001-01", "4660", "19088743"]
    frames = lines(phyfec_cli("listen", "lte", "-", "--rate", "1.92M", "--json", "--seconds", 0.02,
                              stdin=LTE.tobytes()))
    assert [(f["channel"], f["cell"], f["accepted"], f["verdict"]) for f in frames] == [
        (channel, 301, True, "ok") for channel in ("bch", "dci", "sib", "bch")]
    assert {"payload": "000010" + 18 * "0", "ports": 2,
            "resource_blocks": 6}.items() <= frames[0].items()


def test_wifi_in_a_raw_file_cut_in_mid_sample(tmp_path):
    (tmp_path / "air.cs16").write_bytes((WIFI.view("f4") * 9000).astype("<i2").tobytes() + b"?")
    process = phyfec_cli("listen", "wifi", tmp_path / "air.cs16", "--json")
    assert process.returncode == 0
    assert [(f["accepted"], f["psdu"][:20], len(f["psdu"])) for f in lines(process)] == [
        (True, ACK.hex(), 28)] * 2 + [(False, ACK.hex(), 20)]
    assert b"2 ok, 1 crc_failed" in phyfec_cli("listen", "wifi", tmp_path / "air.cs16").stdout


@needs_tshark
def test_wireshark_reads_each_standard(tmp_path):
    pcap = tmp_path / "out.pcap"
    phyfec_cli("listen", "wifi", "-", "--pcap", pcap, "--freq", "5180M", stdin=WIFI.tobytes())
    assert tshark(pcap, "wlan.fcs.status", "wlan.ra", "radiotap.datarate", "radiotap.mcs.fec",
                  "wlan_radio.channel") == [("1", "02:00:00:00:00:01", "24", "", "36"),
                                            ("1", "02:00:00:00:00:01", "65", "1", "36")]
    block = np.pad(nr_block(7, np.eye(32, dtype=np.uint8)[7], 256), 999).astype(np.complex64)
    pcap.write_bytes(phyfec_cli("listen", "nr", "-", "--rate", "3.84M", "--pcap", "-",
                                stdin=block.tobytes()).stdout)
    assert tshark(pcap, "nr-rrc.subCarrierSpacingCommon") == [("1",)]
    for name, country in ("1815_hackrf1", "2,0,6"), ("2360_hackrf", "4,6,0"):
        phyfec_cli("listen", "lte", shared(f"captures/lte_{name}.sigmf-data"), "--pcap", pcap)
        assert any(row[0].startswith(country) for row in tshark(pcap, "lte-rrc.MCC_MNC_Digit"))


def test_nothing_heard_and_bad_usage():
    process = phyfec_cli("listen", "lte", "-", "--rate", "2.4M", stdin=LTE[:40_000].tobytes())
    assert (process.returncode, process.stdout) == (1, b"") and b"sample rate" in process.stderr
    for arguments, word in ((["lte"], "one source"), (["lte", "-"], "--rate"),
                            (["nr", "-", "--rate", "1M"], "3.84M"), (["wifi", "absent"], "absent"),
                            (["lte", "--uhd", "absent"], "--freq"),
                            (["wifi", "-", "--json", "--pcap", "-"], "share")):
        assert_refused(phyfec_cli("listen", *arguments), word)


@pytest.mark.parametrize("option", ["--uhd", "--soapy"])
def test_a_stand_in_radio_and_its_recording(tmp_path, option):
    LTE.tofile(tmp_path / "air")
    live = subprocess.run([sys.executable, ROOT / "tests/python/radio_stand_in.py", "listen", "lte",
                           option, tmp_path / "air", "--freq", "816M", "--json", "--record",
                           tmp_path / "kept"], capture_output=True, timeout=60)
    assert live.returncode == 0 and len(lines(live)) == 20
    assert lines(phyfec_cli("listen", "lte", tmp_path / "kept.sigmf-meta", "--json")) == lines(live)


@needs("zeromq")
def test_zeromq_until_interrupted():
    from gnuradio import zeromq
    with socket.create_server(("127.0.0.1", 0)) as spare:
        address = f"tcp://127.0.0.1:{spare.getsockname()[1]}"
    top = gr.top_block()
    top.connect(blocks.vector_source_c(LTE), zeromq.push_sink(8, 1, address, 100, False, 4))
    with subprocess.Popen(["phyfec", "listen", "lte", "--zmq", address, "--rate", "1.92M"],
                          stdout=subprocess.PIPE, text=True) as process:
        top.start()
        assert "cell 301" in process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert "19088743" in process.stdout.read().splitlines()[-1]
    top.stop()
    top.wait()
    assert process.returncode == 0


def test_a_decoder_behind_each_soft_port_keeps_its_own_settings():
    samples = Cell(8).frames(48)[0]
    samples += noise(len(samples), np.random.default_rng(1), 10)
    samples[:153_600] = Cell(8).frames(8)[0]
    top, receiver = gr.top_block(), phyfec.listener("lte", 1.92e6)
    top.connect(blocks.vector_source_c(samples, False, 1, [tag(0, "rx_time", (7, 0.5))]), receiver)
    decoders = [(port, phyfec.pdu_decoder(code)) for port, code in (
        ("soft", "lte-bch:ports=4,list=1"), ("soft", "lte-bch:ports=any,list=64"),
        ("soft_dci", "lte-dci:payload=40,e=72,rnti=1"), ("soft_sib", "lte-sch:tbs=16,g=100,qm=2"))]
    for port, decoder in decoders:
        top.msg_connect(receiver, port, decoder, "in")
    own, blocks_of_sib = collect(top, receiver, "accepted"), collect(top, decoders[3][1],
                                                                     "accepted")
    run_until(top, lambda: blocks_of_sib.num_messages() >= 4 and own.num_messages() > 2 and all(
        sum(each.verdicts().values()) == 48 for _, each in decoders[:2]))
    plain, listed, control, _ = (each.verdicts()["ok"] for _, each in decoders)
    assert 8 < plain < listed and control >= 4
    meta, data = pdus_of(own)[2]
    assert (meta["channel"], meta["mnc"], meta["rx_time"][0]) == ("sib", "01", 7)
    assert data.tolist() == pdus_of(blocks_of_sib)[0][1].tolist()
    assert data.tolist() == np.packbits(CELL.sib1()).tolist()


def test_the_wifi_blocks_with_a_guard_that_only_the_users_decoder_knows():
    code = "wifi-data:length=50,mcs=2,coding=ldpc,guard=shorten"
    top, sink = gr.top_block(), blocks.vector_sink_c()
    sender, receiver = phyfec.wifi_transmitter(code, padding=50), phyfec.listener("wifi", 20e6)
    decoder = phyfec.pdu_decoder(code + ",margin=on", packed=False)
    top.connect(sender, receiver)
    top.connect(sender, sink)
    top.msg_connect(receiver, "soft", decoder, "in")
    decoded, heard = collect(top, decoder, "accepted"), collect(top, receiver, "accepted")
    payloads = [np.arange(size, dtype=np.uint8) for size in (10, 200, 77)]
    post(sender, "code", pmt.to_pmt({"code": "wifi-data:mbps=54", "frame": 2}))
    for payload in payloads[0], np.zeros(70_000, np.uint8), np.zeros(3, np.float32), *payloads[1:]:
        post(sender, "in", make_pdu(payload, tx_time=2.5))
    run_until(top, lambda: decoded.num_messages() == 3 and len(tags_of(sink, "tx_eob")) == 3)
    assert [np.packbits(bits, bitorder="little").tolist() for _, bits in pdus_of(decoded)] == [
        payload.tolist() for payload in payloads]
    assert ["margin" in meta for meta, _ in pdus_of(decoded)] == [True, True, False]
    assert pdus_of(heard)[-1][1][:-4].tolist() == payloads[2].tolist() and sender.dropped() == 2
    starts, ends = ([at for at, _ in tags_of(sink, key)] for key in ("tx_sob", "tx_eob"))
    assert tags_of(sink, "packet_len") == [(a, b + 1 - a) for a, b in zip(starts, ends)]
    assert tags_of(sink, "tx_time") == [(at, (2, 0.5)) for at in starts]
