"""What a cell of the grid gave, and the two pictures of all cells."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from . import plot
from .cells import TITLES, Cell

MOST_LAG = 1.3
TOOL_COLOURS = {"dulse": plot.BLUE, "Sassy": plot.VERMILION, "Edlib": plot.GREEN}
ENGINE_COLOURS = {
    "scan": "#a8d4f0",
    "seed": "#f7d488",
    "lv": "#d9d9d9",
    "pillar": "#99dcc6",
    "seaweed": "#ebc4da",
}
MAP_WIDTH, MARGIN, LABEL_WIDTH, TILE_WIDTH, TILE_HEIGHT = 1080, 20, 120, 44, 19


@dataclass(frozen=True)
class Outcome:
    cell: Cell
    chosen: str  # by auto, for most of the patterns
    rows: int
    seconds: float
    engines: dict[str, float]  # forced; without those that were hopeless or refused
    peers: dict[str, float]  # each in its fastest variant with the right answer

    @property
    def best_engine(self) -> str:
        return min(self.engines, key=self.engines.__getitem__, default=self.chosen)

    @property
    def lag(self) -> float:
        return self.seconds / self.engines.get(self.best_engine, self.seconds)

    @property
    def lead(self) -> float | None:
        return min(self.peers.values()) / self.seconds if self.peers else None

    @property
    def is_misplanned(self) -> bool:
        return self.lag > MOST_LAG

    @property
    def is_lost(self) -> bool:
        return self.lead is not None and self.lead < 1


def curves(outcomes: Sequence[Outcome], x_of: Callable[[Cell], int]) -> list[plot.Curve]:
    def speeds(tool: str) -> Iterator[tuple[int, float]]:
        for o in outcomes:
            if seconds := (o.peers | {"dulse": o.seconds}).get(tool):
                yield x_of(o.cell), o.cell.letters / seconds / 1e6

    return [plot.Curve(tool, colour, dict(speeds(tool))) for tool, colour in TOOL_COLOURS.items()]


def write_throughput(path: Path, outcomes: Sequence[Outcome]) -> None:
    single = [o for o in outcomes if o.cell.sweep == "dna"]
    by_k = curves([o for o in single if o.cell.length == 1_000], lambda cell: cell.k)
    by_m = curves([o for o in single if o.cell.k == o.cell.length // 20], lambda cell: cell.length)
    guides = [o for o in outcomes if o.cell.sweep == "batches" and o.cell.length == 23]
    by_count = curves(guides, lambda cell: cell.count)
    powers = [10**power for power in range(6)]
    panels = [
        plot.Panel("Mbp a second, m = 1,000", "Edits, k", range(0, 301, 50), by_k),
        plot.Panel("Mbp a second, k = 5% of m", "Pattern length, m", powers[1:], by_m),
        plot.Panel("Mbp a second, m = 23, k = 3", "Patterns", powers[:5], by_count),
    ]
    plot.write_panels(path, panels)


def tile(x: float, y: float, width: float, engine: str, is_outlined: bool = False) -> str:
    box = f'x="{x + 1}" y="{y + 1}" width="{width - 2}" height="{TILE_HEIGHT - 2}"'
    outline = ' stroke="#c00000" stroke-width="2"' * is_outlined
    return f'<rect {box} fill="{ENGINE_COLOURS[engine]}"{outline}/>'


def lead_label(lead: float | None) -> str:
    if lead is None:
        return ""
    return f"{lead:.1f}" if lead < 9.95 else f"{lead:.0f}" if lead < 9_500 else f"{lead / 1e3:.0f}k"


def sweep_table(title: str, outcomes: Sequence[Outcome]) -> tuple[int, int, list[str]]:
    """Returns its width, its height and its shapes."""
    rows = list(dict.fromkeys(o.cell.row for o in outcomes))
    fullest = max(([o.cell for o in outcomes if o.cell.row == row] for row in rows), key=len)
    columns = [cell.column for cell in fullest]
    width = max(TILE_WIDTH, 7 * max(map(len, columns)) + 6)
    shapes = [plot.text(0, 14, title, "start", "bold")]
    for i, column in enumerate(columns):
        shapes.append(plot.text(LABEL_WIDTH + (i + 0.5) * width, TILE_HEIGHT + 14, column))
    for i, row in enumerate(rows, 2):
        shapes.append(plot.text(LABEL_WIDTH - 6, i * TILE_HEIGHT + 14, row, "end"))
    for o in outcomes:
        x = LABEL_WIDTH + columns.index(o.cell.column) * width
        y = (rows.index(o.cell.row) + 2) * TILE_HEIGHT
        shapes.append(tile(x, y, width, o.best_engine, o.is_misplanned or o.is_lost))
        shapes.append(plot.text(x + width / 2, y + 14, lead_label(o.lead)))
    return LABEL_WIDTH + len(columns) * width, (len(rows) + 2) * TILE_HEIGHT, shapes


def legend() -> Iterator[str]:
    yield plot.text(0, 14, "Fastest forced engine:", "start")
    for i, engine in enumerate(ENGINE_COLOURS):
        yield tile(145 + 62 * i, 0, 62, engine)
        yield plot.text(145 + 62 * i + 31, 14, engine)
    words = (
        "Number: auto's speed over the best peer's. Outline: that is under 1, or auto lags by 1.3."
    )
    yield plot.text(470, 14, words, "start")


def write_engine_map(path: Path, outcomes: Sequence[Outcome]) -> None:
    shapes = list(plot.moved(MARGIN, MARGIN, legend()))
    x, y, bottom = MAP_WIDTH, 0, MARGIN + TILE_HEIGHT
    for sweep, title in TITLES.items():
        width, height, table = sweep_table(title, [o for o in outcomes if o.cell.sweep == sweep])
        if x + width > MAP_WIDTH:
            x, y = MARGIN, bottom + MARGIN
        shapes += plot.moved(x, y, table)
        x, bottom = x + width + MARGIN, max(bottom, y + height)
    plot.write_picture(path, MAP_WIDTH, bottom + MARGIN, shapes)
