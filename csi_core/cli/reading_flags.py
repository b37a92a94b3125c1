"""The flags that correct the reader, made from its options."""

import argparse
from dataclasses import fields

from csi_core.reading import ReadOptions
from csi_core.reading.options import LISTS, RULES, SWITCHES


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading the file (each is guessed if not given)").add_argument
    for option in fields(ReadOptions):
        flag, text = f"--{option.name.replace('_', '-')}", option.metadata["help"]
        if option.name in SWITCHES:
            add(flag, action=argparse.BooleanOptionalAction, help=text)
        elif option.name in RULES:
            add(flag, action="append", metavar=RULES[option.name], help=f"{text} May be repeated.")
        elif choices := option.metadata.get("choices"):
            add(flag, choices=choices, help=text)
        else:
            add(flag, metavar="A,B" if option.name in LISTS else "X", help=text)
    add("--titles", metavar="FILE", help="A table of item IDs and names.")
