"""`csi paper`."""

import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from csi_core.cli.inputs import workflow
from csi_core.cli.outputs import check_targets, export_table, print_json, print_table, warn
from csi_core.compute.progress import reporting
from csi_core.errors import CsiError
from csi_core.paper.protocol import READINGS, Reproduction, paper_settings, reproduce
from csi_core.paper.published import CAVEAT, CITATION, DIFFERENCES
from csi_core.results import tables
from csi_core.saving.text_report import paragraphs, table_text


def paper(flags: Namespace) -> None:
    settings = paper_settings(flags.dataset, flags.seeds)
    if flags.threshold is not None:
        settings = replace(settings, threshold=flags.threshold)
    check_targets(flags)
    if flags.file is None:
        if flags.dataset != "movielens":
            raise CsiError(f"The paper's {flags.dataset} subset is not public. Give your own FILE.")
        flags.file = _movielens(flags.accept_terms)
    with workflow(flags) as work, reporting(work.progress) as progress:
        result = reproduce(work.experiment(settings.selection), settings, flags.dataset, progress)
    if flags.format == "table":
        print(_text(result))
    elif flags.format == "json":
        print_json(
            {
                "dataset": flags.dataset,
                "is_movielens": result.is_movielens,
                "notes": [result.remark, CAVEAT],
                "cells": tables.records(result.cells),
            }
        )
    else:
        warn([result.remark, CAVEAT])
        print_table(result.cells, flags, "cells")
    export_table(result.cells, flags, "paper")


def _movielens(accepted: bool) -> Path:
    from csi_core.paper import (
        download,  # its network modules would slow every other command
    )

    if path := download.cached():
        return path
    print(paragraphs([download.TERMS]), file=sys.stderr)
    if not accepted:
        question = f"Download {download.source_url()} (5 MB) to {download.cache_file()}? [y/N] "
        print(question, end="", file=sys.stderr, flush=True)
        if sys.stdin is None or sys.stdin.readline().strip().lower() not in ("y", "yes"):
            raise CsiError(
                f"Nothing was downloaded; --accept-terms agrees without asking. "
                f"{download.manual_way()}"
            )
    return download.download()


def _text(result: Reproduction) -> str:
    blocks = [
        paragraphs(
            [f"Published: {CITATION}, {result.published.name}.", result.remark, result.answer()]
        )
    ]
    for key, reading in READINGS.items():
        blocks += [reading.title, table_text(result.grid(key)), paragraphs([result.summary(key)])]
    findings = [f"{subject}: {finding}" for subject, finding in DIFFERENCES]
    return "\n\n".join([*blocks, paragraphs([*findings, CAVEAT])])
