"""The flags of the commands that make lists and sheets, which follow from their kinds."""

from argparse import ArgumentParser
from typing import Any

from csi_core.evaluation.settings import FILLS
from csi_core.likes.declarations import flag_of
from csi_core.sheets.kinds import FLAGS, KINDS, SheetKind
from csi_core.sheets.options import SheetOptions

COMMANDS = {
    kind.command: [each for each in KINDS.values() if each.command == kind.command]
    for kind in KINDS.values()
}

_SWITCH = {"action": "store_true", "default": None}
_ITEM, _ITEMS = {"metavar": "ITEM"}, {"metavar": "ITEM", "action": "append"}
_OPTIONS: dict[str, tuple[dict[str, Any], str]] = {
    "user": ({"metavar": "ID"}, "for this user; default: for all users"),
    "like": (_ITEMS, "for a newcomer; an ID or title, repeated"),
    "explain": (_SWITCH, "one row for each like behind a recommendation"),
    "item": (_ITEM, "an ID or title; default: every item"),
    "offer": (_ITEM | {"required": True}, "an ID or title"),
    "people": (
        {"type": int, "metavar": "N"},
        f"the number of people; default: {SheetOptions.people}",
    ),
    "length": ({"type": int, "metavar": "L"}, "list length; default: the advice's, or 10"),
    "sure": (_SWITCH, "only the pairs that are beyond luck"),
    "by_visit": (_SWITCH, "count visits instead of people; needs times"),
    "method": (
        {"action": "append", "metavar": "NAME[:key=value,...]"},
        "default: the advised one, or csi",
    ),
    "fill": (
        {"choices": FILLS},
        f"the order of the items that score 0; default: {SheetOptions.fill}",
    ),
    "repeats": (_SWITCH, "buying again: offer a person's own items too; needs times"),
    "include_rated": (_SWITCH, "also offer items rated below the threshold"),
}
_OMISSIONS = (
    ("--exclude", "ITEM", "never recommend this ID or title, or the categories COLUMN=A,B"),
    ("--exclude-file", "FILE", "the same for a list or table of IDs or titles"),
    ("--only", "COLUMN=A,B", "keep lists to these categories"),
    ("--not-to", "COLUMN=A,B", "do not write to the people with one of these values"),
    ("--not-to-file", "FILE", "the same for a list or table of IDs, names or e-mail addresses"),
)


def add(kinds: list[SheetKind], parser: ArgumentParser) -> None:
    """`kinds` are those of one command."""
    options = dict.fromkeys(name for kind in kinds for name in kind.options)
    whom = parser.add_mutually_exclusive_group() if "user" in options else parser
    for name in options:
        (how, text), place = _OPTIONS[name], whom if name in ("user", "like") else parser
        place.add_argument(flag_of(FLAGS.get(name, name)), dest=name, help=text, **how)
    for kind in kinds[1:]:
        parser.add_argument(f"--{kind.switch}", action="store_true", help=kind.help)
    text = "start from what this saved comparison advises"
    parser.add_argument("--advice", dest="saved", metavar="SAVED", help=text)
    text = "These items and people are still learnt from. Each flag may be repeated."
    group = parser.add_argument_group("leaving out", text)
    for flag, metavar, text in _OMISSIONS:
        group.add_argument(flag, action="append", metavar=metavar, help=text)
