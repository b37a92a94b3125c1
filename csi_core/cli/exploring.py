"""`csi explore`."""

from argparse import ArgumentParser, Namespace
from collections import Counter

from csi_core.cli.inputs import workflow
from csi_core.cli.outputs import print_json
from csi_core.likes.declarations import given_for
from csi_core.likes.selection import Selection
from csi_core.likes.threshold import terms_of
from csi_core.results import tables
from csi_core.saving.text_report import printable, table_lines
from csi_core.workflow import exploring


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--item", metavar="ITEM", help="an ID or title, to list its best matches")
    parser.set_defaults(export=[])


def explore(flags: Namespace) -> None:
    with workflow(flags) as work:
        experiment = work.experiment(Selection(**given_for(Selection, vars(flags))))
        network, terms = experiment.network, terms_of(experiment.ratings)
        if flags.format == "json":
            return print_json(work.run(exploring.exploring(network, flags.item)))
        if flags.item is not None:
            matches = exploring.matches_of(network, flags.item)
            rows = exploring.match_rows(matches)
            _say(f"{matches.title}, fans: {matches.fans:,}.", "")
            return _say(*table_lines(tables.from_records(rows)) if rows else ["It has no match."])
        correction = work.run(exploring.correcting(network))
        tastes = work.run(exploring.grouping(network))
    _say(*exploring.portray(experiment.ratings, network).lines(terms), "")
    _say(*filter(None, [correction.overall(terms), correction.price(terms)]))
    if titles := [network.titles.get(item, item) for item in correction.clearest]:
        _say(f"Examples to try with --item: {'; '.join(titles)}.")
    _say("")
    if tastes.names:
        sizes = [size for _, size in sorted(Counter(tastes.groups.tolist()).items())]
        _say(*table_lines({"taste group": tastes.names, terms.items: sizes}), "")
    _say(tastes.verdict(terms))


def _say(*lines: str) -> None:
    for line in lines:
        print(printable(line))
