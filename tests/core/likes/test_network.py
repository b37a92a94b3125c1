from dataclasses import astuple

import pytest

from csi_core import CsiError, read_ratings
from csi_core.likes.diagnosis import thin_data_warnings
from csi_core.likes.network import build_network, fingerprint
from csi_core.likes.selection import Selection
from tests.helpers import likes_frame, ratings_frame


def network_of(source, **selection):
    return build_network(read_ratings(source), Selection(**selection))


def test_the_tally_adds_up():
    rows = "a,x,5\na,y,4\nb,x,3\nb,y,3\nb,y,5\nc,x,1\nc,z,2\nd,x,4\nd,y,1\ne,x,2\ne,y,\n"
    network = network_of(f"user,item,rating\n{rows}".encode(), min_user_likes=2)
    assert astuple(network.tally) == (11, 1, 1, 4, 1, 4, 0)
    assert (network.user_ids.tolist(), network.item_ids.tolist()) == (["a", "b"], ["x", "y"])


def test_filters_repeat_until_stable():
    # Losing z takes d, which takes y, which takes c.
    frame = likes_frame({"a": "v w", "b": "v w", "c": "w y", "d": "y z"})
    network = network_of(frame, min_user_likes=2, min_item_likes=2)
    assert (network.user_ids.tolist(), len(network)) == (["a", "b"], 4)


def test_the_sample_follows_its_seed():
    def sample(seed):
        return network_of(ratings_frame(), sample_users=10, sample_seed=seed).user_ids.tolist()

    assert len(sample(1)) == 10
    assert sample(1) == sample(1) != sample(2)


@pytest.mark.parametrize(
    ("selection", "message"),
    [
        ({"threshold": 6}, "No rating reaches 6.*from 1 to 5"),
        ({"min_user_likes": 500}, "No likes are left.*--min-user-likes"),
        ({"threshold": float("nan")}, "finite"),
        ({"sample_users": 0}, "at least 1"),
    ],
)
def test_an_empty_selection_names_the_cause(selection, message):
    with pytest.raises(CsiError, match=message):
        network_of(ratings_frame(), **selection)


def test_the_fingerprint_follows_content_only():
    frame = ratings_frame()
    original = fingerprint(read_ratings(frame), times=True)
    reordered = frame[::-1].to_csv(sep=";", index=False).encode()
    assert fingerprint(read_ratings(reordered), times=True) == original
    assert fingerprint(read_ratings(frame.replace({"rating": {4: 5}})), times=True) != original
    backwards = frame.assign(timestamp=frame["timestamp"].to_numpy()[::-1])
    assert fingerprint(read_ratings(backwards), times=True) != original


def test_thin_data_gets_advice():
    assert not list(thin_data_warnings(network_of(ratings_frame(200, 100)), 10))
    few, long = thin_data_warnings(network_of(ratings_frame(10, 20)), 50)
    assert "luck can decide" in few
    assert "--length" in long
    strangers = read_ratings(likes_frame({"x": "i1", "u1": "y"}))
    unrelated = build_network(read_ratings(ratings_frame(200, 100)), Selection(), strangers)
    assert "100% of the test file's likes" in next(thin_data_warnings(unrelated, 10))
