# SPDX-License-Identifier: GPL-3.0-or-later
"""GRC's code definitions and rate-matching blocks, from the C library's tables of keys."""
from typing import Any, Iterator

import yaml
from gnuradio import phyfec

NOTICE = "Written by scripts/generate from the tables of keys in lib/core; edit those."
AUTOMATIC = "auto"
# A field is evaluated before its block's imports.
HELPERS = "__import__('gnuradio.phyfec').phyfec.grc"
PROLOGUE = "<% from gnuradio.phyfec import grc %>"


def is_number(key: phyfec.Key) -> bool:
    return key.type in ("integer", "real") and not key.list and not key.choices


def is_text(key: phyfec.Key) -> bool:
    return not is_number(key) and key.type != "file"


def options(key: phyfec.Key) -> list[str]:
    """A menu offers only what works with the defaults, which polarity=any may not."""
    if key.type not in ("choice", "text") or key.list or not key.choices or key.name == "polarity":
        return []
    return [*([] if key.required or key.default else [AUTOMATIC]), *key.choices]


def field(key: phyfec.Key) -> str:
    """GRC's templates keep the name `buffer` for themselves."""
    return "buffer_bits" if key.name == "buffer" else key.name


def parameter(key: phyfec.Key, name: str) -> dict[str, Any]:
    default = key.example if key.required else key.default
    if key.type == "file" and default:
        default = f'phyfec.example_file("{default.removeprefix("examples/")}")'
    entry: dict[str, Any] = {"id": name, "label": key.label}
    if options(key):
        entry.update(dtype="string", options=options(key), default=default or AUTOMATIC)
    elif is_number(key):
        entry.update(dtype="real" if default else "raw", default=default or "None")
    else:
        entry.update(dtype="string" if is_text(key) else "file_open", default=default or "")
    # The block's face shows the required keys, and any other that has been changed.
    if not key.required:
        value = f"repr({name})" if not default and is_number(key) else name
        usual = default if default and is_number(key) else repr(entry["default"])
        entry["hide"] = f"${{ 'part' if {value} == {usual} else 'none' }}"
    return entry


def argument(key: phyfec.Key, name: str, template: bool) -> str:
    """Keys are quoted, or GRC would take them for uses of variables with the same names."""
    value = f"${{{name}}}" if template else name
    if is_text(key):
        value = f"${{grc.source({name})}}" if template else f"phyfec.grc.value({name}, globals())"
    if AUTOMATIC in options(key):
        value = f'str({value}).replace("{AUTOMATIC}", "")'
    return f'"{key.name}": {value}'


def arguments(family: phyfec.Family, template: bool, prefix: str = "") -> str:
    keys = ", ".join(argument(key, prefix + field(key), template) for key in family.keys)
    return f'"{family.name}", {{{keys}}}'


def explain(family: phyfec.Family) -> str:
    return "\n\n".join([family.help, *(f"{key.label} ({key.name}: {key.rule}). {key.help}"
                                       for key in family.keys)])


def definition(family: phyfec.Family) -> dict[str, Any]:
    parameters = [parameter(key, field(key)) | ({"category": "Decoder"} if key.receiver else {})
                  for key in family.keys]
    return {
        "id": "variable_phyfec_" + family.name.replace("-", "_"),
        "label": f"{family.title} Definition",
        "category": "[PHY FEC]/Code Definitions",
        "flags": ["show_id", "python"],
        "parameters": parameters,
        "value": f"${{ phyfec.define({arguments(family, False)}) }}",
        "templates": {
            "imports": "from gnuradio import phyfec",
            "var_make": f"{PROLOGUE}self.${{id}} = ${{id}} = "
                        f"phyfec.define({arguments(family, True)})",
            "callbacks": [f"{PROLOGUE}self.set_${{id}}(phyfec.grc.live(phyfec.define, "
                          f"{arguments(family, True)}) or self.get_${{id}}())"]},
        "documentation": explain(family) + "\n\nGive this block's ID to an encoder, a decoder or a "
        "burst block. Other blocks can use ID.payload_bits and ID.coded_bits. Any field takes a "
        "variable, and follows it while the flowgraph runs.",
    }


def rate_block(name: str, label: str, dtype: str, summary: str) -> dict[str, Any]:
    kinds = list(phyfec.rate_matcher_kinds().values())
    parameters = [{"id": "kind", "label": "Kind", "dtype": "enum", "default": kinds[0].name,
                   "options": [kind.name for kind in kinds],
                   "option_labels": [kind.title for kind in kinds]}]
    described, chosen = "", "None"
    for kind in kinds:
        prefix = kind.name.replace("-", "_") + "_"
        for key in kind.keys:
            shown = "none" if key.required else "part"
            parameters.append(parameter(key, prefix + field(key))
                              | {"hide": f"${{ '{shown}' if kind == '{kind.name}' else 'all' }}"})
        described += (f"% if str(kind) == '{kind.name}':\n"
                      f"phyfec.describe({arguments(kind, True, prefix)})\\\n% endif\n")
        fields = ", ".join(f'"{key.name}": {prefix}{field(key)}' for key in kind.keys)
        chosen = f"{HELPERS}.matcher(kind, {{{fields}}}) if kind == '{kind.name}' else {chosen}"
    sides = ["codeword_bits", "sent_bits"][::1 if dtype == "byte" else -1]
    parameters.append({"id": "frame_tag", "label": "Frame tag", "dtype": "string", "default": "",
                       "hide": "${ 'none' if frame_tag else 'part' }"})
    parameters.append({"id": "sizes", "label": f"${{ {HELPERS}.sizes({chosen}, *{sides}) }}",
                       "dtype": f"${{ {HELPERS}.check('RateMatcher', {chosen}) }}",
                       "default": "bits"})
    return {
        "id": "phyfec_" + name, "label": label, "category": "[PHY FEC]/Stages", "flags": ["python"],
        "parameters": parameters,
        "inputs": [{"domain": "stream", "dtype": dtype}],
        "outputs": [{"domain": "stream", "dtype": dtype}],
        "templates": {
            "imports": "from gnuradio import phyfec",
            "make": f"{PROLOGUE}phyfec.{name}(\\\n{described}, ${{frame_tag}})",
            "callbacks": [f"{PROLOGUE}phyfec.grc.live(self.${{id}}.set_code, \\\n{described})"]},
        "documentation": "\n\n".join([
            summary + " The code definitions already include their rate matching: this block is "
            "for use with other encoders and decoders. Frame tag: as in the Encoder.",
            *(f"{kind.title.upper()}\n{explain(kind)}" for kind in kinds)]),
    }


def block_file(block: dict[str, Any]) -> tuple[str, str]:
    text = yaml.safe_dump(block | {"file_format": 1}, sort_keys=False, width=100)
    return f"grc/{block['id']}.block.yml", f"# {NOTICE}\n{text}"


def files() -> Iterator[tuple[str, str]]:
    for family in phyfec.families().values():
        yield block_file(definition(family))
    yield block_file(rate_block("rate_matcher", "Rate Matcher", "byte",
                                "Turns each codeword, one bit a byte, into the bits to send."))
    yield block_file(rate_block(
        "rate_dematcher", "Rate Dematcher", "float",
        "Turns received soft values into one for each bit of the codeword: repeats add up, "
        "unsent bits are 0 and bits known to be zero are minus infinity."))
