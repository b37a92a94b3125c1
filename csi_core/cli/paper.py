"""`csi paper`."""

import sys
from argparse import Namespace
from dataclasses import replace
from functools import partial
from pathlib import Path

from csi_core.cli.inputs import workflow
from csi_core.cli.outputs import check_targets, export_as, print_json, print_table, warn
from csi_core.compute.progress import reporting
from csi_core.errors import CsiError
from csi_core.paper import download
from csi_core.paper.protocol import Reproduction, paper_settings
from csi_core.paper.published import CAVEAT, CITATION, DIFFERENCES
from csi_core.paper.table import blocks_text, key_to
from csi_core.results import tables
from csi_core.saving.text_report import paragraphs
from csi_core.workflow.paper import fetching, paper_bytes, reproducing


def paper(flags: Namespace) -> None:
    settings = paper_settings(flags.dataset, flags.seeds)
    if flags.threshold is not None:
        settings = replace(settings, threshold=flags.threshold)
    check_targets(flags)
    if flags.file is None:
        if flags.dataset != "movielens":
            raise CsiError(f"The paper's {flags.dataset} subset is not public. Give your own FILE.")
        flags.file = _movielens(flags)
    with workflow(flags) as work:
        result = work.run(reproducing(work.experiment(settings.selection), settings, flags.dataset))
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
    elif flags.format == "latex":
        print(paper_bytes(result, ".tex").decode(), end="")
    else:
        warn([result.remark, CAVEAT])
        print_table(result.cells, flags, "cells")
    export_as(partial(paper_bytes, result), flags)


def _movielens(flags: Namespace) -> Path:
    if path := download.cached():
        return path
    print(paragraphs([download.TERMS]), file=sys.stderr)
    if not flags.accept_terms:
        question = f"Download {download.source_url()} (5 MB) to {download.cache_file()}? [y/N] "
        print(question, end="", file=sys.stderr, flush=True)
        if sys.stdin is None or sys.stdin.readline().strip().lower() not in ("y", "yes"):
            raise download.failure("Nothing was downloaded; --accept-terms agrees without asking.")
    with reporting(not flags.quiet) as progress:
        return fetching().run(progress)


def _text(result: Reproduction) -> str:
    opening = [f"Published: {CITATION}.", result.remark, result.answer()]
    findings = [f"{subject}: {finding}" for subject, finding in DIFFERENCES]
    key, why = paragraphs([key_to(result), *result.details()]), paragraphs([*findings, CAVEAT])
    return "\n\n".join([paragraphs(opening), blocks_text(result), key, why])
