# SPDX-License-Identifier: GPL-3.0-or-later
"""`phyfec codes` and `phyfec info`."""
import argparse
import json
import textwrap
from typing import Any

from ... import Code, Family, families
from ...blind_spots import blind_spots
from ...outputs import printable
from .. import paths


def register(subparsers: Any) -> None:
    text = "list the families of codes and their keys"
    parser = subparsers.add_parser("codes", help=text, description=text)
    parser.add_argument("family", nargs="?", metavar="FAMILY", help="explain this family's keys")
    parser.add_argument("--json", action="store_true", help="one object a family")
    parser.set_defaults(run=run_codes)

    text = "show a code's sizes, derived parameters and blind spots"
    parser = subparsers.add_parser("info", help=text, description=text)
    parser.add_argument("code", metavar="CODE", type=paths.Description,
                        help="a description of a code")
    parser.add_argument("--json", action="store_true", help="print one object")
    parser.set_defaults(run=run_info)


def wrap(text: str, indent: int) -> str:
    return textwrap.fill(text, 100, initial_indent=" " * indent, subsequent_indent=" " * indent)


def print_family(family: Family, explain: bool) -> None:
    print(f"{family.name}: {family.title}")
    if explain:
        print(wrap(family.help, 2))
    for key in family.keys:
        default = " (required)" if key.required else f" [{key.default}]" if key.default else ""
        print(f"  {key.name:16} {key.rule}{default}{' (receiver)' if key.receiver else ''}")
        if explain:
            print(wrap(key.help, 21))
    print(f"  for example      {family.example}\n")


def run_codes(args: argparse.Namespace) -> int:
    known = families()
    if args.family and args.family.lower() not in known:
        raise ValueError(f"unknown code family '{args.family}'; there are {', '.join(known)}")
    for family in [known[args.family.lower()]] if args.family else known.values():
        if args.json:
            print(json.dumps({**family._asdict(), "keys": [key._asdict() for key in family.keys],
                              "example": family.example}))
        else:
            print_family(family, explain=bool(args.family))
    if not args.json and not args.family:
        print("`phyfec codes FAMILY` explains each key.")
    return 0


def run_info(args: argparse.Namespace) -> int:
    code = Code(args.code)
    facts = {"code": code.description, "payload_bits": code.payload_bits,
             "coded_bits": code.coded_bits, "rate": round(code.payload_bits / code.coded_bits, 6),
             **{name: int(value) if value.isdigit() else value
                for name, value in code.details.items()},
             "isa": code.isa, "memory_bytes": code.memory_bytes}
    blind = blind_spots(code)
    if args.json:
        print(json.dumps({**facts, "blind_spots": blind}))
        return 0
    advice = [f"{fault}: " + (f"add {cure}" if cure else "no key helps")
              for fault, cure in blind.items()]
    rows = [*facts.items(), *(("blind to", text) for text in advice or ["nothing that was tried"])]
    width = max(len(name) for name, _ in rows)
    for name, value in rows:
        print(f"{name:{width}}  {printable(value)}")
    return 0
