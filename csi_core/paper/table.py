"""The paper's table in its own layout: its published block, and a measured one below for each
interpretation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from csi_core.evaluation.metrics import METRICS
from csi_core.paper.protocol import INTERPRETATIONS, LENGTH, NAMES, NEAR, Reproduction
from csi_core.paper.published import CAVEAT, CITATION, COLUMNS, Published
from csi_core.saving import paper_layout
from csi_core.saving.latex import flowing, label_for, with_needs
from csi_core.saving.text_report import table_text
from csi_core.words import counted


@dataclass(frozen=True)
class Cell:
    mean: float | None
    text: str  # with the standard deviation in brackets
    gap: float | None = None  # from the published figure, as a share of it
    is_best: bool = False

    @property
    def is_far(self) -> bool:
        return self.gap is not None and abs(self.gap) > NEAR


@dataclass(frozen=True)
class Block:
    name: str
    title: str
    rows: Mapping[str, Sequence[Cell]]  # in the order of COLUMNS


def published_block(published: Published) -> Block:
    rows = {
        row: [
            Cell(mean, f"{mean:.{0 if key == 'popularity' else 4}f}({spread})")
            for key, mean, spread in zip(
                COLUMNS, means, published.spreads[row].split(), strict=True
            )
        ]
        for row, means in published.rows.items()
    }
    return Block("Published", f"the paper's figures for {published.name}", _with_best(rows))


def blocks(result: Reproduction) -> list[Block]:
    found = [published_block(result.published)]
    for key, interpretation in INTERPRETATIONS.items():
        rows: dict[str, list[Cell]] = {}
        for cell in result.of(key):
            text = paper_layout.figure_text(cell["metric"], cell["measured"], cell["std"])
            row = rows.setdefault(NAMES[cell["method"]], [])
            row.append(Cell(cell["measured"], text, cell["gap"]))
        found.append(Block(interpretation.name, interpretation.title, _with_best(rows)))
    return found


def key_to(result: Reproduction) -> str:
    return (
        f"Measured figures are means over {counted(result.splits, 'split')}, with lists of "
        f"{LENGTH}. Standard deviations are in brackets. A * marks a figure that is more than "
        f"{NEAR:.0%} from the published one. “Optimistic” means that beta was chosen on the test "
        "links, as in the paper."
    )


def blocks_text(result: Reproduction) -> str:
    def text(block: Block) -> str:
        columns = {"Method": list(block.rows)} | {
            METRICS[key].label: [row[at].text + "*" * row[at].is_far for row in block.rows.values()]
            for at, key in enumerate(COLUMNS)
        }
        return f"{block.name}: {block.title}\n\n{table_text(columns)}"

    return "\n\n".join(map(text, blocks(result)))


def blocks_latex(result: Reproduction) -> str:
    def latex(cell: Cell) -> str:
        mean, bracket, rest = cell.text.partition("(")  # all in bold would be too wide
        text = rf"\textbf{{{mean}}}{bracket}{rest}" if cell.is_best else cell.text
        return text + r"\rlap{$^*$}" * cell.is_far

    rows: list[list[str]] = []
    for block in blocks(result):
        rows += paper_layout.heading(block.name)
        rows += [[paper_layout.name(name), *map(latex, row)] for name, row in block.rows.items()]
    caption = f"Published and measured performance, with lists of {LENGTH}. {result.remark}"
    source = CITATION.replace(' "', " “").replace('"', "”")
    notes = [
        f"Published: {source}, for {result.published.name}.",
        *(f"{each.name}: {each.title}." for each in INTERPRETATIONS.values()),
        key_to(result),
        "Bold: the best of its block.",
        CAVEAT,
    ]
    key = [paper_layout.SYMBOLS_KEY, *map(flowing, notes)]
    label = label_for(f"paper {result.published.name}")
    return with_needs(paper_layout.table(flowing(caption), label, rows, key))


def _with_best(rows: Mapping[str, Sequence[Cell]]) -> dict[str, list[Cell]]:
    merits = {
        name: [METRICS[key].merit(cell.mean) for key, cell in zip(COLUMNS, row, strict=True)]
        for name, row in rows.items()
    }
    columns = list(zip(*merits.values(), strict=True))
    return {
        name: [
            replace(cell, is_best=merit == max(column) > min(column))
            for cell, merit, column in zip(row, merits[name], columns, strict=True)
        ]
        for name, row in rows.items()
    }
