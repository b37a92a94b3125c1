"""`csi-dashboard`: Streamlit with the project's settings, wherever the package is installed."""

import argparse
import os
import re
import runpy
import sys
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from threading import Timer
from typing import Any

from csi_core.errors import CsiError

PACKAGE = Path(__file__).parent
_MAP_AFTER_SECONDS = 8
_HOSTS = "STREAMLIT_SERVER_ALLOWED_HOSTS"


def main() -> None:
    plugins, sys.argv[1:] = split_plugins(sys.argv[1:])
    # As environment variables they are only defaults: the user's own, and any flag, win.
    for variable, value in defaults_for(sys.argv[1:], os.environ).items():
        os.environ.setdefault(variable, value)
    try:
        with suppress(KeyboardInterrupt):
            _serve(plugins)
    except CsiError as error:
        print(f"csi-dashboard: {error}", file=sys.stderr)
        sys.exit(2)


def split_plugins(arguments: Sequence[str]) -> tuple[list[str], list[str]]:
    """The files that --plugin names, and the arguments that are Streamlit's."""
    parser = argparse.ArgumentParser("csi-dashboard", add_help=False, allow_abbrev=False)
    parser.add_argument("--plugin", action="append", default=[], metavar="FILE.py")
    ours, rest = parser.parse_known_args(arguments)
    return ours.plugin, rest


def _serve(plugins: Sequence[str]) -> None:
    from csi_core.methods.plugins import plugged_in  # slow, so Ctrl-C must be caught by now

    with plugged_in(plugins):
        if "--help" in sys.argv:
            print("--plugin FILE.py adds that file's methods. The other flags are Streamlit's.\n")
        else:
            _warm_up()
        # Streamlit serves only a plain script on a Unix socket.
        is_socket = _address(sys.argv[1:], os.environ).startswith("unix://")
        sys.argv[1:1] = ["run", str(PACKAGE / ("main.py" if is_socket else "app.py"))]
        runpy.run_module("streamlit", run_name="__main__")


def defaults_for(arguments: Sequence[str], environment: Mapping[str, str]) -> dict[str, str]:
    defaults = streamlit_defaults()
    if _address(arguments, {**defaults, **environment}) not in defaults[_HOSTS].split():
        del defaults[_HOSTS]  # opened to a network, whose names for this machine we cannot know
    return defaults


def streamlit_defaults() -> dict[str, str]:
    installed = PACKAGE / "config" / "config.toml"
    path = installed if installed.exists() else PACKAGE.parent / ".streamlit" / "config.toml"
    return dict(_variables("STREAMLIT", tomllib.loads(path.read_text(encoding="utf-8"))))


def _address(arguments: Sequence[str], environment: Mapping[str, str]) -> str:
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    default = environment["STREAMLIT_SERVER_ADDRESS"]
    parser.add_argument("--server.address", dest="address", default=default)
    return parser.parse_known_args(arguments)[0].address


def _variables(prefix: str, section: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for key, value in section.items():
        variable = f"{prefix}_{re.sub('(?<=[a-z])(?=[A-Z])', '_', key).upper()}"
        if isinstance(value, dict):
            yield from _variables(variable, value)
        else:
            yield variable, " ".join(value) if isinstance(value, list) else str(value)


def _warm_up() -> None:
    """Compile and run the demo before the browser opens, and not while it waits."""
    from csi_core.compute.progress import silent
    from csi_core.results.verdict import judge
    from csi_core.workflow.comparisons import comparing
    from csi_core.workflow.exploring import mapping
    from dashboard.charts.comparison_charts import precision_recall
    from dashboard.session import state

    for module in ("dashboard.main", "dashboard.charts.report", "pandas.io.formats.style"):
        import_module(module)
    with suppress(CsiError):  # the page will say it
        demo = state.demo_experiment(state.DEMO_SETTINGS.selection)
        found = comparing(demo, state.DEMO_SETTINGS).run(silent)
        judge(found)
        precision_recall(found).to_json()  # Plotly loads each of its parts at first use
        # The map would delay the first screen, so it is made while the visitor reads that.
        later = Timer(_MAP_AFTER_SECONDS, mapping(demo.network).run, [silent])
        later.daemon = True
        later.start()
