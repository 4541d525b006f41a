# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints where Python modules belong, relative to the prefix given.

That is a folder which this interpreter searches, if the prefix has one. Otherwise it is the layout
of /usr/local, which on Debian is searched under /usr too.
"""
import os
import site
import sys

prefix = os.path.abspath(sys.argv[1])
searched = [*site.getsitepackages(), site.getusersitepackages()]
folders = [folder for folder in searched if folder.startswith(os.path.join(prefix, "lib"))]
print(os.path.relpath(folders[0] if folders else site.getsitepackages([prefix])[-1], prefix))
