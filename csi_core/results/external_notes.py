"""What a careful reader should know about lists made elsewhere."""

from collections.abc import Iterator

from csi_core.results.findings import Findings, Outside
from csi_core.words import counted, joined


def external_notes(comparison: Findings) -> Iterator[str]:
    given = {f"“{r.label}”": r.outside for r in comparison.results if r.outside}
    if not given:
        return
    seeds = comparison.run_seeds
    if comparison.settings.split in ("random", "last"):
        if unseeded := [name for name, o in given.items() if o.personal and not o.seeded]:
            yield (
                f"The lists {joined(unseeded)} name no seed, so they and all methods are judged "
                f"on the first seed alone, {seeds[0]}."
            )
        elif any(outside.seeded for outside in given.values()):
            named = joined([str(seed) for seed in seeds])
            yield f"All methods are judged on the seeds that the lists are for: {named}."
    for name, outside in given.items():
        found = comparison.terms("; ".join(_flaws(outside, comparison.settings.length)))
        pooled = f" over {len(seeds)} seeds" if len(seeds) > 1 else ""
        flaws = f"These gaps were found{pooled}: {found}." if found else "They are complete."
        source = f"{outside.file} was read as {outside.read_as}"
        yield f"{source}, and its lists, {name}, are judged as given. {flaws}"
    gaps = any(o.missing or o.unlisted or o.short or o.unknown_items for o in given.values())
    yield "Two measures, ranking score and AUC, need a whole ranking, so lists have neither." + (
        " Empty places make them look more personal (Hamming distance)." * gaps
    )


def _flaws(outside: Outside, length: int) -> Iterator[str]:
    people = "person", "people"
    if outside.missing:
        yield f"{counted(outside.missing, *people)} with hidden likes and no list"
    if outside.unlisted:
        untested = f"{counted(outside.unlisted, *people)} with no list and no hidden likes"
        yield f"{untested}, which changes only the measures of variety"
    if outside.short:
        yield f"{counted(outside.short, 'list')} shorter than {length:,}"
    if outside.unknown_users:
        yield f"{counted(outside.unknown_users, 'unknown user')}, left out"
    wasted = {
        counted(outside.unknown_items, "unknown item"): outside.unknown_items,
        counted(outside.repeats, "repeat"): outside.repeats,
        f"{counted(outside.owned, 'item')} that the person already has": outside.owned,
    }
    if parts := [text for text, count in wasted.items() if count]:
        yield f"{joined(parts)}, each taking a place that cannot hit"
