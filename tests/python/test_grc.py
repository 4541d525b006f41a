# SPDX-License-Identifier: GPL-3.0-or-later
"""The palette: every block with its defaults and each drop-down value, and the generated files."""
import shutil
import subprocess
import types

import numpy as np
import pytest
import yaml
from gnuradio import fec, gr, phyfec
from grc_support import add, errors, new_flowgraph, our_blocks, platform
from support import ROOT, bpsk, random_bits, run_stream

STANDARD = {"id", "alias", "affinity", "minoutbuf", "maxoutbuf", "comment"}
DEFINITIONS = {"variable_phyfec_" + name.replace("-", "_"): family
               for name, family in phyfec.families().items()}


def make(block):
    """Runs the Python that GRC generates for a block."""
    scope = {"phyfec": phyfec, "gr": gr, "fec": fec, "self": types.SimpleNamespace()}
    exec(block.templates.render("imports"), scope)
    if block.is_variable:
        exec(block.get_var_make(), scope)
        return scope[block.name]
    return eval(block.templates.render("make").strip(), scope)


NEEDS = {("variable_phyfec_wifi_data", "guard", "shorten"): {"coding": "ldpc"},
         ("variable_phyfec_wifi_data", "margin", "on"): {"coding": "ldpc"},
         ("variable_phyfec_ldpc", "matrix", "generator"):
             {"file": str(ROOT / "tests/matrices/mixed_generator.txt")}}


def variants(key):
    yield {}
    for name, parameter in add(new_flowgraph(), key, "it").params.items():
        for option in list(parameter.options):
            yield {name: option, **NEEDS.get((key, name, option), {})}


def test_generated_files_follow_the_family_table():
    process = subprocess.run([ROOT / "scripts/generate", "--check"], capture_output=True, text=True)
    assert process.returncode == 0, process.stdout + process.stderr
    for key, family in DEFINITIONS.items():
        fields = set(add(new_flowgraph(), key, "it").params) - STANDARD
        assert fields == {{"buffer": "buffer_bits"}.get(k.name, k.name) for k in family.keys}


def test_every_file_is_in_the_palette_with_help():
    assert len(our_blocks()) == len(list(ROOT.glob("grc/*.block.yml")))
    for key in our_blocks():
        block = platform().blocks[key]
        assert block.category[0].strip("[]") == "PHY FEC", key
        assert len(block.documentation[""]) > 100, key


@pytest.mark.parametrize("key", [key for key in our_blocks() if "_qt_" not in key])
def test_defaults_and_every_choice_work(key, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for parameters in variants(key):
        flowgraph = new_flowgraph()
        block = add(flowgraph, key, "it", **parameters)
        assert errors(flowgraph) == [], parameters
        made = make(block)
        if key not in DEFINITIONS:
            assert made is not None
            continue
        chosen = {name: value.replace("auto", "") for name, value in parameters.items()}
        required = {k.name: block.params[k.name].get_evaluated()
                    for k in DEFINITIONS[key].keys if k.required}
        plain = phyfec.Code(phyfec.describe(made.family, required | chosen))
        payload = random_bits(made, 1)
        coded = run_stream(payload, phyfec.encoder(made)).data()
        assert np.array_equal(coded, plain.encode(payload[0])), parameters
        assert np.array_equal(run_stream(bpsk(coded), phyfec.decoder(made)).data(),
                              plain.decode(bpsk(coded)).payload), parameters


@pytest.mark.parametrize("key, parameters, words", [
    ("variable_phyfec_nr_sch", {"g": "1001"}, "g=1001 is not a multiple"),
    ("variable_phyfec_nr_ldpc", {"z": "17"}, "not a lifting size"),
    ("variable_phyfec_polar", {"payload": "5000"}, "payload"),
    ("phyfec_decoder", {"threads": "0"}, "threads"),
    ("phyfec_encoder", {"code": "'viterbi'"}, "unknown code family 'viterbi'"),
    ("phyfec_guard_inserter", {"code": "'tbcc:payload=40'"}, "ldpc code, not tbcc"),
    ("phyfec_frame_sync", {"sync_word": "0x7"}, "is not 8 to 256 bits"),
    ("phyfec_mapper", {"modulation": "9psk"}, "modulation=9psk is not one of"),
    ("phyfec_rate_matcher", {"lte_conv_e": "0"}, "e=0 is not an integer"),
    ("phyfec_harq_transmitter", {"rv_sequence": "[0, 4]"}, "rv_sequence")])
def test_a_wrong_value_is_caught_before_running(key, parameters, words):
    flowgraph = new_flowgraph()
    add(flowgraph, key, "it", **parameters)
    assert words in " ".join(errors(flowgraph))


@pytest.mark.parametrize("name", ["a b, c=d.qc", "it's \"x\".qc", "'); raise SystemExit('.qc",
                                  "${n}\\é.qc"])
def test_a_file_name_stays_text(tmp_path, name):
    shutil.copy(ROOT / "examples/matrices/tanner_155_64.qc", tmp_path / name)
    flowgraph = new_flowgraph()
    block = add(flowgraph, "variable_phyfec_ldpc", "it", file=str(tmp_path / name))
    assert errors(flowgraph) == [] and make(block).coded_bits == 155


def test_saved_flowgraphs_keep_their_ids():
    """tests/released_blocks.yml lists block and parameter ids that flowgraphs may hold. Add to it
    with each release; take nothing away."""
    for key, names in yaml.safe_load((ROOT / "tests/released_blocks.yml").read_text()).items():
        assert set(names) <= set(add(new_flowgraph(), key, "it").params), key


def test_blocks_show_their_sizes_and_menus_take_variables():
    flowgraph = new_flowgraph()
    add(flowgraph, "variable", "length", value="1296")
    add(flowgraph, "variable", "share", value="2 / 3")
    add(flowgraph, "variable_phyfec_wifi_ldpc", "code", n="length", rate="share")
    encoder = add(flowgraph, "phyfec_encoder", "it", code="code")
    matcher = add(flowgraph, "phyfec_rate_dematcher", "other")
    assert errors(flowgraph) == [] and encoder.params["sizes"].name == "864 \u2192 1296"
    assert matcher.params["sizes"].name[0].isdigit()
