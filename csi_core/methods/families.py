"""Methods that work alike. A search reports the best of each family."""

# The simplest to build and to explain come first. A method that is not here is a family of its own.
_FAMILIES = (
    ("grm",),
    ("recent",),
    ("csi",),
    ("item-cosine", "item-knn"),
    ("cf", "cf-normalized"),
    ("nbi", "ic-nbi", "hybrid", "csi-product"),
    ("rp3beta", "rp3beta-pruned"),
    ("ease",),
    ("ials",),
)


def family_of(key: str) -> tuple[int, str]:
    """A name for the method's family, which sorts the simpler ones first."""
    places = (place for place, family in enumerate(_FAMILIES) if key in family)
    return next(((place, "") for place in places), (len(_FAMILIES), key))


def is_simpler(key: str, other: str) -> bool:
    """Nothing is claimed about a method of one's own."""
    return family_of(key)[0] < family_of(other)[0] < len(_FAMILIES)
