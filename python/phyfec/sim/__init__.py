# SPDX-License-Identifier: GPL-3.0-or-later
"""Error-rate simulation, on local cores or a Dask cluster. See docs/simulation.md."""
from .plots import plot
from .point import Point
from .run import load, simulate
from .tables import write_csv

__all__ = ["Point", "load", "plot", "simulate", "write_csv"]
