"""Two methods against each other."""

import re
from dataclasses import replace

import numpy as np
import pytest

from csi_core import CsiError, compare, load
from csi_core.results import tables
from csi_core.results.findings import Outside
from csi_core.results.head_to_head import HeadToHead
from csi_core.results.overview import Overview
from csi_core.results.standings import Standings
from csi_core.saving.exports import comparison_bytes
from csi_core.saving.overview_exports import overview_latex
from tests.core.results.planted import planted
from tests.helpers import ratings_frame


@pytest.fixture(scope="module")
def found():
    """Everybody has four hidden likes. Odd and even people like other items."""
    return planted([4] * 40, ("even", [4, 0] * 19 + [1, 1]), ("steady", [1] * 40))


def test_people_on_paper(found, tmp_path):
    people = found.head_to_head("even", "steady")
    assert people.iloc[[0, 1, 39]].to_numpy().tolist() == [
        ["u000", 4, 1],
        ["u001", 0, 1],
        ["u039", 1, 1],
    ]
    assert [mask.sum() for mask in HeadToHead.of(found, "even", "steady").outcomes] == [19, 2, 19]
    found.save(tmp_path / "saved.json")
    assert load(tmp_path / "saved.json").head_to_head("even", "steady").equals(people)
    with pytest.raises(CsiError, match="Choose from even, steady"):
        found.head_to_head("even", "csi")


def test_groups_of_items_on_paper(found):
    duel, place = HeadToHead.of(found, "even", "steady"), np.arange(found.data.items)
    hidden = duel.by_item[0] > 0
    first = place[hidden][0]
    groups = {"even": hidden & (place < first + 4), "odd": place >= first + 4, "known": ~hidden}
    even, odd = duel.by_items(groups)
    assert (even.found, even.rival_found, odd.found, odd.hidden) == (77 / 80, 1 / 4, 1 / 80, 80)
    assert duel.weakest_spot({"the category": [even, odd]}) == (
        "“even” is furthest behind on the category “odd”: it finds 1.2% of the hidden likes "
        "there, and “steady” finds 25.0%."
    )


def test_a_gap_that_rests_on_few_people_could_be_luck():
    duel = HeadToHead.of(planted([4] * 4, ("a", [4] * 4), ("b", [0] * 4)), "a", "b")
    assert [(gap.lead, gap.is_sure) for gap in duel.by_items({"all": duel.by_item[0] > 0})] == [
        (1, False)
    ]
    assert "Too few" in duel.weakest_spot({"people": duel.by_activity()})


def test_hits_add_up_over_the_seeds():
    found = compare(ratings_frame(), methods=["grm", "ease:l2=9"], seeds=[0, 1, 2], length=5)
    duel = HeadToHead.of(found, "ease", "grm")
    totals = [1, *found.table()["recall"][::-1]] * np.array(3 * found.split.test_links)
    assert duel.by_person.sum(1) == pytest.approx(totals)
    assert duel.by_item.sum(1) == pytest.approx(totals)
    user = int(np.argmax(duel.by_person[1] - duel.by_person[2]))
    run = duel.clearest_run(user)
    own = found.hidden[run].owners == user
    assert duel.method.hits[run][own].sum() > duel.rival.hits[run][own].sum()


def test_doubted_lists_get_no_star_mark_or_rank():
    found = planted([4] * 40, "grm", ("fair", [2] * 40), ("leaky", [4] * 40))
    leaky = replace(found.results[2], outside=Outside("f.csv", "", True, True, leak="It leaks."))
    found = replace(found, results=(*found.results[:2], leaky))
    assert tables.marks(found, "recall") == {"grm": "behind", "fair": "best"}
    assert leaky not in tables.pareto_front(found, "recall", "hamming")
    assert [result.name for result in Standings(found).ranked] == ["fair", "grm", "leaky"]
    assert Overview([found]).average_ranks == {"grm": 2, "fair": 1}
    latex = [comparison_bytes(found, ".tex", table).decode() for table in (None, "thesis")]
    latex.append(overview_latex(Overview([found])))
    for text in repr(found), Overview([found]).legend, *latex:
        assert "marked as best, since they seem to come from another split" in " ".join(
            text.split()
        )
    for rows in (text.splitlines() for text in latex):
        bold = {row.split()[0] for row in rows if re.search(r"& .*(mathbf|textbf)", row)}
        assert ("fair" in bold, "leaky" in bold) == (True, False)


def test_the_figures_on_movielens(shared):
    found = compare(shared / "data/ml-100k/u.data", methods=["nbi", "csi"], length=10)
    people = found.head_to_head("csi", "nbi")
    leads = np.sign(people["hits"] - people["rival_hits"])
    assert leads.value_counts().to_dict() == {1: 551, -1: 176, 0: 216}
    tail, _, head = HeadToHead.of(found, "csi", "nbi").by_popularity()
    assert (round(head.found, 3), round(tail.found, 3)) == (0.494, 0.001)
