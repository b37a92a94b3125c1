"""The split as files for another program, with a few lines on what to send back."""

import csv
import io
import zipfile
from collections.abc import Iterator

import numpy as np

from csi_core.checks import number_text
from csi_core.compute.progress import Estimate, Progress, silent
from csi_core.engine.experiment import Experiment
from csi_core.evaluation.settings import Settings
from csi_core.likes.network import Network
from csi_core.likes.splits import drawn, to_divide
from csi_core.reading.ratings import Ratings

README = "README.txt"
_SECONDS_PER_ROW, _BYTES_PER_ROW, _PACKED_BYTES_PER_ROW = 2e-6, 200, 15


def split_names(experiment: Experiment, settings: Settings) -> list[str]:
    seeds = [plan.seed for plan in experiment.split_plans(settings)]
    return [f"{part}-{seed}.csv" for seed in seeds for part in ("train", "test")]


def split_files(experiment: Experiment, settings: Settings) -> Iterator[tuple[str, bytes]]:
    """`train-SEED.csv` and `test-SEED.csv`. Programs read them, so IDs are exactly as given."""
    plans, names = experiment.split_plans(settings), iter(split_names(experiment, settings))
    network = to_divide(experiment.network, plans[0])
    columns = {"user": network.user_ids[network.users], "item": network.item_ids[network.items]}
    if experiment.ratings.values is not None and not settings.repeats:  # a pair's, not a visit's
        columns["rating"] = _texts(_ratings(network, experiment.ratings, experiment.test))
    if network.times is not None:
        columns["time"] = _texts(network.times)
    for plan in plans:
        for links in drawn(network, plan)[1:]:
            text = io.StringIO()
            writer = csv.writer(text)
            writer.writerow(columns)
            writer.writerows(zip(*(column[links] for column in columns.values()), strict=True))
            yield next(names), text.getvalue().encode(errors="backslashreplace")


def instructions(experiment: Experiment, settings: Settings) -> str:
    network, plans = experiment.network, experiment.split_plans(settings)
    seeds = [plan.seed for plan in plans]
    offered = (
        "There is a row for every visit, and people may be offered what they already have."
        if settings.repeats
        else "Leave out what a person has in that file: it would waste a place."
    )
    lines = [
        f"Every row is a like ({network.like_text}).",
        *(["Times are seconds since 1970, in UTC."] if network.has_dates else []),
        "IDs are exactly as in the data: read them as text, and not with a spreadsheet.",
        "",
        f"1. Learn from train-{seeds[0]}.csv alone. Neither learn from nor tune on a test file.",
        f"2. Make a list of {settings.length:,} items or more for every user in either file.",
        f"   {offered}",
        "3. Send back one file with the columns user, item and rank (1 is the best).",
    ]
    if len(seeds) > 1:
        lines.append("   For several seeds, do the same with each, and add the column seed.")
    lines += [
        '4. Drop it on the page "Your study", with the same data and settings. Or run csi compare',
        f"   with the same file and options, --split {plans[0].kind} and --lists NAME=FILE.",
    ]
    return "\n".join([*lines, ""])


def split_zip(experiment: Experiment, settings: Settings, progress: Progress = silent) -> bytes:
    out, count = io.BytesIO(), len(split_names(experiment, settings))
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(README, instructions(experiment, settings))
        for done, (name, content) in enumerate(split_files(experiment, settings), 1):
            archive.writestr(name, content)
            progress(done / count, 0)
    return out.getvalue()


def zip_estimate(experiment: Experiment, settings: Settings) -> Estimate:
    rows, splits = len(experiment.network), len(experiment.split_plans(settings))
    memory = rows * (_BYTES_PER_ROW + splits * _PACKED_BYTES_PER_ROW)
    return Estimate(rows * splits * _SECONDS_PER_ROW, memory)


def _ratings(network: Network, *files: Ratings | None) -> np.ndarray:
    """Of each link, from the training file or else the test file."""
    wanted = network.users.astype(np.int64) * len(network.item_ids) + network.items
    values = np.full(len(network), np.nan)
    held_out = np.zeros(len(network), bool) if network.held_out is None else network.held_out
    for ratings, own in zip(files, (~held_out, held_out), strict=True):
        if ratings is not None and ratings.values is not None:
            users = _positions(ratings.user_ids, network.user_ids)[ratings.users]
            items = _positions(ratings.item_ids, network.item_ids)[ratings.items]
            known = (users >= 0) & (items >= 0)
            pairs = users[known] * len(network.item_ids) + items[known]
            values[own] = ratings.values[known][np.searchsorted(pairs, wanted[own])]
    return values


def _positions(ids: np.ndarray, among: np.ndarray) -> np.ndarray:
    known = {name: at for at, name in enumerate(among.tolist())}
    return np.array([known.get(name, -1) for name in ids.tolist()], np.int64)


def _texts(numbers: np.ndarray) -> np.ndarray:
    distinct, which = np.unique(numbers, return_inverse=True)
    texts = ["" if number != number else number_text(number) for number in distinct.tolist()]
    return np.array(texts, object)[which]
