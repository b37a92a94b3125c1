"""`csi best`."""

import sys
from argparse import Namespace

from csi_core.cli.comparing import deliver
from csi_core.cli.inputs import experiment_of, given
from csi_core.cli.outputs import check_targets, warn
from csi_core.compute.costs import duration_text
from csi_core.compute.progress import LONG_RUN_SECONDS, reporting
from csi_core.evaluation.metrics import METRICS
from csi_core.evaluation.settings import Settings
from csi_core.likes.diagnosis import thin_data_warnings
from csi_core.methods import parse_methods
from csi_core.results.findings import Attempt
from csi_core.studies.search.searching import Searcher


def best(flags: Namespace) -> None:
    settings = Settings.for_search(given(flags, Settings), bool(flags.test_file))
    parse_methods(settings.methods)
    check_targets(flags)
    goal, shown = METRICS[str(settings.tune)], [""]

    def watch(standings: list[Attempt]) -> None:
        from tqdm import tqdm

        leader = standings[0]
        if not flags.quiet and leader.name != shown[-1] and leader.value is not None:
            shown.append(leader.name)
            value = f"{goal.key} {leader.value:{goal.display}} on validation likes"
            tqdm.write(f"Best so far: {leader.name} ({value})", sys.stderr)

    with experiment_of(flags, settings.selection) as experiment:
        searcher = Searcher(experiment, settings, flags.effort, flags.methods or ())
        if not flags.quiet:
            if searcher.seconds < LONG_RUN_SECONDS:  # a longer one is announced with the bar
                print(f"This should take {duration_text(searcher.seconds)}.", file=sys.stderr)
            print("Ctrl-C stops the search and keeps the best so far.", file=sys.stderr)
        with reporting(not flags.quiet) as progress:
            comparison = searcher.run(progress, watch)
    warn(comparison.refused.values())
    warn(thin_data_warnings(experiment.network, settings.length, experiment.selection))
    deliver(comparison, flags)
