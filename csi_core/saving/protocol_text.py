"""A comparison's protocol as one paragraph for a thesis, and the works that it cites."""

from collections.abc import Iterator

from csi_core.checks import number_text
from csi_core.evaluation.metrics import METRICS
from csi_core.evaluation.significance import LEVEL
from csi_core.methods import described
from csi_core.methods.works import MOVIELENS, PAPER
from csi_core.reading.demo import DEMO_NAME
from csi_core.results import about
from csi_core.results.findings import Findings, Result
from csi_core.saving.citations import bibtex, cited
from csi_core.saving.repeat import command_for, reading_flags
from csi_core.saving.text_report import cautions, printable
from csi_core.words import counted, joined

_ORDERED_TIES_BY_ID = "0.1.0"


def protocol_text(comparison: Findings) -> str:
    """The paragraph, and below it what its author should know before relying on it."""
    parts = _data, _split, _methods, _tuning, _measures
    paragraph = " ".join(sentence for part in parts for sentence in part(comparison))
    remarks = [*cautions(comparison), *about.notes(comparison)]
    blocks = [[paragraph], ["To repeat it:", command_for(comparison)]]
    if remarks:
        blocks.append(["To keep in mind:", *(f"- {remark}" for remark in remarks)])
    return "\n".join("".join(f"{printable(line)}\n" for line in block) for block in blocks)


def references(comparison: Findings) -> str:
    works = [PAPER, MOVIELENS] if comparison.data.name == DEMO_NAME else [PAPER]
    return bibtex((result.method for result in comparison.results), *works)


def parameters_text(result: Result) -> str:
    """Defaults too. A tuned value is given for each seed, unless all agree."""

    def values(key: str) -> str:
        texts = [number_text(run[key]) for run in result.parameters]
        return texts[0] if len(set(texts)) == 1 else f"{' / '.join(texts)} by seed"

    return ", ".join(
        f"{key} {'tuned to' if key in result.tuned else '='} {values(key)}"
        for key in result.parameters[0]
    )


def bare_label(result: Result) -> str:
    """A label ends with the parameters that the name gives."""
    return result.label.removesuffix(result.name.partition(":")[2].replace(",", ", ")).strip()


def _data(comparison: Findings) -> Iterator[str]:
    data, settings = comparison.data, comparison.settings
    source = data.shown
    if data.name == DEMO_NAME:
        source = f"{data.title or 'a MovieLens data set'} ({cited(MOVIELENS)})"
    options = f", read with {flags}" if (flags := reading_flags(comparison)) else ""
    yield f"We used {source}{options}."
    yield f'The rule for a like was "{data.like_rule}", counted once per user and item.'
    if settings.repeats:
        yield (
            "For splitting and training, every visit in which a liked item was taken counted; "
            "the test likes are the distinct hidden pairs."
        )
    if filters := about.filters_text(settings):
        sample = "" if settings.sample_users is None else f" (seed {settings.sample_seed})"
        yield f"The data was {filters}{sample}."
    tested = ", the test file's included" if settings.split == "file" else ""
    yield f"This gave {about.size_in_words(data.users, data.items, data.links)}{tested}."


def _split(comparison: Findings) -> Iterator[str]:
    settings, seeds = comparison.settings, comparison.run_seeds
    share, date = f"{settings.test_fraction * 100:g}%", settings.split_date
    ties = "by item ID" if comparison.version == _ORDERED_TIES_BY_ID else "at random"
    hidden = {
        "random": f"a random {share} of all likes",
        "time": f"all likes from {date} on"
        if date
        else f"the latest {share} of all likes, as nearly as equal times allow",
        "last": f"the last {counted(settings.last_n, 'like')} of each user who has more, with "
        f"equal times ordered {ties}",
        "next": "the last visit of each user who has an earlier one, a visit being all of a "
        "user's likes with the same time",
        "file": f"the likes in {comparison.data.test_name} that are not training likes",
    }[settings.split]
    size = counted(comparison.split.test_links, "like")
    yield f"The test set ({size}) was {hidden}; the rest was used for training."
    if len(seeds) == 1:
        yield f"All methods were run once on the same split, with seed {seeds[0]}."
    else:
        yield (
            f"All methods were run on the same {len(seeds)} splits (seeds "
            f"{joined([str(seed) for seed in seeds])}), and we report the mean and the sample "
            "standard deviation over them."
        )


def _methods(comparison: Findings) -> Iterator[str]:
    def told(result: Result) -> str:
        method = described(result.method)
        works = "; ".join(map(cited, method.sources))
        details = ["adapted from " * method.is_variant + works, parameters_text(result)]
        inside = "; ".join(filter(None, details))
        return bare_label(result) + (f" ({inside})" if inside else "")

    yield f"We evaluated {joined([told(r) for r in comparison.results if not r.outside])}."
    if outside := [result.label for result in comparison.results if result.outside]:
        yield (
            f"The lists of {joined(outside)} were made with other software and scored as given, "
            "with missing and short lists not filled up; they have no ranking score or AUC."
        )


def _tuning(comparison: Findings) -> Iterator[str]:
    if search := comparison.search:
        yield (
            f"A search ({search.effort} effort{', stopped early' * search.stopped}) tried "
            f"{counted(len(search.attempts), 'setting')} and chose the parameters for "
            f"{METRICS[search.goal].label} on validation parts of the training likes"
            + (
                " of the first split, which include test likes of the other splits."
                if len(comparison.run_seeds) > 1
                else ", without the test set."
            )
        )
    elif (goal := comparison.settings.tune) and any(r.tuned for r in comparison.results):
        yield (
            f"For each split, the tuned parameters were chosen from a grid for "
            f"{METRICS[goal].label} on a validation part of the training likes, without the test "
            "set; the method was then fitted on all training likes."
        )
    elif any(result.parameters[0] for result in comparison.results):
        yield "No parameter was tuned in this run."


def _measures(comparison: Findings) -> Iterator[str]:
    settings = comparison.settings
    ties = "Ties, those at a score of zero included, were broken at random"
    if settings.fill == "popular":
        ties = "Items with a score of zero were ordered by popularity, and other ties at random"
    known = ", their own included," if settings.repeats else " outside their training likes"
    yield (
        f"For each user, all items{known} were ranked, without sampling, "
        f"and the top {settings.length:,} formed the list. {ties}; ranking score and AUC give "
        "ties their mid-rank. Users and items without training likes stayed in the test set."
    )
    has_user_recall = comparison.results[0].mean("user_recall") is not None
    yield (
        f"As in {cited(PAPER)}, precision divides the hits by the list places of all users, and "
        "recall divides them by the test likes, over which the ranking score is averaged too. "
        f"{'Recall per user, ' * has_user_recall}NDCG, hit rate and AUC are averaged over the "
        "users with test likes."
    )
    if len(comparison.results) > 1:
        yield (
            "Differences in accuracy were tested with two-sided paired t-tests over users, each "
            "weighted as in the metric and pooled over the splits, at the "
            f"{LEVEL:.0%} level with Holm's correction over all pairs of methods."
        )
    yield (
        f"The figures were computed with CSI Lab {comparison.version} (data fingerprint "
        f"{comparison.data.fingerprint[:16]})."
    )
