"""A careless visitor in Chromium, and what must hold after each of their steps."""

import re
import time
from dataclasses import dataclass, replace
from urllib.parse import parse_qs, urlsplit

import pandas as pd

from csi_core import load
from csi_core.results.verdict import judge
from dashboard.main import PAGES
from dashboard.session.url import seeds_text
from tests.helpers import ratings_frame

DEMO = "MovieLens demo"
FIELDS = {"length": "List length", "threshold": "Like threshold", "seeds": "Split seeds"}
_TYPED = {"length": ("5", "7", "10"), "threshold": ("3", "4"), "seeds": ("1", "2,5", "0-9")}
# What the fields show unless somebody edits them. Dated orders have no use for the other two.
_USUAL = {
    DEMO: {"length": "50", "threshold": "3", "seeds": "0-3"},
    "films.csv": {"length": "10", "threshold": "3", "seeds": "0-9"},
    "books.csv": {"length": "10", "threshold": "3", "seeds": "0-9"},
    "orders.csv": {"length": "10"},
}
_TITLES = {name.replace("_", "-"): title for name, title in PAGES.items()} | {"": "Compare"}
_TOO_COSTLY = re.compile("Measure|measure|experiment|download")
_ITEMS = re.compile(r"(films|books|orders)i\d")
_SEEN = """labels => ({
    url: location.href,
    place: [navigation.currentEntry.index, navigation.entries().length],
    text: document.querySelector("[data-testid=stMain]").innerText.replaceAll("\\u2060", ""),
    file: document.querySelector("[data-testid=stSidebar] [data-testid=stText]")?.innerText,
    busy: !!document.querySelector("[data-testid=stProgress], [data-testid=stSkeleton]"),
    fields: Object.fromEntries(Object.entries(labels).flatMap(([name, label]) => {
        const field = document.querySelector(`[data-testid=stSidebar] [aria-label="${label}"]`);
        return field ? [[name, field.value]] : [];
    })),
})"""


def write_files(folder):
    """Each file's items begin with its own name, and its headings are its own."""
    for seed, (name, headings) in enumerate(
        {
            "films": ["user", "item", "rating", "timestamp"],
            "books": ["reader", "book", "stars", "date"],
            "orders": ["customer", "product", "status", "order_date"],
        }.items()
    ):
        frame = ratings_frame(120, seed=seed).eval(
            "timestamp = timestamp * 200 % 10**7 + 16 * 10**8"
        )
        frame["item"] = name + frame["item"]
        if name == "orders":
            frame["rating"] = frame["rating"].map(lambda n: "paid" if n > 1 else "cancelled")
        frame.set_axis(headings, axis=1).to_csv(folder / f"{name}.csv", index=False)


@dataclass(frozen=True)
class Entry:
    """Of the browser's history."""

    page: str
    asked: frozenset = frozenset()
    upload: int = 0  # which one it was made for; 0 is the demo


class Walk:
    """Keeps the history that any web page would have after the same steps."""

    def __init__(self, visitor, folder, page="Compare"):
        """`folder` is that of the slow server."""
        self.visitor, self.page, self.folder = visitor, visitor.page, folder
        self.entries, self.at, self.file, self.uploads = [Entry(page)], 0, DEMO, 0
        write_files(folder)

    @property
    def now(self):
        return self.entries[self.at]

    def _on_to(self, **changes):
        if (entry := replace(self.now, **changes)) != self.now:
            self.entries[self.at + 1 :] = [entry]
            self.at += 1

    def _seen(self):
        """Once no run is under way and the page is at rest."""
        for _ in range(600):
            self.visitor.settle()
            if not (seen := self.page.evaluate(_SEEN, FIELDS))["busy"]:
                address = urlsplit(seen["url"])
                query = parse_qs(address.query)
                asked = frozenset((key, query[key][0]) for key in FIELDS if key in query)
                page = _TITLES[address.path.strip("/")]
                return seen | {"page": page, "asked": asked, "methods": query.get("method")}
            self.page.wait_for_timeout(200)
        raise TimeoutError("A run never ended")

    def _follow(self):
        """After a step that may lead to another page, or change the methods: the history is taken
        as it is found. The settings in the fields still have to be the visitor's."""
        seen = self._seen()
        at, length = seen["place"]
        if at > self.at:
            self.entries[self.at + 1 :] = [self.now] * (length - self.at - 1)
        self.at = at
        self.entries[at] = replace(self.now, page=seen["page"])

    def go(self, page):
        self.visitor.go(page)
        self._on_to(page=page)

    def _type(self, name, text):
        field = self.visitor.sidebar.locator(f"input[aria-label='{FIELDS[name]}']")
        field.fill(text)
        asked = dict(self.now.asked)
        if text != asked.pop(name, _USUAL[self.file][name]):
            asked |= {} if text == _USUAL[self.file][name] else {name: text}
            self._on_to(asked=frozenset(asked.items()))
        return field

    def enter(self, name, text):
        self._type(name, text).press("Enter")

    def type_and_leave(self, name, text, page):
        """That is one step or two, as the server is slow or quick."""
        self._type(name, text)
        self.visitor.go(page)
        self._on_to(page=page)
        if self._seen()["place"][0] < self.at:
            self.at -= 1
            del self.entries[self.at]

    def type_and_download(self, name, text):
        self._type(name, text)
        self.check_download()

    def type_a_sheets_length_and_download(self, text):
        self._sheets_length().fill(text)
        self.check_download()

    def travel(self, *steps):
        """One after the other, without waiting for the server."""
        before = self.now
        for step in steps:
            (self.page.go_back if step < 0 else self.page.go_forward)()
            self.at += step
        if self.now.upload != before.upload:  # its settings were meant for other data
            self.entries[self.at] = replace(before, page=self.now.page)

    def reload(self):
        self.visitor.reload()

    def reload_with_late_scripts(self, page):
        with self.visitor.late_fields():
            self.reload()
            self.go(page)

    def upload(self, name):
        if name == DEMO:
            self.visitor.sidebar.get_by_role("button", name="Back to the demo").click()
        else:
            self.visitor.upload(self.folder / name)
        self.file, self.uploads = name, self.uploads + 1
        self.visitor.uses(name)
        # A threshold stays only with ratings on a like scale, which is for the reader to say.
        seen = self._seen()["asked"]
        asked = frozenset(pair for pair in self.now.asked if pair[0] != "threshold" or pair in seen)
        self.entries[self.at] = Entry(self.now.page, asked, self.uploads * (name != DEMO))
        self._follow()

    def double_click(self, chance):
        """On any of the page's buttons, tabs and tick boxes."""
        kinds = "[data-testid=stButton] button:enabled, [role=tab], [data-testid=stCheckbox] label"
        controls = self.visitor.main.locator(kinds).locator("visible=true")
        labels = controls.all_inner_texts()
        if places := [at for at, label in enumerate(labels) if not _TOO_COSTLY.search(label)]:
            place = chance.choice(places)
            print("  on", repr(labels[place]))
            controls.nth(place).dblclick(delay=chance.choice([0, 80]))
            self._follow()
            if self.now.page == "Data":
                self._tick_all_statuses()

    def _tick_all_statuses(self):
        """A slow server may take a double click as one, and fewer rows have other defaults."""
        boxes = self.visitor.main.locator("[data-testid=stCheckbox] label")
        for box in boxes.filter(has_text=re.compile(r"(paid|cancelled) \(")).all():
            if not box.locator("input").is_checked():
                box.click()
                self._follow()

    def pick_from_a_menu(self, chance):
        """One of the page's own. Those on Data would make other likes of the file."""
        menus = self.visitor.main.locator("[role=combobox]:enabled").locator("visible=true")
        if self.now.page != "Data" and (count := menus.count()):
            menus.nth(chance.randrange(count)).click()
            (options := self.page.get_by_role("option")).first.wait_for()
            option = options.nth(chance.randrange(min(options.count(), 5)))
            print("  of", repr(option.inner_text()))
            option.click()
            self.page.keyboard.press("Escape")

    def search_and_stop(self):
        button = self.visitor.main.locator(".st-key-start-search button")
        if button.count():
            (self.folder / "hold").touch()
            button.click()
            self.visitor.main.locator(".st-key-stop-search button").click()
            self.visitor.sees("Stopping")
            (self.folder / "hold").unlink()
            self.visitor.sees("The search was stopped before it had finished")
            self._follow()

    def change_the_servers_pace(self):
        slow = self.folder / "slow"
        slow.unlink() if slow.exists() else slow.touch()

    def steps(self, chance):
        """Of each kind that is possible here, one."""
        pick, behind, ahead = chance.choice, self.at, len(self.entries) - self.at - 1
        name = pick(list(_USUAL[self.file]))
        edit = name, pick(_TYPED[name])
        pages = [*PAGES.values(), *["Compare", "Take away"] * 3]
        page = pick([each for each in pages if each != self.now.page])
        ways = (
            [[-1], [-1, 1]] * behind
            + [[-1, -1]] * (behind > 1)
            + [[1]] * ahead
            + [[1, 1]] * (ahead > 1)
        )
        steps = [
            (self.go, page),
            (self.enter, *edit),
            (self.type_and_leave, *edit, page),
            (self.upload, pick([file for file in _USUAL if file != DEMO or file != self.file])),
            (self.double_click, chance),
            (self.pick_from_a_menu, chance),
            pick([(self.reload,), (self.reload_with_late_scripts, page)]),
            (self.change_the_servers_pace,),
        ]
        steps += [(self.travel, *pick(ways))] if ways else []
        if self.now.page == "Compare":
            steps += [(self.type_and_download, *edit), (self.search_and_stop,)]
        if self.now.page == "Take away" and self._sheets_length().count():
            steps += [(self.type_a_sheets_length_and_download, pick("2346"))]
        return steps

    def check(self, patience=20):
        deadline = time.monotonic() + patience  # the address is written a moment after the page
        while True:
            try:
                self._check(self._seen())
                break
            except AssertionError:
                if time.monotonic() > deadline:
                    raise
                self.page.wait_for_timeout(200)
        self.check_download()

    def _check(self, seen):
        log = (self.folder / "server.log").read_text()
        assert "Traceback" not in log, log
        assert "went wrong" not in seen["text"], "failure"
        assert (seen["page"], seen["asked"]) == (self.now.page, self.now.asked)
        assert seen["place"] == [self.at, len(self.entries)]
        fields = {name: dict(self.now.asked).get(name, v) for name, v in _USUAL[self.file].items()}
        assert (seen["file"], seen["fields"]) == (self.file, fields)
        if "out of date" in seen["text"]:
            return
        if self.now.page != "Take away":  # which says what "Never recommend" still holds
            assert {f"{name}.csv" for name in _ITEMS.findall(seen["text"])} <= {self.file}
        if self.now.page == "Compare":
            assert f"{self.file}: " in seen["text"]
            assert f"lists of {fields['length']}," in seen["text"], "old results"
            if "threshold" in fields:
                assert f"a rating of {fields['threshold']} or more" in seen["text"]

    def _sheets_length(self):
        return self.visitor.main.get_by_role("spinbutton", name="in a list")

    def check_download(self):
        """The click comes first, so that it may overtake an edit."""
        if self.now.page == "Compare":
            saved = load(self.visitor.download("Save", self.folder, at_once=True))
            seen, settings = self._seen(), saved.settings
            assert judge(saved).headline in seen["text"], "old download"
            assert saved.data.name == seen["file"]
            assert seen["methods"] in (None, list(settings.methods))
            held = {"length": str(settings.length), "seeds": seeds_text(settings.seeds)}
            held["threshold"] = f"{saved.data.threshold or 0:g}"
            if "search was stopped before" in seen["text"]:  # which says that it used one seed
                held["seeds"] = seen["fields"].get("seeds")
            assert seen["fields"].items() <= held.items(), "old download"
        elif self.now.page == "Take away" and self._offers_lists():
            sheet = pd.read_csv(self.visitor.download("CSV", self.folder, at_once=True), dtype=str)
            self._seen()
            items = sheet.filter(regex=r"^item_\d+$")
            assert items.shape[1] == int(self._sheets_length().input_value())
            assert self.file == DEMO or items["item_1"].str.startswith(self.file[:-4]).all()

    def _offers_lists(self):
        return self.visitor.main.locator(".st-key-download-lists-csv").count()
