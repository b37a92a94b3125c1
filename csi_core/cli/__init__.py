"""The `csi` command. Results go to standard output, everything else to standard error."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from csi_core.errors import CsiError


def run() -> NoReturn:
    """The entry point, with what suits a whole process and would not suit a caller of `main`."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the engine has threads of its own
    gc.set_threshold(200_000)  # imports make many objects and no garbage
    status = main()
    gc.freeze()  # so that the exit does not search them again
    sys.exit(status)


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        # Imported here, so that Ctrl-C during the slow imports gets no traceback either.
        from csi_core.cli.arguments import make_parser

        parsed = make_parser().parse_args(arguments)
        parsed.run(parsed)
        sys.stdout.flush()
    except CsiError as error:
        from csi_core.saving.text_report import printable

        print(f"csi: {printable(str(error))}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("csi: stopped.", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
