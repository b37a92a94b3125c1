"""How a comparison came about: its protocol in a line, and the notes that qualify it."""

from collections.abc import Iterator

from csi_core.checks import number_text
from csi_core.likes.selection import Selection
from csi_core.results.external_notes import external_notes
from csi_core.results.findings import Findings
from csi_core.results.naming import full_name
from csi_core.words import Terms, counted, joined, percents


def filters_text(selection: Selection) -> str:
    """Empty when nothing is filtered."""
    minimums = {"user": selection.min_user_likes, "item": selection.min_item_likes}
    parts = [
        f"at least {count:,} likes per {what}" for what, count in minimums.items() if count > 1
    ]
    if selection.sample_users is not None:
        parts.append(f"a sample of {counted(selection.sample_users, 'user')}")
    return f"filtered to {joined(parts)}" if parts else ""


def protocol(comparison: Findings, terms: Terms | None = None) -> str:
    """How the numbers came about, in a line. It says "users" unless `terms` knows who they are."""
    say = terms if terms and terms.person != Terms.person else str
    settings, data = comparison.settings, comparison.data
    seeds, share = len(comparison.run_seeds), f"{settings.test_fraction * 100:g}%"
    like = ", ".join(filter(None, [data.like_rule, say(filters_text(settings))]))
    by_lot = f", {seeds} times with equal times drawn by lot" if seeds > 1 else ""
    latest = (
        f"those from {settings.split_date} on"
        if settings.cut is not None
        else f"the latest {share}"
    )
    hidden = {
        "random": f"{share} hidden at random, " + ("once" if seeds == 1 else f"{seeds} times"),
        "time": f"{latest} hidden",
        "last": say(f"each user's last {settings.last_n} hidden{by_lot}"),
        "next": say("each user's last visit hidden"),
        "file": f"those in {data.test_name} hidden",
    }[settings.split] + ", repeats included" * settings.repeats
    filled = say("with popular items") if settings.fill == "popular" else "at random"
    size = say(size_in_words(data.users, data.items, data.links))
    lists = f"lists of {settings.length:,}, filled up {filled}"
    return f"{data.shown}: {size} ({like}); {hidden}; {lists}."


def size_in_words(users: int, items: int, links: int) -> str:
    return f"{counted(users, 'user')}, {counted(items, 'item')}, {counted(links, 'like')}"


def notes(comparison: Findings, terms: Terms | None = None) -> list[str]:
    """What a careful reader should know about the split, the lists and the tuning."""
    split = map(terms or str, _about_the_split(comparison))
    return [*external_notes(comparison), *split, *_about_tuning(comparison, terms)]


def _about_the_split(comparison: Findings) -> Iterator[str]:
    split, settings = comparison.split, comparison.settings
    if split.overlap:
        yield f"Not tested: {counted(split.overlap, 'test like')} also among the training likes."
    if split.filtered:
        yield f"Not tested: {counted(split.filtered, 'test like')} of filtered users or items."
    if split.untimed:
        yield f"Kept for training: {counted(split.untimed, 'like')} without a time."
    cold = [
        f"{'up to ' if min(counts) < max(counts) else ''}{max(counts):,} of the {what}"
        for what, counts in (("users", split.cold_users), ("items", split.cold_items))
        if any(counts)
    ]
    if cold:
        yield (
            f"Hiding leaves {' and '.join(cold)} without any like to learn from. "
            "Their hidden likes still count."
        )
    if comparison.history and (share := comparison.history[1].share):
        offered = "the most popular items" if settings.fill == "popular" else "a random list"
        yield (
            f"People without history hold {percents(share)[0]} of the hidden likes, and a "
            f"personal method gives them {offered}."
        )
    if settings.length > comparison.data.items:
        yield (
            f"With only {counted(comparison.data.items, 'item')}, no list reaches "
            f"{settings.length:,}; precision and Hamming distance still divide by that length."
        )


def _about_tuning(comparison: Findings, terms: Terms | None) -> Iterator[str]:
    goal, likes = comparison.settings.tune, (terms or Terms()).likes
    if search := comparison.search:
        yield (
            f"Each family's method and parameters were chosen for {search.goal} on validation "
            f"parts of the first seed's training {likes}, with {search.effort} effort."
        )
    if goal and not any(result.tuned for result in comparison.results):
        yield "Nothing was tuned: these methods have no parameter left open."
    for result in comparison.results:
        name = full_name(comparison, result) if terms else result.label
        for key in result.tuned:
            chosen = ", ".join(number_text(values[key]) for values in result.parameters)
            edge = " That reaches the edge of the values tried, so a better one may lie beyond."
            yield (
                f"{name}: {key} was tuned for {goal} on a validation part of the "
                f"training {likes}; by seed: {chosen}.{edge if key in result.at_edge else ''}"
            )
