"""Published works that several files cite. A field that could not be confirmed is left out."""

from typing import NamedTuple


class Work(NamedTuple):
    key: str
    fields: tuple[tuple[str, str | int], ...]  # as BibTeX names them


def work(key: str, **fields: str | int) -> Work:
    return Work(key, tuple(fields.items()))


PAPER = work(
    "zhu2014personalized",
    author="Zhu, Xuzhen and Tian, Hui and Cai, Shimin",
    title="Personalized recommendation with corrected similarity",
    journal="J. Stat. Mech.",
    year=2014,
    note="arXiv:1405.4095",
)
ZHOU_2007 = work(
    "zhou2007bipartite",
    author="Zhou, T. and Ren, J. and Medo, M. and Zhang, Y.-C.",
    title="Bipartite network projection and personal recommendation",
    journal="Physical Review E",
    year=2007,
    volume=76,
    number=4,
    pages="046115",
    doi="10.1103/PhysRevE.76.046115",
)
PAUDEL_2016 = work(
    "paudel2016updatable",
    author="Paudel, Bibek and Christoffel, Fabian and Newell, Chris and Bernstein, Abraham",
    title="Updatable, accurate, diverse, and scalable recommendations for interactive applications",
    journal="ACM Transactions on Interactive Intelligent Systems",
    year=2016,
    volume=7,
    number=1,
    doi="10.1145/2955101",
)
DESHPANDE_2004 = work(
    "deshpande2004item",
    author="Deshpande, Mukund and Karypis, George",
    title="Item-based top-{N} recommendation algorithms",
    journal="ACM Transactions on Information Systems",
    year=2004,
    volume=22,
    number=1,
    pages="143--177",
    doi="10.1145/963770.963776",
)
DACREMA_2021 = work(
    "dacrema2021troubling",
    author="Ferrari Dacrema, Maurizio and Boglio, Simone and Cremonesi, Paolo and Jannach, Dietmar",
    title="A troubling analysis of reproducibility and progress in recommender systems research",
    journal="ACM Transactions on Information Systems",
    year=2021,
    volume=39,
    number=2,
    doi="10.1145/3434185",
)
MOVIELENS = work(
    "harper2015movielens",
    author="Harper, F. Maxwell and Konstan, Joseph A.",
    title="The {MovieLens} datasets: {History} and context",
    journal="ACM Transactions on Interactive Intelligent Systems",
    year=2015,
    volume=5,
    number=4,
    doi="10.1145/2827872",
)
