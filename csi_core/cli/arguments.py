"""The commands and their flags. Those of settings and reading options follow their declarations."""

import argparse
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NoReturn

from csi_core.checks import parse_seeds
from csi_core.cli import (
    comparing,
    exchanging,
    exploring,
    inspecting,
    paper,
    recommending,
    searching,
    sheet_flags,
)
from csi_core.cli.inputs import named_path
from csi_core.cli.reading_flags import add_reading_flags
from csi_core.errors import CsiError
from csi_core.evaluation.metrics import METRICS, REPORTED
from csi_core.evaluation.settings import Settings
from csi_core.likes.declarations import declared, flag_of
from csi_core.likes.selection import Selection
from csi_core.methods import METHODS
from csi_core.paper.published import PUBLISHED
from csi_core.saving.exports import (
    COMPARISON_ENDINGS,
    ENDINGS,
    PAPER_ENDINGS,
    SWEEP_ENDINGS,
    TABLE_CHOICES,
)
from csi_core.search.efforts import DEFAULT_EFFORT, EFFORTS
from csi_core.version import VERSION
from csi_core.words import joined

Parser = argparse.ArgumentParser
Flags = Callable[[Parser], None]


class _Parser(Parser):
    def error(self, message: str) -> NoReturn:
        raise CsiError(f"{message}. See `{self.prog} --help`.")


class _Seeds(argparse.Action):
    def __call__(self, parser: Parser, flags: argparse.Namespace, words: Any, *_: Any) -> None:
        flags.seeds = parse_seeds(",".join(words))


class _Files(argparse.Action):
    def __call__(self, parser: Parser, flags: argparse.Namespace, paths: Any, *_: Any) -> None:
        flags.file = paths[0] if len(paths) == 1 else paths or None


_LISTS: dict[str, dict[str, Any]] = {
    "methods": {"action": "append", "metavar": "NAME[:key=value,...]"},
    "seeds": {"action": _Seeds, "nargs": "+", "metavar": "N"},
}


def make_parser() -> Parser:
    parser = _Parser(prog="csi", description="On my ratings, which recommender is best, and why?")
    parser.add_argument("--version", action="version", version=f"CSI Lab {VERSION}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(
        name: str, run: Callable[[argparse.Namespace], None], summary: str, *flag_sets: Flags
    ) -> None:
        sub = commands.add_parser(
            name,
            help=summary,
            description=summary,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # an abbreviation would break when a later flag shares it
        )
        sub.set_defaults(run=run)
        is_one_table = name not in ("inspect", "explore")
        formats = ("table", "csv", "json", "latex") if is_one_table else ("table", "json")
        sub.add_argument("--format", choices=formats, default="table")
        for add_flags in flag_sets:
            add_flags(sub)
        takes_method = any("method" in k.options for k in sheet_flags.COMMANDS.get(name, ()))
        sub.epilog = _registries() if takes_method or _evaluation in flag_sets else None
        if name not in ("inspect", "explore", "together", "paper"):
            text = "run this Python file and add the methods that it defines; may be repeated"
            sub.add_argument("--plugin", action="append", metavar="FILE.py", help=text)

    data = _file, add_reading_flags, _selection
    run = *data, _evaluation, _test_file, _machine
    judged = *run, _outside, _results
    published = _paper, add_reading_flags, _machine
    again = _saved, _file, _test_file, _machine, _outside, _results

    command("compare", comparing.compare, "Compare methods.", *judged)
    command("best", searching.best, "Find the best method and its parameters.", _effort, *judged)
    command("inspect", inspecting.inspect, "Show how a file is read.", *data, _test_file)
    command("explore", exploring.explore, "Show tastes and matches.", exploring.add_flags, *data)
    command("sweep", comparing.sweep, "Measure along a parameter.", _sweep, *run)
    for name, kinds in sheet_flags.COMMANDS.items():
        own, make = partial(sheet_flags.add, kinds), partial(recommending.make_sheet, kinds)
        command(name, make, kinds[0].help, own, *data, _test_file, _export)
    command("paper", paper.paper, "Measure beside the paper.", *published)
    command("open", comparing.open_saved, "Show a saved comparison.", _saved, _results)
    command("rerun", comparing.rerun, "Run a saved comparison again.", *again)
    command("split", exchanging.split, "Write the split for another program.", _to, *run)
    command("table", exchanging.table, "Put saved comparisons in one table.", _runs, _export)
    return parser


def _registries() -> str:
    lines = ["methods:"]
    for key, method in METHODS.items():
        lines.append(f"  {key:<18}{method.description}")
        lines += [
            f"{'':20}{p.key}={p.default:g} ({p.low:g} to {p.high:g}): {p.meaning}"
            for p in filter(None, [*method.parameters, method.item_limit])
        ]
    lines += ["", "metrics:"]
    lines += [f"  {key:<18}{m.explained}" for key, m in REPORTED.items()]
    return "\n".join(lines)


def _file(parser: Parser) -> None:
    about = "ratings, in one file or in several that belong together; default: the demo data"
    parser.add_argument("file", action=_Files, nargs="*", metavar="FILE", help=about)


def _saved(parser: Parser) -> None:
    parser.add_argument("saved", metavar="SAVED", help="a file written by --save")


def _test_file(parser: Parser) -> None:
    parser.add_argument("--test-file", metavar="FILE", help="ready-made test links")


def _settings(add: Callable[..., Any], names: Iterable[str], **more: Any) -> None:
    for name in names:
        each, default = declared(Settings)[name], more.get("default", getattr(Settings, name))
        text = " ".join([each.help, *(f"{k}: {v}." for k, v in (each.choices or {}).items())])
        if each.kind in (int, float) and default is not None:
            text += f" Default: {default:g}."
        how: dict[str, Any] = {"type": each.kind, "choices": each.choices}
        if each.kind is bool:
            how = {"action": "store_true", "default": None}
        elif not each.choices:
            how["metavar"] = "N" if each.kind is int else "X"
        how = _LISTS.get(name, how) | more
        add(flag_of(name).replace("--methods", "--method"), dest=name, help=text, **how)


def _selection(parser: Parser) -> None:
    _settings(parser.add_argument_group("choosing the likes").add_argument, declared(Selection))


def _evaluation(parser: Parser) -> None:
    fill = "compare and sweep fill up at random on the random and file splits, as in the paper."
    add = parser.add_argument_group("the comparison", fill).add_argument
    _settings(add, [name for name in declared(Settings) if name not in declared(Selection)])


def _machine(parser: Parser) -> None:
    add = parser.add_argument_group("running").add_argument
    add("--workers", type=int, metavar="N", help="threads; default: one a core")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--quiet", action="store_true", help="no progress bar")


def _export(parser: Parser, endings: tuple[str, ...] = ENDINGS) -> None:
    text = f"also write {joined(endings, 'or')}; may be repeated"
    parser.set_defaults(endings=endings)
    parser.add_argument("--export", action="append", default=[], metavar="FILE", help=text)


def _metrics(parser: Parser, text: str) -> None:
    parser.add_argument("--metrics", action="extend", nargs="+", metavar="METRIC", help=text)


def _results(parser: Parser) -> None:
    _export(parser, COMPARISON_ENDINGS)
    _metrics(parser, "the columns of the LaTeX table; default: all")
    parser.add_argument("--table", choices=TABLE_CHOICES, help="print and export this table")
    parser.add_argument("--save", metavar="FILE", help="write the whole comparison as JSON")


def _outside(parser: Parser) -> None:
    add, text = parser.add_argument, "also judge lists made elsewhere, see split; may be repeated"
    add("--lists", type=named_path, action="append", metavar="NAME=FILE", help=text)
    add("--name", help="what captions and tables call the data set")


def _to(parser: Parser) -> None:
    text = "for train-SEED.csv and test-SEED.csv"
    parser.add_argument("--to", required=True, metavar="FOLDER", help=text)
    parser.set_defaults(export=[])


def _runs(parser: Parser) -> None:
    add = parser.add_argument
    add("runs", type=named_path, nargs="+", metavar="[NAME=]SAVED", help="files written by --save")
    add("--metric", choices=METRICS, default="recall", metavar="METRIC", help="default: recall")


def _effort(parser: Parser) -> None:
    text = "; ".join(f"{name}: {effort.meaning}" for name, effort in EFFORTS.items())
    parser.add_argument("--effort", choices=EFFORTS, default=DEFAULT_EFFORT, help=text)
    parser.add_argument("--all", dest="short", action="store_false", help="print every measure")


def _sweep(parser: Parser) -> None:
    add = parser.add_argument
    add("--parameter", required=True, metavar="NAME", help="a method's, or threshold or length")
    add("--values", type=float, nargs="+", metavar="X", help="default: a grid")
    _export(parser, SWEEP_ENDINGS)
    _metrics(parser, "the panels of the figure, by default recall; or the LaTeX table's columns")


def _paper(parser: Parser) -> None:
    add = parser.add_argument
    add("file", nargs="?", metavar="FILE", help="default: offer to download MovieLens 100K")
    add("--dataset", choices=PUBLISHED, default="movielens", help="whose published figures")
    add("--threshold", type=float, metavar="X", help="default: the paper's for that data set")
    _settings(add, ["seeds"], default=range(10))
    add("--accept-terms", action="store_true", help="download without asking")
    _export(parser, PAPER_ENDINGS)
