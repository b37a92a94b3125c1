"""The figures of Zhu, Tian and Cai (2014), table 2, as published. None of them is measured."""

from collections.abc import Mapping
from dataclasses import dataclass

CITATION = (
    'Zhu, Tian and Cai, "Personalized recommendation with corrected similarity", '
    "J. Stat. Mech. (2014), arXiv:1405.4095"
)
COLUMNS = ("ranking_score", "precision", "auc", "intra_similarity", "hamming", "popularity")


@dataclass(frozen=True)
class Published:
    name: str
    threshold: float
    rows: Mapping[str, tuple[float, ...]]  # in the order of COLUMNS
    spreads: Mapping[str, str]  # their standard deviations, with the digits that the paper prints


PUBLISHED = {
    "movielens": Published(
        "MovieLens 100K",
        3,
        {
            "GRM": (0.1486, 0.0508, 0.8569, 0.4085, 0.3991, 259),
            "CF": (0.1225, 0.0638, 0.8990, 0.3758, 0.5796, 242),
            "NBI": (0.1142, 0.0670, 0.9093, 0.3554, 0.6185, 234),
            "IC-NBI": (0.1074, 0.0693, 0.9145, 0.3392, 0.6886, 219),
            "CSI": (0.0963, 0.0738, 0.9276, 0.2892, 0.7601, 186),
        },
        {
            "GRM": "0.0020 0.0007 0.0023 0.0010 0.0007 0.4410",
            "CF": "0.0020 0.0011 0.0020 0.0008 0.0016 0.3724",
            "NBI": "0.0018 0.0011 0.0016 0.0008 0.0013 0.3925",
            "IC-NBI": "0.0017 0.0011 0.0014 0.0009 0.0011 0.4725",
            "CSI": "0.0014 0.0009 0.0012 0.0008 0.0006 0.4286",
        },
    ),
    "netflix": Published(
        "Netflix",
        3,
        {
            "GRM": (0.2046, 0.0160, 0.8101, 0.3580, 0.1627, 520),
            "CF": (0.1755, 0.0235, 0.8714, 0.3106, 0.6787, 423),
            "NBI": (0.1661, 0.0251, 0.8858, 0.2819, 0.7299, 398),
            "IC-NBI": (0.1537, 0.0270, 0.8877, 0.2405, 0.8790, 312),
            "CSI": (0.1437, 0.0310, 0.9063, 0.1937, 0.9063, 256),
        },
        {
            "GRM": "0.0004 0.0002 0.0028 0.0021 0.0004 1.3402",
            "CF": "0.0004 0.0003 0.0021 0.0009 0.0010 1.2803",
            "NBI": "0.0004 0.0003 0.0019 0.0008 0.0006 1.0763",
            "IC-NBI": "0.0004 0.0004 0.0020 0.0006 0.0003 0.6855",
            "CSI": "0.0003 0.0004 0.0016 0.0012 0.0003 0.7554",
        },
    ),
    "amazon": Published(
        "Amazon",
        3,
        {
            "GRM": (0.3643, 0.0036, 0.6409, 0.0709, 0.0584, 133),
            "CF": (0.1212, 0.0156, 0.8810, 0.0927, 0.8649, 81),
            "NBI": (0.1169, 0.0161, 0.8844, 0.0899, 0.8619, 81),
            "IC-NBI": (0.1169, 0.0163, 0.8844, 0.0896, 0.8652, 81),
            "CSI": (0.1036, 0.0190, 0.8930, 0.0880, 0.9667, 48),
        },
        {
            "GRM": "0.0017 0.00008 0.0029 0.0006 0.0001 0.3",
            "CF": "0.0010 0.0001 0.0017 0.0001 0.0008 0.1938",
            "NBI": "0.0011 0.0001 0.0018 0.0001 0.0006 0.1775",
            "IC-NBI": "0.0014 0.0001 0.0018 0.0001 0.0006 0.1689",
            "CSI": "0.0011 0.0001 0.0018 0.0002 0.00007 0.0479",
        },
    ),
    "rym": Published(
        "RYM",
        5,
        {
            "GRM": (0.1581, 0.0034, 0.8786, 0.1334, 0.0701, 1343),
            "CF": (0.0753, 0.0129, 0.9548, 0.1604, 0.8216, 1114),
            "NBI": (0.0673, 0.0131, 0.9611, 0.1580, 0.7912, 1195),
            "IC-NBI": (0.0587, 0.0135, 0.9644, 0.1548, 0.8113, 1154),
            "CSI": (0.0462, 0.0156, 0.9714, 0.1467, 0.8922, 869),
        },
        {
            "GRM": "0.00009 0.00001 0.0001 0.0003 0.00007 0.4268",
            "CF": "0.0001 0.00003 0.0001 0.00006 0.00001 0.5895",
            "NBI": "0.00007 0.00006 0.0001 0.0001 0.00008 0.7061",
            "IC-NBI": "0.00007 0.00005 0.0001 0.00008 0.00001 0.5654",
            "CSI": "0.0001 0.00003 0.0001 0.00009 0.00005 0.5121",
        },
    ),
}

# Where the paper's text and its table differ, as (subject, finding).
DIFFERENCES = (
    (
        "IC-NBI",
        "The formula is printed without its exponent; read literally (beta = 1) it is worse "
        "than NBI. The table chooses beta on the test links, which is optimistic.",
    ),
    (
        "CSI",
        "The printed formula does not give the table's row. A product of the two shares, with "
        "the backward one normalised by row and no square root, does. It is one of about twenty "
        "interpretations that were tried against that row, and no second data set confirms it.",
    ),
    (
        "CF",
        "The printed formula does not give the table's row. Normalising by each neighbour's "
        "similarities does; it is one of five interpretations that were tried.",
    ),
    (
        "Test set",
        "The published precision is about 6% under what a 10% test set gives. A 9.5% test set, "
        "which is what drawing 10% with replacement leaves, fits precision and popularity.",
    ),
    (
        "AUC",
        "The table fits when AUC is averaged per user, not per link. The paper samples it; "
        "the exact value used here is that sample's expectation.",
    ),
    (
        "Data",
        "The paper lists 1,000,000 links and a density of 0.63 for MovieLens; the file has "
        "100,000 ratings. Its ranking scores fit only when items without a like are dropped.",
    ),
)
CAVEAT = "These explanations are inferences from the numbers; the authors have not confirmed them."
