import hashlib
import http.server
import io
import json
import socket
import threading
import time
import zipfile

import pytest

from csi_core import CsiError, compare, read_ratings
from csi_core.paper import download
from csi_core.paper.protocol import BETAS, OPTIMISTIC, is_movielens
from csi_core.workflow.paper import fetching
from tests.helpers import ratings_frame

RATINGS = ratings_frame().to_csv(sep="\t", header=False, index=False).encode()


def zipped(ratings):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("ml-100k/u.data", ratings)
    return out.getvalue()


@pytest.fixture
def server(monkeypatch):
    """A local stand-in for GroupLens that counts its requests."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.server.requests += 1
            self.send_response(self.server.status)
            self.end_headers()
            self.wfile.write(self.server.body)

        def log_message(self, *arguments):
            pass

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.status, server.body = 0, 200, zipped(RATINGS)
        monkeypatch.setenv("CSI_ML100K_URL", f"http://127.0.0.1:{server.server_port}/ml-100k.zip")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(download, "RATINGS_SHA256", hashlib.sha256(RATINGS).hexdigest())
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.mark.slow
def test_movielens_reproduces_within_three_percent(csi, shared):
    path = shared / "data/ml-100k/u.data"
    result = json.loads(csi("paper", path, "--format", "json")[1])
    gaps = {"printed": [], "fitted": []}
    for cell in result["cells"]:
        gaps[cell["reading"]].append(abs(cell["measured"] / cell["published"] - 1))
    assert result["is_movielens"]
    assert len(gaps["fitted"]) == 30
    assert max(gaps["fitted"]) < 0.03 < max(gaps["printed"])
    assert hashlib.sha256(path.read_bytes()).hexdigest() == download.RATINGS_SHA256


def test_movielens_is_recognised_by_content(shared):
    lines = (shared / "data/ml-100k/u.data").read_text().replace("\t", ",").splitlines()
    assert is_movielens(read_ratings("\r\n".join(reversed(lines)).encode()))
    assert not is_movielens(
        read_ratings("\n".join([lines[0].replace(",3,", ",4,"), *lines[1:]]).encode())
    )


def test_other_data_is_called_so(csi, ratings_file):
    text = " ".join(csi("paper", ratings_file, "--seeds", 0)[1].split())
    for phrase in (
        "is not MovieLens 100K",
        "paper's figures",
        "optimistic",
        "0.1486(0.0020)",
        "not confirmed",
    ):
        assert phrase in text
    _, text, _ = csi("paper", ratings_file, "--seeds", 0, "--dataset", "rym")
    assert "could not check" in " ".join(text.split())
    assert "0.0462" in text


def test_the_optimistic_beta_is_the_best_on_the_test_links(csi, ratings_file):
    cells = json.loads(csi("paper", ratings_file, "--seeds", 0, "--format", "json")[1])["cells"]
    row = {c["metric"]: c for c in cells if (c["reading"], c["method"]) == ("printed", OPTIMISTIC)}
    table = compare(ratings_file, methods=[f"ic-nbi:beta={b}" for b in BETAS], seeds=[0]).table()
    assert row["auc"]["measured"] == table["auc"].max()
    assert row["ranking_score"]["measured"] == table["ranking_score"].min()
    assert row["hamming"]["beta"] == row["ranking_score"]["beta"]


def test_the_download_asks_first_and_is_kept(csi, server, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("\nyes\n"))
    status, _, error = csi("paper", "--seeds", 0)
    assert (status, server.requests) == (2, 0)
    assert "redistribute" in error
    for _ in range(2):
        assert csi("paper", "--seeds", 0)[0] == 0
    assert server.requests == 1


@pytest.mark.parametrize(
    ("status", "body", "cause"),
    [(200, zipped(b"1\t1\t5\n"), "checksum"), (200, b"<html>", "checksum"), (503, b"", "failed")],
    ids=["other ratings", "web page", "server error"],
)
def test_a_bad_download_is_not_kept(csi, server, status, body, cause):
    server.status, server.body = status, body
    exit_status, _, error = csi("paper", "--accept-terms")
    assert exit_status == 2
    assert cause in error
    assert not download.cache_file().exists()


def test_offline_explains_the_manual_way(csi, server):
    server.shutdown()
    server.server_close()
    assert "with a browser, then run: csi paper ml-100k.zip" in csi("paper", "--accept-terms")[2]


@pytest.fixture
def silent_server(monkeypatch):
    """It takes the connection and never answers."""
    with socket.create_server(("127.0.0.1", 0)) as listening:
        monkeypatch.setenv("CSI_ML100K_URL", f"http://127.0.0.1:{listening.getsockname()[1]}/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield


@pytest.mark.parametrize(
    ("limit", "cause"), [("_SILENT_SECONDS", "timed out"), ("_LONGEST_SECONDS", "too long")]
)
def test_a_download_that_hangs_is_given_up(silent_server, monkeypatch, limit, cause):
    monkeypatch.setattr(download, limit, 0.1)
    with pytest.raises(CsiError, match=cause):
        fetching().run(lambda done, seconds: None)


def test_a_download_that_hangs_can_be_stopped(silent_server):
    def stop(done, seconds):
        raise KeyboardInterrupt

    start = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        fetching().run(stop)
    assert time.monotonic() - start < download._SILENT_SECONDS


def test_the_export_is_the_papers_table_and_figure(csi, ratings_file, tmp_path):
    table, figure = tmp_path / "paper.tex", tmp_path / "paper.svg"
    asked = "--seeds", 0, 1, "--format", "json", "--export", table, "--export", figure
    cells = json.loads(csi("paper", ratings_file, *asked)[1])["cells"]
    latex = table.read_text()
    rows = [line.split(" & ") for line in latex.splitlines() if " & " in line]
    assert [len(row) for row in rows] == [7] * (3 + 5 + 6 + 5)
    assert rows[1][:2] == ["GRM", "0.1486(0.0020)"]
    assert rows[5][:2] == ["CSI", r"\textbf{0.0963}(0.0014)"]
    assert rows[7][1] == rf"{cells[0]['measured']:.4f}({cells[0]['std']:.4f})\rlap{{$^*$}}"
    assert "with lists of 50. ratings.csv is not MovieLens 100K" in latex
    assert "ranking\\_score" not in latex
    assert ">IC-NBI (optimistic)</text>" in figure.read_text()
