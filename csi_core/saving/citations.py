"""Where the methods were published, as BibTeX. A field that could not be confirmed is left out."""

from collections.abc import Iterable, Mapping

_TOIS = "ACM Transactions on Information Systems"
_TIIS = "ACM Transactions on Interactive Intelligent Systems"
PAPER, MOVIELENS = "zhu2014personalized", "harper2015movielens"

WORKS: Mapping[str, Mapping[str, str | int]] = {
    PAPER: {
        "author": "Zhu, Xuzhen and Tian, Hui and Cai, Shimin",
        "title": "Personalized recommendation with corrected similarity",
        "journal": "J. Stat. Mech.",
        "year": 2014,
        "note": "arXiv:1405.4095",
    },
    "zhou2007bipartite": {
        "author": "Zhou, T. and Ren, J. and Medo, M. and Zhang, Y.-C.",
        "title": "Bipartite network projection and personal recommendation",
        "journal": "Physical Review E",
        "year": 2007,
        "volume": 76,
        "number": 4,
        "pages": "046115",
        "doi": "10.1103/PhysRevE.76.046115",
    },
    "zhou2008effect": {
        "author": "Zhou, T. and Jiang, L.-L. and Su, R.-Q. and Zhang, Y.-C.",
        "title": "Effect of initial configuration on network-based recommendation",
        "journal": "EPL",
        "year": 2008,
        "volume": 81,
        "pages": "58004",
    },
    "zhou2010solving": {
        "author": "Zhou, T. and Kuscsik, Z. and Liu, J.-G. and Medo, M. and Wakeling, J. R. and "
        "Zhang, Y.-C.",
        "title": "Solving the apparent diversity-accuracy dilemma of recommender systems",
        "journal": "Proceedings of the National Academy of Sciences",
        "year": 2010,
        "volume": 107,
        "number": 10,
        "pages": "4511--4515",
    },
    "paudel2016updatable": {
        "author": "Paudel, Bibek and Christoffel, Fabian and Newell, Chris and Bernstein, Abraham",
        "title": "Updatable, accurate, diverse, and scalable recommendations for interactive "
        "applications",
        "journal": _TIIS,
        "year": 2016,
        "volume": 7,
        "number": 1,
        "doi": "10.1145/2955101",
    },
    "deshpande2004item": {
        "author": "Deshpande, Mukund and Karypis, George",
        "title": "Item-based top-{N} recommendation algorithms",
        "journal": _TOIS,
        "year": 2004,
        "volume": 22,
        "number": 1,
        "pages": "143--177",
        "doi": "10.1145/963770.963776",
    },
    "dacrema2021troubling": {
        "author": "Ferrari Dacrema, Maurizio and Boglio, Simone and Cremonesi, Paolo and "
        "Jannach, Dietmar",
        "title": "A troubling analysis of reproducibility and progress in recommender systems "
        "research",
        "journal": _TOIS,
        "year": 2021,
        "volume": 39,
        "number": 2,
        "doi": "10.1145/3434185",
    },
    "steck2019embarrassingly": {
        "author": "Steck, Harald",
        "title": "Embarrassingly shallow autoencoders for sparse data",
        "booktitle": "The World Wide Web Conference",
        "year": 2019,
        "pages": "3251--3257",
        "doi": "10.1145/3308558.3313710",
    },
    "hu2008collaborative": {
        "author": "Hu, Yifan and Koren, Yehuda and Volinsky, Chris",
        "title": "Collaborative filtering for implicit feedback datasets",
        "booktitle": "Eighth IEEE International Conference on Data Mining",
        "year": 2008,
        "pages": "263--272",
        "doi": "10.1109/ICDM.2008.22",
    },
    "ji2020revisit": {
        "author": "Ji, Yitong and Sun, Aixin and Zhang, Jie and Li, Chenliang",
        "title": "A re-visit of the popularity baseline in recommender systems",
        "booktitle": "Proceedings of the 43rd International ACM SIGIR Conference on Research and "
        "Development in Information Retrieval",
        "year": 2020,
        "pages": "1749--1752",
    },
    MOVIELENS: {
        "author": "Harper, F. Maxwell and Konstan, Joseph A.",
        "title": "The {MovieLens} datasets: {History} and context",
        "journal": _TIIS,
        "year": 2015,
        "volume": 5,
        "number": 4,
        "doi": "10.1145/2827872",
    },
}
SOURCES: Mapping[str, tuple[str, ...]] = {
    **dict.fromkeys(["cf", "csi", "csi-product", "cf-normalized"], (PAPER,)),
    **dict.fromkeys(["grm", "nbi"], ("zhou2007bipartite",)),
    "ic-nbi": ("zhou2008effect",),
    "hybrid": ("zhou2010solving",),
    "rp3beta": ("paudel2016updatable",),
    "rp3beta-pruned": ("paudel2016updatable", "dacrema2021troubling"),
    "item-cosine": ("deshpande2004item",),
    "item-knn": ("deshpande2004item", "dacrema2021troubling"),
    "ease": ("steck2019embarrassingly",),
    "ials": ("hu2008collaborative",),
    "recent": ("ji2020revisit",),
}
# The source has the idea, and not this very formula.
VARIANTS = frozenset({"csi-product", "cf-normalized", "recent", "item-cosine"})


def cited(key: str) -> str:
    """`Steck 2019`, `Harper and Konstan 2015`, `Zhu et al. 2014`."""
    names = [name.partition(",")[0] for name in str(WORKS[key]["author"]).split(" and ")]
    return f"{' and '.join(names) if len(names) < 3 else f'{names[0]} et al.'} {WORKS[key]['year']}"


def bibtex(methods: Iterable[str], *more_works: str) -> str:
    """Each work once, under a comment that says which of the methods it is for."""
    used: dict[str, list[str]] = {}
    for method in dict.fromkeys(methods):
        for key in SOURCES.get(method, ()):
            used.setdefault(key, []).append(method + " (a variant)" * (method in VARIANTS))
    entries = []
    for key in dict.fromkeys([*used, *more_works]):
        comment = f"% For {', '.join(used[key])}\n" if key in used else ""
        kind = "article" if "journal" in WORKS[key] else "inproceedings"
        fields = "".join(f"  {name} = {{{value}}},\n" for name, value in WORKS[key].items())
        entries.append(f"{comment}@{kind}{{{key},\n{fields}}}\n")
    return "\n".join(entries)
