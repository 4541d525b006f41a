# SPDX-License-Identifier: GPL-3.0-or-later
"""GRC's own model of a flowgraph, without its window."""
import functools
import inspect

from gnuradio import gr
from gnuradio.grc.core.Config import Config
from gnuradio.grc.core.platform import Platform


@functools.cache
def platform():
    asks = "install_prefix" in inspect.signature(Config).parameters  # conda's does
    prefix = {"install_prefix": gr.prefix()} if asks else {}
    made = Platform(version=gr.version(), prefs=gr.prefs(), **prefix,
                    version_parts=(gr.major_version(), gr.api_version(), gr.minor_version()))
    made.build_library()
    return made


def our_blocks():
    return sorted(key for key in platform().blocks if "phyfec" in key)


def new_flowgraph():
    flowgraph = platform().make_flow_graph()
    flowgraph.import_data({"options": {"parameters": {"id": "trial", "generate_options": "no_gui"},
                                       "states": {"state": "enabled"}},
                           "blocks": [], "connections": [], "metadata": {"file_format": 1}})
    return flowgraph


def add(flowgraph, key, name, **parameters):
    block = flowgraph.new_block(key)
    for parameter, value in {"id": name, **parameters}.items():
        block.params[parameter].set_value(value)
    return block


def errors(flowgraph):
    """What GRC would show in red, unconnected ports apart."""
    flowgraph.rewrite()
    flowgraph.validate()
    return [text for _, text in flowgraph.iter_error_messages() if "not connected" not in text]
