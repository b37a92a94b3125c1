"""One name for each method, and the words of the data."""

import pytest

import csi_core
from csi_core.methods import METHODS
from csi_core.results.naming import full_name, method_name, plain_name, refusals, short_name
from csi_core.words import terms_for


def compared(tmp_path, header, methods=("grm",), value=lambda n: 1 + n % 3):
    rows = [f"c{u},p{(u * 3 + i) % 20},{value(u + i)}" for u in range(30) for i in range(6)]
    (tmp_path / "f.csv").write_text("\n".join([header, *rows]))
    return csi_core.compare(tmp_path / "f.csv", methods=methods, seeds=[0], length=3)


def test_each_method_has_a_plain_name_of_its_own_which_comes_first():
    assert len({plain_name(key) for key in METHODS}) == len(METHODS)
    assert all(method_name(key).startswith(METHODS[key].plain) for key in METHODS)
    assert method_name("csi") == "Two-way match (CSI)"
    assert method_name("grm") == "Most popular"
    assert method_name("rp3beta-pruned:alpha=1") == "Short random walk (RP3beta pruned)"
    assert method_name("mine") == "mine"


def test_a_refusal_names_the_method_likewise():
    assert refusals({"ease": "EASE was not run."}) == ["Learnt item weights (EASE) was not run."]


def test_parameters_show_only_to_tell_results_apart(tmp_path):
    found = compared(tmp_path, "user,item,qty", ["ease:l2=5", "ease:l2=9", "ic-nbi:beta=-1"])
    twins = ["Learnt item weights (EASE l2=5)", "Learnt item weights (EASE l2=9)"]
    assert [full_name(found, r) for r in found.results] == [*twins, "Rare likes first (IC-NBI)"]
    assert [short_name(found, r) for r in found.results] == [*twins, "Rare likes first"]


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("customer,product,quantity", ("customers", "products", "purchases", "bought")),
        ("buyer,product,stars", ("people", "items", "likes", "liked")),
        ("user,artist,plays", ("people", "items", "likes", "played")),
    ],
)
def test_the_words_follow_the_file(tmp_path, header, words):
    terms = compared(tmp_path, header, value=lambda n: 1 + n % 5).terms
    assert (terms.people, terms.items, terms.likes, terms.liked) == words


@pytest.mark.parametrize(
    ("general", "shops"),
    [
        ("Hidden likes found", "Hidden purchases found"),
        ("An item that a person liked", "A product that a customer bought"),
        ("People's lists, 2 users, 1 like", "Customers' lists, 2 customers, 1 purchase"),
        ("A hidden like; tastes like yours", "A hidden purchase; tastes like yours"),
        ('Set "Minimum likes per item". Personal', 'Set "Minimum likes per item". Personal'),
    ],
)
def test_rewording_for_a_shop(general, shops):
    assert terms_for("bought")(general) == shops
    assert terms_for("")(general) == general.replace("users", "people")
