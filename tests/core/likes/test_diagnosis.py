import re

import numpy as np
import pytest
from scipy.sparse import csr_array

from csi_core import compare
from tests.helpers import likes_frame


def shop(regulars, likes_each):
    """2,000 people with one like, and some regulars."""
    once = {f"u{n}": f"i{n % 200}" for n in range(2000)}
    often = {
        f"r{n}": " ".join(f"i{(n + k) % 200}" for k in range(likes_each)) for n in range(regulars)
    }
    return likes_frame(once | often)


@pytest.mark.parametrize(
    ("regulars", "likes_each", "advised"), [(0, 0, None), (20, 9, None), (400, 3, 3), (400, 9, 5)]
)
def test_a_minimum_is_advised_only_if_it_leaves_enough(regulars, likes_each, advised):
    frame, settings = shop(regulars, likes_each), {"methods": "grm", "seeds": [0]}
    [doubt] = compare(frame, **settings).doubts
    assert "at most 1 like," in doubt
    assert re.findall(r"try (\d)", doubt) == ([str(advised)] if advised else [])
    if advised:
        assert compare(frame, min_user_likes=advised, **settings).doubts == ()


def test_a_test_matrix_of_another_shape_is_doubted():
    with pytest.warns(UserWarning, match="mean the same"):
        compare(csr_array(np.eye(4, 6)), test=csr_array(np.eye(6, 4, 1)), methods="grm")


def test_the_doubt_names_what_is_lacking():
    def doubt(likes):
        return compare(likes_frame(likes), methods="grm", seeds=[0], length=5).doubts[0]

    once = {f"u{n}": f"i{n % 50}" + " x y" * (n < 16) for n in range(570)}
    assert doubt(once).startswith("554 of the 570 people have at most 1 like")
    assert "are a start" not in doubt(once)
    few_likes = {f"u{n}": f"i{n} a b c" for n in range(100)}
    assert re.fullmatch(r"With 400 likes, .* data: 1,000 likes are a start.", doubt(few_likes))


def test_a_shop_is_told_in_its_own_words():
    orders = shop(400, 9).rename(columns={"user": "customer", "item": "product"}).assign(quantity=2)
    [doubt] = compare(orders, methods="grm", seeds=[0]).doubts
    assert doubt.startswith("2,000 of the 2,400 customers have at most 1 purchase,")
    assert '"Minimum likes per user" (--min-user-likes)' in doubt
