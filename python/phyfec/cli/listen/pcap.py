# SPDX-License-Identifier: GPL-3.0-or-later
"""Frames as a pcap file that Wireshark dissects without being set up."""
import struct
import time
from typing import Any

_RADIOTAP, _EXPORTED_PDU = 127, 252  # link types
_DISSECTORS = {("lte", "bch"): b"lte-rrc.bcch.bch", ("lte", "sib"): b"lte-rrc.bcch.dl.sch",
               ("nr", "bch"): b"nr-rrc.bcch.bch"}
_DISSECTOR_TAG = 12
_LONGEST = 1 << 17


def _exported(dissector: bytes, frame: dict[str, Any]) -> bytes:
    """5G's broadcast channel adds a byte of its own to the message."""
    name = dissector + bytes(-len(dissector) % 4)
    message: bytes = frame["bytes"][:3] if frame["channel"] == "bch" else frame["bytes"]
    return struct.pack(">HH", _DISSECTOR_TAG, len(name)) + name + bytes(4) + message


def _radiotap(frame: dict[str, Any], frequency: float) -> bytes:
    """Its fields are numbered, come in order, and are aligned to their size."""
    has_fcs, ht = 0x10, "mcs" in frame
    present = 1 << 0 | 1 << 1 | (1 << 19 if ht else 1 << 2)
    fields = struct.pack("<QB", round(1e6 * frame["seconds"]), has_fcs)
    fields += b"" if ht else bytes([round(2 * frame["mbps"])])
    if 1e6 <= frequency < 65e9:
        present |= 1 << 3
        ofdm_in_band = 0x40 | (0x80 if frequency < 3e9 else 0x100)
        fields += bytes(ht) + struct.pack("<HH", round(frequency / 1e6), ofdm_in_band)
    if ht:  # which of bandwidth, index, guard interval, format and code are known; then those
        flags = 4 * frame["short_gi"] | 16 * (frame["coding"] == "ldpc")
        fields += bytes([0x1f, flags, frame["mcs"]])
    return struct.pack("<HHI", 0, 8 + len(fields), present) + fields + bytes(frame["bytes"])


class Writer:
    """A capture's times count from its start."""

    def __init__(self, file: Any, standard: str, frequency: float, live: bool) -> None:
        self._file, self._standard, self._frequency = file, standard, frequency
        self._start = time.time() if live else 0.0
        link = _RADIOTAP if standard == "wifi" else _EXPORTED_PDU
        file.write(struct.pack("<IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, _LONGEST, link))

    def add(self, frames: list[dict[str, Any]]) -> None:
        for frame in frames:
            if not frame["accepted"] or frame["channel"] == "dci":
                continue
            packet = (_radiotap(frame, self._frequency) if self._standard == "wifi" else
                      _exported(_DISSECTORS[self._standard, frame["channel"]], frame))
            when = divmod(round(1e6 * (self._start + frame["seconds"])), 10**6)
            self._file.write(struct.pack("<4I", *when, len(packet), len(packet)) + packet)
        self._file.flush()
