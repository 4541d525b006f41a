# SPDX-License-Identifier: GPL-3.0-or-later
"""Instruments for Qt flowgraphs. Each is a block and a widget."""
from .curve import error_curve
from .panel import link_panel

__all__ = ["error_curve", "link_panel"]
