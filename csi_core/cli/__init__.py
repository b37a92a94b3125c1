"""The `csi` command. Results go to standard output, everything else to standard error."""

import gc
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from typing import NoReturn

from csi_core.cli.streams import Stream
from csi_core.errors import CsiError


def run() -> NoReturn:
    """The entry point, with what suits a whole process and would not suit a caller of `main`."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the engine has threads of its own
    gc.set_threshold(200_000)  # imports make many objects and no garbage
    status = main()
    gc.freeze()  # so that the exit does not search them again
    sys.exit(status)


def main(arguments: Sequence[str] | None = None) -> int:
    out, errors = Stream(sys.stdout), Stream(sys.stderr)
    with redirect_stdout(out), redirect_stderr(errors):
        try:
            status = _carry_out(arguments)
        except SystemExit:  # after --help and --version
            if _arrived(out):
                raise
            return 2
        return status if _arrived(out) else 2


def _arrived(out: Stream) -> bool:
    out.flush()
    # A broken pipe means that the reader, such as `head`, has seen enough.
    if out.failure is None or isinstance(out.failure, BrokenPipeError):
        return True
    print(f"csi: Cannot write to standard output: {out.failure.strerror}.", file=sys.stderr)
    return False


def _carry_out(arguments: Sequence[str] | None) -> int:
    try:
        # Imported here, so that Ctrl-C during the slow imports gets no traceback either.
        from csi_core.cli.arguments import make_parser
        from csi_core.cli.outputs import warned
        from csi_core.methods.plugins import plugged_in

        warned.clear()
        parsed = make_parser().parse_args(arguments)
        with plugged_in(getattr(parsed, "plugin", None) or ()):
            parsed.run(parsed)
    except CsiError as error:
        from csi_core.saving.text_report import printable

        print(f"csi: {printable(str(error))}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("csi: stopped.", file=sys.stderr)
        return 130
    return 0
