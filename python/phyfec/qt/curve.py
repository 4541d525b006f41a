# SPDX-License-Identifier: GPL-3.0-or-later
"""A curve of error rate against SNR that fills in while the flowgraph runs."""
import os
import time
from collections import Counter
from typing import Any, Optional, Union

from gnuradio import gr
from PyQt5 import QtCore, QtWidgets

from ..optional import require
from ..phyfec_python import error_counter
from ..sim import Point, plots
from ..sim.measured import Measured

POLL_MS, DRAW_SECONDS = 100, 1.0


class error_curve(gr.hier_block2):
    """Has the inputs of an Error Counter, and books its counts under the code and Es/N0 in force.
    The frames of `settle` seconds after a change are left out. Put `widget` in a layout."""

    def __init__(self, code: Any, esn0_db: float, modulation: str = "bpsk", settle: float = 0.5,
                 packed: bool = False, parent: Optional[QtWidgets.QWidget] = None) -> None:
        super().__init__("phyfec_error_curve", gr.io_signature(2, 2, 1), gr.io_signature(0, 0, 0))
        self.counter = error_counter(code, packed)
        for port in 0, 1:
            self.connect((self, port), (self.counter, port))
        self._measured = Measured(modulation)
        self._code, self._esn0_db, self._settle = code, esn0_db, settle
        self._booked: Counter[str] = Counter()
        self._quiet_until = self._drawn_at = 0.0
        self.widget = QtWidgets.QWidget(parent)
        self._lay_out()
        self._timer = QtCore.QTimer(self.widget)
        self._timer.timeout.connect(self._poll)
        self._timer.start(POLL_MS)

    def _lay_out(self) -> None:
        backend = require("matplotlib.backends.backend_qt5agg", "the error curve")
        figures = require("matplotlib.figure", "the error curve")
        figure = figures.Figure(figsize=(4.8, 3), layout="constrained")
        self._canvas, self._axes = backend.FigureCanvasQTAgg(figure), figure.subplots()
        self._canvas.setMinimumSize(480, 300)
        grid = QtWidgets.QGridLayout(self.widget)
        grid.addWidget(self._canvas, 0, 0, 1, 3)
        grid.setColumnStretch(0, 1)
        for column, (name, action) in enumerate((("Clear", self.clear), ("Save\u2026", self._ask)),
                                                1):
            button = QtWidgets.QPushButton(name)
            button.clicked.connect(action)
            grid.addWidget(button, 1, column)

    def set_esn0_db(self, esn0_db: float) -> None:
        self._change()
        self._esn0_db = esn0_db

    def set_code(self, code: Any) -> None:
        self.counter.set_code(code)
        self._change()
        self._code = code

    def points(self) -> list[Point]:
        self._book()
        return self._measured.points()

    def clear(self) -> None:
        self._book()
        self._measured.clear()

    def save(self, path: Union[str, os.PathLike]) -> None:
        """As a results file, for `phyfec simulate --beside`."""
        self._book()
        self._measured.save(path)

    def _change(self) -> None:
        self._book()
        self._quiet_until = time.monotonic() + self._settle

    def _book(self) -> None:
        now = Counter(self.counter._tally())
        if not self._quiet_until:
            self._measured.add(self._code, self._esn0_db, now - self._booked)
        elif time.monotonic() > self._quiet_until:
            self._quiet_until = 0
        self._booked = now

    def _poll(self) -> None:
        self._book()
        if time.monotonic() > self._drawn_at + DRAW_SECONDS and self.widget.isVisible():
            plots.draw_block_errors(self._axes, self._measured.points(), self._esn0_db)
            self._canvas.draw_idle()
            self._drawn_at = time.monotonic()

    def _ask(self) -> None:
        path, _ = QtWidgets.QFileDialog.getSaveFileName(self.widget, "Save the curve", "curve.json")
        try:
            if path:
                self.save(path)
        except (ValueError, OSError) as error:
            QtWidgets.QMessageBox.warning(self.widget, "The curve was not saved", str(error))
