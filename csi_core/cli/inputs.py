"""From parsed flags to a workflow."""

import os
from argparse import Namespace
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from pathlib import Path
from typing import Any

from csi_core.cli.outputs import check_targets, warn
from csi_core.engine.cluster import connect
from csi_core.likes.declarations import given_for
from csi_core.reading import ReadOptions
from csi_core.workflow.requests import Workflow


def reading_options(flags: Namespace) -> dict[str, Any]:
    titles = getattr(flags, "titles", None)
    return given_for(ReadOptions, vars(flags)) | ({"titles": titles} if titles else {})


def named_path(text: str) -> tuple[str | None, str]:
    """`NAME=FILE`, or a file alone, whose own name may hold an equals sign."""
    name, equals, path = text.partition("=")
    return (name, path) if equals and not os.path.exists(text) else (None, text)


@contextmanager
def workflow(flags: Namespace) -> Iterator[Workflow]:
    check_targets(flags)
    flag = vars(flags).get
    with closing(connect(flags.scheduler)) if flag("scheduler") else nullcontext() as client:
        yield Workflow(
            *(flags.file, warn, flag("test_file") or None, reading_options(flags)),
            progress=not flag("quiet"),
            workers=flag("workers"),
            client=client,
            lists=[(name or Path(path).stem, path) for name, path in flag("lists") or ()],
            name=flag("name"),
        )
