import io
import zipfile

import pytest

from csi_core.errors import ReadError
from csi_core.likes.network import build_network
from csi_core.likes.selection import Selection
from csi_core.reading import read_ratings
from csi_core.reading.guard import _is_watched


@pytest.fixture
def in_this_process():
    """Sound files need no process of their own, which takes half a second to start."""
    token = _is_watched.set(True)
    yield
    _is_watched.reset(token)


@pytest.fixture(scope="session")
def read():
    """Read text or bytes as an upload, and check what must hold of every result."""

    def read(source, **options):
        ratings = read_ratings(source.encode() if isinstance(source, str) else source, **options)
        report = ratings.report
        assert report.rows == report.skipped_rows + report.not_chosen + report.repeated + len(
            ratings
        )
        pairs = list(
            zip(ratings.user_ids[ratings.users], ratings.item_ids[ratings.items], strict=True)
        )
        assert pairs == sorted(set(pairs))
        assert list(ratings.user_ids) == sorted({user for user, _ in pairs})
        assert list(ratings.item_ids) == sorted({item for _, item in pairs})
        return ratings

    return read


@pytest.fixture(scope="session")
def triples(read):
    """The sorted (user, item, rating) of a source; the rating is None without such a column."""

    def triples(source, **options):
        ratings = read(source, **options)
        values = [None] * len(ratings) if ratings.values is None else ratings.values.tolist()
        users, items = ratings.user_ids[ratings.users], ratings.item_ids[ratings.items]
        return list(zip(users, items, values, strict=True))

    return triples


@pytest.fixture(scope="session")
def likes(read):
    """The (user, item) pairs that are likes at the proposed threshold, or a given one."""

    def likes(source, threshold=None, **options):
        network = build_network(read(source, **options), Selection(threshold))
        users, items = network.user_ids[network.users], network.item_ids[network.items]
        return set(zip(users, items, strict=True))

    return likes


@pytest.fixture(scope="session")
def refusal(read):
    def refusal(source, **options):
        with pytest.raises(ReadError) as caught:
            read(source, **options)
        return str(caught.value)

    return refusal


@pytest.fixture(scope="session")
def rows():
    """A small table whose first column repeats, as in any real file."""
    return [
        (f"u{user}", f"m{item}", float((user * 3 + item * 2) % 5 + 1))
        for user in range(1, 7)
        for item in range(1, 6)
        if (user + item) % 4
    ]


@pytest.fixture(scope="session")
def lines(rows):
    """The table as text, a row to a template of {u}ser, {i}tem, {r}ating, {t}ime and {n}umber."""

    def lines(template="{u},{i},{r}"):
        return "".join(
            template.format(u=user, i=item, r=int(rating), t=1_600_000_000 + at, n=at) + "\n"
            for at, (user, item, rating) in enumerate(rows)
        )

    return lines


@pytest.fixture(scope="session")
def zipped():
    def zipped(files):
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(name, content)
        return buffer.getvalue()

    return zipped
