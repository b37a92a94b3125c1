"""Where the methods were published, as BibTeX."""

from collections.abc import Iterable

from csi_core.methods import described
from csi_core.methods.works import Work


def cited(work: Work) -> str:
    """`Steck 2019`, `Harper and Konstan 2015`, `Zhu et al. 2014`."""
    fields = dict(work.fields)
    names = [name.partition(",")[0] for name in str(fields["author"]).split(" and ")]
    return f"{' and '.join(names) if len(names) < 3 else f'{names[0]} et al.'} {fields['year']}"


def bibtex(methods: Iterable[str], *more_works: Work) -> str:
    """Each work once, under a comment that says which of the methods it is for."""
    used: dict[Work, list[str]] = {}
    for method in map(described, dict.fromkeys(methods)):
        for work in method.sources:
            used.setdefault(work, []).append(method.key + " (a variant)" * method.is_variant)
    entries = []
    for work in dict.fromkeys([*used, *more_works]):
        comment = f"% For {', '.join(used[work])}\n" if work in used else ""
        kind = "article" if "journal" in dict(work.fields) else "inproceedings"
        fields = "".join(f"  {name} = {{{value}}},\n" for name, value in work.fields)
        entries.append(f"{comment}@{kind}{{{work.key},\n{fields}}}\n")
    return "\n".join(entries)
