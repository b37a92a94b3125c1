"""`csi inspect`: the read report."""

from argparse import Namespace
from dataclasses import asdict, replace

from csi_core.cli.inputs import reading_options
from csi_core.cli.outputs import print_json, warn
from csi_core.likes.declarations import given_for
from csi_core.likes.diagnosis import reading_warnings
from csi_core.likes.network import Network, build_network
from csi_core.likes.selection import Selection
from csi_core.reading.ratings import ReadReport
from csi_core.results import tables
from csi_core.results.about import size_in_words
from csi_core.saving.text_report import paragraphs, table_text
from csi_core.workflow.reading import read_files


def inspect(flags: Namespace) -> None:
    selection = Selection(**given_for(Selection, vars(flags)))
    ratings, test = read_files(flags.file, flags.test_file or None, reading_options(flags))
    network, report = build_network(ratings, selection, test), ratings.report
    # The report below lists the file's skipped rows itself.
    warn(reading_warnings(replace(ratings, report=replace(report, skipped=())), test, selection))
    if flags.format == "table":
        print(_text(network, report))
        return
    users, items = network.shape
    test_counts = {
        "links": len(network) - network.tally.links,
        "overlap": network.test_overlap,
        "filtered": network.test_filtered,
    }
    print_json(
        {
            "data": {"users": users, "items": items, "links": len(network)},
            "threshold": network.threshold,
            "threshold_reason": network.threshold_reason,
            "tally": asdict(network.tally),
            "skipped": [asdict(group) for group in report.skipped],
            "assumed": dict(report.assumed),
            "warnings": report.warnings,
            "preview": [dict(row) for row in report.preview],
            "titles": network.titled_items,
            "test_file": test_counts if test else None,
            "rows_are": report.rows_are,
            "like": network.like_text,
        }
    )


def _text(network: Network, report: ReadReport) -> str:
    users, items = network.shape
    assumed = {**report.assumed, "Like threshold": network.threshold_text}
    assumed["A like is"] = network.like_text
    if network.titles:
        assumed["Items with a title"] = f"{network.titled_items:,} of {items:,}"
    steps = network.tally.steps
    blocks = [
        paragraphs([f"{report.name}: {size_in_words(users, items, len(network))}"]),
        table_text({"assumed": list(assumed), "": list(assumed.values())}),
        table_text(tables.from_records(report.preview)),
        table_text({"tally": list(steps), "rows": list(steps.values())}),
        paragraphs(f"{group}." for group in report.skipped),
        paragraphs(filter(None, [network.test_file_text])),
    ]
    return "\n\n".join(filter(None, blocks))
