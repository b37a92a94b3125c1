"""The flags of the commands that make lists and sheets."""

from argparse import ArgumentParser

from csi_core.sheets.people import AUDIENCE_SIZE


def recommend(parser: ArgumentParser) -> None:
    who = parser.add_mutually_exclusive_group().add_argument
    who("--user", metavar="ID", help="for this user; default: for all users")
    who("--like", action="append", metavar="ITEM", help="for a newcomer; an ID or title, repeated")
    who("--newcomers", action="store_true", help="one row, for people of whom nothing is known")
    add = parser.add_argument
    add("--wide", action="store_true", help="one row a person, with reasons, for a mail merge")
    add("--explain", action="store_true", help="one row for each like behind a recommendation")


def audience(parser: ArgumentParser) -> None:
    add, text = parser.add_argument, f"the number of people; default: {AUDIENCE_SIZE}"
    add("--item", required=True, metavar="ITEM", help="an ID or title")
    add("--length", dest="people", type=int, default=AUDIENCE_SIZE, metavar="N", help=text)


def together(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--sure", action="store_true", help="only the pairs that are beyond luck")
    add("--by-visit", action="store_true", help="count visits instead of people; needs times")


def item(parser: ArgumentParser) -> None:
    parser.add_argument("--item", metavar="ITEM", help="an ID or title; default: every item")


def length(parser: ArgumentParser) -> None:
    text = "list length; default: the advice's, or 10"
    parser.add_argument("--length", type=int, metavar="L", help=text)


def method(parser: ArgumentParser) -> None:
    text = "default: the advised one, or csi"
    parser.add_argument("--method", action="append", metavar="NAME[:key=value,...]", help=text)


def question(parser: ArgumentParser) -> None:
    add, text = parser.add_argument, "buying again: offer a person's own items too; needs times"
    add("--repeats", action="store_true", default=None, help=text)
    add("--include-rated", action="store_true", help="also offer items rated below the threshold")


def advice_and_stock(parser: ArgumentParser) -> None:
    text = "start from what this saved comparison advises"
    parser.add_argument("--advice", dest="saved", metavar="SAVED", help=text)
    text = "These items are still learnt from. Each flag may be repeated."
    add = parser.add_argument_group("never recommend", text).add_argument
    add("--exclude", action="append", metavar="ITEM", help="an ID or title")
    add("--exclude-file", action="append", metavar="FILE", help="a list or table of IDs or titles")
    add("--only", action="append", metavar="COLUMN=A,B", help="keep lists to these categories")
