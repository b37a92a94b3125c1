"""How much meets the eye before any scrolling: the words and the controls in the window."""

from playwright.sync_api import expect

WINDOW = {"width": 1440, "height": 900}

# A word is a run of non-spaces with a letter or digit; icon fonts spell their icons, and do not
# count. A control is whatever takes a click or a key, each help mark and each step button too.
_COUNT = r"""() => {
    const WORD = /\S*[\p{L}\p{N}]\S*/gu;
    const inView = (box, element) => {
        const [x, y] = [box.left + box.width / 2, box.top + box.height / 2];
        const hit = box.width > 1 && box.height > 1 && document.elementFromPoint(x, y);
        return Boolean(hit) && element.checkVisibility({opacityProperty: true})
            && (element.contains(hit) || hit.contains(element));
    };
    const words = [], texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
        const text = texts.currentNode, element = text.parentElement;
        if (getComputedStyle(element).fontFamily.includes("Material")) continue;
        for (const word of text.data.matchAll(WORD)) {
            const range = new Range();
            range.setStart(text, word.index);
            range.setEnd(text, word.index + word[0].length);
            if (inView(range.getBoundingClientRect(), element)) words.push(word[0]);
        }
    }
    for (const table of document.querySelectorAll("[data-testid=stDataFrame]")) {
        // It is drawn on a canvas, so the rows in view are read from its copy for screen readers.
        const box = table.getBoundingClientRect(), rows = [...table.querySelectorAll("tr")];
        const shown = Math.max(0, Math.round(rows.length * (innerHeight - box.top) / box.height));
        for (const cell of rows.slice(0, shown).flatMap(row => [...row.children]))
            words.push(...cell.textContent.match(WORD) ?? []);
    }
    const kinds = "a[href], button, input, summary, [role=tab], label:has(input)";
    const controls = [...document.querySelectorAll(kinds)]
        .filter(each => !each.parentElement.closest(kinds))
        .filter(each => inView(each.getBoundingClientRect(), each))
        .map(each => each.ariaLabel || each.innerText || each.tagName);
    return {words, controls};
}"""


def first_screen(visitor):
    """The words and the controls, as two lists, once the Compare page has been drawn."""
    visitor.page.set_viewport_size(WINDOW)
    visitor.sees("Keep and share")
    for unfinished in ("stProgress", "stSkeleton"):
        expect(visitor.page.get_by_test_id(unfinished)).to_have_count(0)
    # A table's copy for screen readers comes a moment after its canvas.
    expect(visitor.page.get_by_test_id("stDataFrame").first.locator("table")).to_contain_text("0")
    visitor.settle()
    seen = visitor.page.evaluate(_COUNT)
    return seen["words"], seen["controls"]
