# SPDX-License-Identifier: GPL-3.0-or-later
"""A link's verdicts and figures, as they come."""
from typing import Any, Optional

from gnuradio import gr
from PyQt5 import QtCore, QtGui, QtWidgets

from ..phyfec_python import link_monitor

INTERVAL = 0.25
GREEN, AMBER, RED = "#2e9e4f", "#d89a1e", "#d04437"
COLOURS = {"ok": GREEN, "unchecked": "#6fa8c7", "ambiguous": AMBER, "false_detection": "#9b4fb5",
           "no_signal": "#8a8a8a", "lost": "#555555"}


class _Bar(QtWidgets.QWidget):
    """The shares of the verdicts, side by side."""

    def __init__(self) -> None:
        super().__init__()
        self.counts: dict[str, int] = {}
        self.setFixedHeight(14)

    def paintEvent(self, _: Any) -> None:
        painter, left, total = QtGui.QPainter(self), 0.0, sum(self.counts.values())
        painter.fillRect(self.rect(), QtGui.QColor("#dddddd"))
        for verdict, count in self.counts.items():
            width = self.width() * count / total
            painter.fillRect(QtCore.QRectF(left, 0, width, self.height()),
                             QtGui.QColor(COLOURS.get(verdict, RED)))
            left += width


def _rate(bits: float) -> str:
    return f"{bits / 1e6:.2f} Mbit/s" if bits >= 1e6 else f"{bits / 1e3:.1f} kbit/s"


class link_panel(gr.hier_block2):
    """Shows what a Link Monitor counts. `source` is stream or packed, for a Decoder's output; or
    bytes, bits or feedback, for PDUs on the port "in". Put `widget` in a layout."""

    def __init__(self, title: str = "", source: str = "stream", window: float = 3.0,
                 parent: Optional[QtWidgets.QWidget] = None) -> None:
        ports = int(source in ("stream", "packed"))
        super().__init__("phyfec_link_panel", gr.io_signature(ports, ports, 1),
                         gr.io_signature(0, 0, 0))
        self.monitor = link_monitor(INTERVAL, packed=source == "bytes", window=window)
        self._bits_an_item = {"packed": 8, "feedback": 0}.get(source, 1)
        if ports:
            self.connect(self, self.monitor)
        else:
            self.message_port_register_hier_in("in")
            self.msg_connect(self, "in", self.monitor, "in")
        self._goodputs: list[float] = []
        self._most_goodputs = max(1, round(window / INTERVAL))
        self.widget = QtWidgets.QGroupBox(title, parent)
        self._lay_out(window)
        self._timer = QtCore.QTimer(self.widget)
        self._timer.timeout.connect(self.refresh)
        self._timer.start(int(1000 * INTERVAL))

    def _lay_out(self, window: float) -> None:
        grid = QtWidgets.QGridLayout(self.widget)
        self._figures = [QtWidgets.QLabel("\u2013") for _ in range(3)]
        names = f"Rejected, last {window:g} s", "Iterations", "Goodput"
        for column, (name, figure) in enumerate(zip(names, self._figures)):
            figure.setStyleSheet("font-size: 17pt; font-weight: bold")
            figure.setMinimumWidth((110, 80, 170)[column])
            grid.addWidget(QtWidgets.QLabel(name), 0, column)
            grid.addWidget(figure, 1, column)
            grid.setColumnStretch(column, 1)
        self._figures[1].setToolTip("Set the Decoder's Tags to 'Verdict and figures'")
        reset = QtWidgets.QPushButton("Reset")
        reset.clicked.connect(self.monitor.reset)
        self._bar, self._verdicts = _Bar(), QtWidgets.QLabel("No frame yet")
        self._verdicts.setWordWrap(True)
        grid.addWidget(reset, 1, 3)
        grid.addWidget(self._bar, 2, 0, 1, 4)
        grid.addWidget(self._verdicts, 3, 0, 1, 4)
        self.widget.setSizePolicy(QtWidgets.QSizePolicy.Preferred, QtWidgets.QSizePolicy.Maximum)

    def verdicts(self) -> dict[str, int]:
        return self.monitor.verdicts()

    def refresh(self) -> None:
        counts = dict(sorted(self.verdicts().items(), key=lambda item: item[0] != "ok"))
        self._goodputs = [*self._goodputs, self.monitor.goodput()][-self._most_goodputs:]
        goodput = self._bits_an_item * sum(self._goodputs) / len(self._goodputs)
        iterations = self.monitor.iterations()
        texts = (f"{self.monitor.recent_error_rate():.2%}",
                 f"{iterations:.1f}" if iterations else "\u2013",
                 _rate(goodput) if self._bits_an_item else "\u2013")
        for figure, text in zip(self._figures, texts):
            figure.setText(text if counts else "\u2013")
        self._verdicts.setText(" &nbsp; ".join(
            f'<span style="color:{COLOURS.get(verdict, RED)}">\u25a0</span>&nbsp;{verdict}&nbsp;'
            f"{count:,}" for verdict, count in counts.items()) or "No frame yet")
        self._bar.counts = counts
        self._bar.update()
