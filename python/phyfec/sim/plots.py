# SPDX-License-Identifier: GPL-3.0-or-later
"""Error-rate curves with error bars."""
from __future__ import annotations

import io
import os
from pathlib import Path
from typing import Any, Iterable

from .. import outputs
from ..optional import require
from ..outputs import printable
from .point import Point
from .tables import conditions

FORMATS = (".png", ".svg", ".pdf")
AXES = {"ebn0": ("ebn0_db", "Eb/N0 (dB)"), "esn0": ("esn0_db", "Es/N0 (dB)"),
        "erasure": ("erasure", "Erasure probability")}


def check_plot_path(path: str | os.PathLike[str]) -> None:
    if Path(path).suffix.lower() not in FORMATS:
        raise ValueError(f"the plot's name, {path}, must end in one of {', '.join(FORMATS)}")
    require("matplotlib", "a plot")


def _label(text: str, width: int) -> str:
    """On up to three lines, with the middle of a longer one left out, and never as mathematics."""
    text = printable(text)
    if len(text) > 3 * width:
        text = text[:2 * width - 3] + "..." + text[-width:]
    return "\n".join(text[at:at + width].replace("$", r"\$") for at in range(0, len(text), width))


def plot(points: Iterable[Point], path: str | os.PathLike[str], axis: str = "ebn0") -> None:
    """Draws block errors and undetected errors on the left and bit errors on the right, over
    `axis`: ebn0 or esn0. A point without errors is a triangle at the top of its interval. With
    HARQ, goodput takes the place of bit errors."""
    check_plot_path(path)
    from matplotlib.figure import Figure

    curves: dict[str, list[Point]] = {}
    for point in points:
        curves.setdefault(f"{point.code}  ({conditions(point)})", []).append(point)
    x_name, x_label = AXES[_choose_axis(axis, {curve[0].channel for curve in curves.values()})]
    harq = any(curve[0].harq for curve in curves.values())
    labels = [_label(name, 120) for name in curves]
    legend = 0.2 + sum(0.06 + 0.16 * len(label.splitlines()) for label in labels)
    figure = Figure(figsize=(10, 4.4 + legend), layout="constrained")
    top, bottom = figure.subfigures(2, 1, height_ratios=[4.4, legend])
    blocks, bits = top.subplots(1, 2, sharex=True)
    handles = [_draw_code(blocks, bits, sorted(curve, key=lambda p: getattr(p, x_name)), x_name,
                          f"C{index}", harq) for index, curve in enumerate(curves.values())]
    for axes, label in ((blocks, "Block errors (solid) and undetected errors (dashed) a frame"),
                        (bits, "Goodput (bits a symbol)" if harq else "Bit error rate")):
        axes.set(xlabel=x_label, yscale="linear" if harq and axes is bits else "log")
        axes.set_title(label, fontsize="medium")
        axes.grid(which="both", alpha=0.25)
    bottom.legend(handles, labels, loc="center", frameon=False, fontsize="small")
    figure.savefig(picture := io.BytesIO(), dpi=110, format=Path(path).suffix[1:].lower())
    outputs.write(path, picture.getvalue())


def draw_block_errors(axes: Any, points: list[Point], esn0_db: float) -> None:
    """For a live curve, with a line at the level in force."""
    axes.clear()
    codes = list(dict.fromkeys(point.code for point in points))
    for index, code in enumerate(codes):
        _draw_rate(axes, [point for point in points if point.code == code], "esn0_db", "bler",
                   color=f"C{index}", marker="o").set_label(_label(code, 70))
    axes.axvline(esn0_db, color="grey", linestyle=":")
    axes.set(xlabel=AXES["esn0"][1], ylabel="Block error rate", yscale="log")
    axes.set_ylim(min([1e-3, *(p.bler_low or p.bler_high for p in points)]) / 2, 1.5)
    axes.grid(which="both", alpha=0.25)
    if codes:
        axes.legend(handles=axes.get_legend_handles_labels()[0][-6:], loc="lower left",
                    fontsize="x-small")


def _choose_axis(axis: str, channels: set[str]) -> str:
    if axis not in AXES:
        raise ValueError(f"axis={axis} is not one of {', '.join(AXES)}")
    if not channels:
        raise ValueError("there are no points to plot")
    if channels == {"erasure"}:
        return "erasure"
    if "erasure" in channels or axis == "erasure":
        raise ValueError("erasure probabilities and decibels cannot share an axis")
    return axis


def _draw_code(blocks: Any, bits: Any, curve: list[Point], x_name: str, colour: str,
               goodput: bool) -> Any:
    if goodput:
        bits.plot([getattr(point, x_name) for point in curve], [point.goodput for point in curve],
                  color=colour, marker="o", markersize=4)
    else:
        _draw_rate(bits, curve, x_name, "ber", color=colour, marker="o")
    if any(point.undetected != point.block_errors for point in curve):
        _draw_rate(blocks, curve, x_name, "undetected_rate", color=colour, marker="s",
                   linestyle="--", markerfacecolor="white")
    return _draw_rate(blocks, curve, x_name, "bler", color=colour, marker="o")


def _draw_rate(axes: Any, curve: list[Point], x_name: str, rate: str, **style: Any) -> Any:
    rows = [[getattr(point, name) for name in (x_name, rate, rate + "_low", rate + "_high")]
            for point in curve]
    seen = [(x, y, y - low, high - y) for x, y, low, high in rows if y]
    unseen = [(x, high) for x, y, _, high in rows if not y]
    if unseen:
        axes.plot(*zip(*unseen), **{**style, "marker": "v", "linestyle": "none", "alpha": 0.6})
    x, y, below, above = ([row[column] for row in seen] for column in range(4))
    axes.errorbar(x, y, [below, above], markersize=4, capsize=2.5, **style)
    return axes.plot([], [], markersize=4, **style)[0]
