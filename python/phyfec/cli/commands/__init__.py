# SPDX-License-Identifier: GPL-3.0-or-later
"""One module for each subcommand, or for a few that belong together.

All are imported for every run, so each imports what is slow to load inside its `run`.
"""
