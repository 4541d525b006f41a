# SPDX-License-Identifier: GPL-3.0-or-later
"""What is heard, as JSON or as tables for people."""
import argparse
import collections
import json
from typing import Any, TextIO

from ..formats import bits_as_text

Frame = dict[str, Any]
_MEGAHERTZ = {6: 1.4, 15: 3, 25: 5, 50: 10, 75: 15, 100: 20}  # by resource blocks


class View:
    def __init__(self, args: argparse.Namespace, stream: TextIO) -> None:
        self._args, self._stream = args, stream
        self._verdicts: collections.Counter[str] = collections.Counter()

    def add(self, frames: list[Frame]) -> None:
        self._verdicts.update(frame["verdict"] for frame in frames)
        self._stream.writelines(line + "\n" for line in map(self._line, frames) if line)
        self._stream.flush()

    def tally(self) -> str:
        return ", ".join(f"{count} {name}" for name, count in self._verdicts.most_common())

    def conclude(self) -> None:
        pass

    def _line(self, frame: Frame) -> str:
        content = ({"psdu": frame["bytes"].hex()} if frame["channel"] == "psdu" else
                   {"payload": bits_as_text(frame["payload"])})
        return json.dumps({name: round(value, 7 if name == "seconds" else 2)
                           if isinstance(value, float) else value for name, value in frame.items()
                           if name not in ("payload", "bytes", "soft")} | content)


class Packets(View):
    _ROW = "{:>11} {:<10} {:>7} {:<5} {:>6} {:>7} {:>10}  {}"
    _started = False

    def _line(self, frame: Frame) -> str:
        row = self._ROW.format(
            f"{frame['seconds']:.6f}", frame.get("format", ""),
            f"{frame['mbps']:.3g}" if "mbps" in frame else "", frame.get("coding", ""),
            len(frame["bytes"]) or frame.get("length", ""), f"{frame['snr_db']:.1f}",
            f"{frame['frequency_offset'] / 1e3:+.1f}", frame["verdict"])
        if self._started:
            return row
        self._started = True
        return self._ROW.format("seconds", "format", "Mbit/s", "code", "bytes", "SNR dB",
                                "error kHz", "verdict") + "\n" + row

    def conclude(self) -> None:
        if self._verdicts:
            print(f"\n{sum(self._verdicts.values())} frames: {self.tally()}", file=self._stream)


class Cells(View):
    """A live run says each cell as it is first heard. The table comes at the end."""

    def __init__(self, args: argparse.Namespace, stream: TextIO) -> None:
        super().__init__(args, stream)
        self._cells: dict[Any, Frame] = {}
        self._counts: collections.Counter[Any] = collections.Counter()

    def _line(self, frame: Frame) -> str:
        key = frame["cell"], frame.get("ssb_frequency")
        cell = self._cells.setdefault(key, {"key": key})
        before = self._identity(cell)
        self._counts[key, frame["channel"]] += 1
        self._counts[key, frame["channel"], "ok"] += frame["accepted"]
        self._counts[key, "listed"] += frame["accepted"] and frame.get("rank", 0) > 0
        if frame["accepted"] or "cell" not in cell:
            cell |= frame
        now = self._identity(cell)
        return "" if now == before or self._args.capture else "  ".join(
            f"{name} {text}" for name, text in now.items() if text != "-")

    def _identity(self, cell: Frame) -> dict[str, Any]:
        if "resource_blocks" in cell:
            return {"cell": cell["cell"], "duplex": cell["duplex"].upper(),
                    "MHz": _MEGAHERTZ[cell["resource_blocks"]], "ports": cell["ports"],
                    "network": f"{cell['mcc']}-{cell['mnc']}" if "mcc" in cell else "-",
                    "area": cell.get("tracking_area", "-"),
                    "identity": cell.get("cell_identity", "-")}
        if "spacing_khz" in cell:
            block = cell.get("ssb_frequency")
            return {"cell": cell["cell"], "block MHz": f"{block / 1e6:.2f}" if block else "-",
                    "spacing kHz": cell["spacing_khz"],
                    "barred": {True: "yes", False: "no", None: "-"}[cell.get("barred")]}
        return {}

    def _row(self, cell: Frame) -> dict[str, Any]:
        key, error, tuned = cell["key"], cell["frequency_offset"], self._args.freq
        channels = {"bch": "MIB"} | ({"dci": "DCI", "sib": "SI"} if "ports" in cell else {})
        return self._identity(cell) | {
            "level dBFS": f"{cell['level_db']:.1f}", "SNR dB": f"{cell['snr_db']:.1f}",
            "error kHz": f"{error / 1e3:+.2f}",
            "ppm": f"{1e6 * error / tuned:+.1f}" if tuned else "-",
            **{name: f"{self._counts[key, channel, 'ok']}/{self._counts[key, channel]}"
               for channel, name in channels.items()},
            "by list": self._counts[key, "listed"]}

    def conclude(self) -> None:
        cells = [cell for cell in self._cells.values() if "level_db" in cell]
        rows = [self._row(cell) for cell in sorted(cells, key=lambda cell: -cell["level_db"])]
        if not rows:
            return
        widths = {name: max(len(name), *(len(str(row[name])) for row in rows)) for name in rows[0]}
        for row in [{name: name for name in widths}, *rows]:
            print(*(f"{row[name]:>{width}}" for name, width in widths.items()), sep="  ",
                  file=self._stream)
        if any(cell.get("resource_blocks", 0) * 180e3 > self._args.rate and "mcc" not in cell
               for cell in cells):
            print("\nTo read a cell's network, sample at its full width.", file=self._stream)


def choose(args: argparse.Namespace, stream: TextIO) -> View:
    return (View if args.json else Packets if args.standard == "wifi" else Cells)(args, stream)
