"""The manual's commands and examples run, and its links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.slow
@pytest.mark.parametrize("page", ["explore-ratings.md", "advise-a-shop.md", "extend-the-paper.md"])
def test_a_walk_through_runs_from_top_to_bottom(page, csi, tmp_path, monkeypatch):
    (tmp_path / "data").symlink_to(ROOT / "data")
    monkeypatch.chdir(tmp_path)
    commands = []
    for language, text in blocks(page):
        if named := re.match(r"# (\w+\.py)\n", text):
            Path(named[1]).write_text(text, "utf-8")
        elif language == "sh":
            lines = (shlex.split(line, True) for line in text.replace("\\\n", "").splitlines())
            for words in (words for words in lines if words[:1] == ["csi"]):
                status, _, errors = csi(*words[1:])
                assert status == 0, errors
                commands.append(words)
    assert commands
    for words in commands:
        written = (words[at + 1] for at, word in enumerate(words) if word in ("--export", "--save"))
        assert all(Path(name).stat().st_size for name in written)


@pytest.mark.filterwarnings("ignore::UserWarning")  # the data is small
def test_the_python_examples_run(ratings_file, monkeypatch):
    monkeypatch.chdir(ratings_file.parent)
    names = {}
    for _, example in blocks("python.md"):
        exec(example, names)
    table = names["with_mine"].table()
    assert table.index.tolist() == ["csi", "shared-fans"]
    assert table.loc["shared-fans", "auc"] > 0.6


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    broken = []
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append((name, anchor))
    assert not broken
