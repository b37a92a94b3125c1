"""`csi best`."""

import sys
from argparse import Namespace

from csi_core.cli.comparing import deliver
from csi_core.cli.inputs import workflow
from csi_core.compute.costs import duration_text
from csi_core.compute.progress import LONG_RUN_SECONDS, Estimate
from csi_core.evaluation.metrics import METRICS
from csi_core.evaluation.settings import Settings
from csi_core.likes.declarations import given_for
from csi_core.results.findings import Attempt
from csi_core.results.standings import DECIDING_METRIC


def best(flags: Namespace) -> None:
    goal, shown = METRICS[flags.tune or DECIDING_METRIC], [""]

    def watch(standings: list[Attempt]) -> None:
        from tqdm import tqdm

        leader = standings[0]
        if not flags.quiet and leader.name != shown[-1] and leader.value is not None:
            shown.append(leader.name)
            value = f"{goal.key} {leader.value:{goal.display}} on validation likes"
            tqdm.write(f"Best so far: {leader.name} ({value})", sys.stderr)

    def announce(needs: Estimate) -> None:
        if not flags.quiet:
            if needs.seconds < LONG_RUN_SECONDS:  # a longer one is announced with the bar
                print(f"This should take {duration_text(needs.seconds)}.", file=sys.stderr)
            print("Ctrl-C stops the search and keeps the best so far.", file=sys.stderr)

    with workflow(flags) as work:
        comparison = work.search(given_for(Settings, vars(flags)), flags.effort, announce, watch)
    deliver(comparison, flags)
