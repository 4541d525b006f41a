# SPDX-License-Identifier: GPL-3.0-or-later
"""The parts of scripts/generate. Each gives the names and texts of its files."""
