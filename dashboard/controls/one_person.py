"""What one person would be offered: whom to show, and the methods fitted for them."""

from functools import partial

import numpy as np
import streamlit as st

from csi_core.compute.progress import Progress, stage
from csi_core.errors import CsiError
from csi_core.likes.network import Network
from csi_core.likes.splits import SplitPlan, make_split, whole_network
from csi_core.results.findings import Findings
from csi_core.sheets.recipe import spec_of
from csi_core.sheets.recommending import Lister, Person, typical_user
from csi_core.workflow import estimates
from csi_core.workflow.task import Task
from dashboard.charts import list_cards
from dashboard.charts.palette import Palette
from dashboard.controls.name_lookup import Directory, data_key
from dashboard.jobs import runner
from dashboard.session.state import Session


def glimpse(session: Session, comparison: Findings) -> None:
    """The person with whom the Recommendations page opens, and the top of the advised list."""
    star, plan = Palette(comparison).star, first_plan(session)
    if not star.outside and (fitted := listers(session, (spec_of(star),), plan, "glimpse")):
        person = fitted[0].known(users(session)[0])
        hidden = set(hidden_likes(fitted[0], person))
        st.html(list_cards.glimpse(fitted[0], person, hidden, comparison.terms))


def first_plan(session: Session) -> SplitPlan:
    return session.experiment().resolved(session.settings).split_plans[0]


def users(session: Session) -> tuple[str, Directory]:
    """A user to start with, and all users, with 2 before 10."""
    network, plan = session.experiment().network, first_plan(session)
    return session.remembered("users", (data_key(session), plan), partial(_users, network, plan))


def _users(network: Network, plan: SplitPlan) -> tuple[str, Directory]:
    ids = network.user_ids.tolist()
    try:
        split = make_split(network, plan)
    except CsiError:
        split = whole_network(network)
    return ids[typical_user(split)], Directory(network.user_ids, ids, np.array(list(map(len, ids))))


def hidden_likes(lister: Lister, person: Person) -> list[str]:
    if person.user is None:
        return []
    return list(lister.network.item_ids[lister.split.test[person.user]].tolist())


def listers(
    session: Session, specs: tuple[str, ...], plan: SplitPlan | None, slot: str = "listers"
) -> list[Lister] | None:
    """Without a plan, they learn from all the likes."""
    experiment, settings = session.experiment(), session.settings
    fill, repeats = settings.fill, settings.repeats

    def fit(run: Progress) -> list[Lister]:
        network, fitted = experiment.network, []
        split = make_split(network, plan) if plan else whole_network(network, fill, repeats)
        for index, spec in enumerate(specs):
            progress = stage(run, index, len(specs))
            fitted.append(Lister(experiment, split, spec, few_users=True, progress=progress))
            split = fitted[-1].split  # it now knows what each person has rated
        return fitted

    key = data_key(session), specs, plan, fill, repeats
    needs = partial(estimates.of_fitting, experiment, specs)
    task = Task("Making the lists", needs, fit)
    return runner.result(session, runner.Job(slot, key, task, spare=True))
