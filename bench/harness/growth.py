"""Plots the table that bench/crossover.c prints, and fits an exponent of k to each curve.

python3 -m bench.harness.growth TABLE.tsv PLOT.svg
"""

import argparse
import csv
import math
import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

# The table's name for a method, the legend's, and its colour.
METHODS = [
    ("lv", "lv", "#0072b2"),
    ("fourth_power", "O(d⁴) method", "#d55e00"),
    ("seaweed", "seaweed", "#009e73"),
]
LEAST_K_FOR_OPERATIONS, LEAST_K_FOR_TIME = 32, 128
PANEL_WIDTH, HEIGHT = 450, 420
LEFT, RIGHT, TOP, BOTTOM = 60, 425, 40, 290
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

Points = dict[int, float]


@dataclass(frozen=True)
class Curve:
    label: str
    colour: str
    points: Points
    exponent: float | None

    def legend(self) -> str:
        fit = "too few points" if self.exponent is None else f"exponent {self.exponent:.2f}"
        return f"{self.label}: {fit}"


@dataclass(frozen=True)
class Panel:
    title: str
    note: str
    curves: list[Curve]


def exponent_of(points: Points, least_k: int, floor: float = 0) -> float | None:
    """The slope, by least squares on log-log axes, of what lies above the floor."""
    fitted = {k: y - floor for k, y in points.items() if k >= least_k and y > floor}
    if len(fitted) < 2:
        return None
    xs, ys = [math.log(k) for k in fitted], [math.log(y) for y in fitted.values()]
    return statistics.linear_regression(xs, ys).slope


def panels_of(rows: list[dict[str, str]]) -> list[Panel]:
    """A method's time at the lowest k is all but that of reading the strings, except for lv."""
    work, time = [], []
    for method, label, colour in METHODS:
        own = {int(row["k"]): row for row in rows if row["method"] == method}
        if not own:
            raise SystemExit(f"growth: the table has no rows for {method}")
        counts = {k: float(own[k]["lcp_calls"]) + float(own[k]["strands"]) for k in sorted(own)}
        seconds = {k: float(own[k]["seconds"]) for k in sorted(own)}
        floor = 0 if method == "lv" else seconds[min(own)]
        work.append(Curve(label, colour, counts, exponent_of(counts, LEAST_K_FOR_OPERATIONS)))
        time.append(Curve(label, colour, seconds, exponent_of(seconds, LEAST_K_FOR_TIME, floor)))
    return [
        Panel(
            "Operations", f"LCP calls and strands; fitted for k ≥ {LEAST_K_FOR_OPERATIONS}", work
        ),
        Panel("Seconds", f"Fitted for k ≥ {LEAST_K_FOR_TIME}, less the time to read", time),
    ]


def text(x: float, y: float, words: str, anchor: str = "middle", weight: str = "normal") -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f'<text {place} font-weight="{weight}">{words}</text>'


def line(points: list[tuple[float, float]], colour: str = "#dddddd", width: int = 1) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>'


def draw(panel: Panel) -> Iterator[str]:
    ks = sorted({k for curve in panel.curves for k in curve.points})
    powers = [math.log10(y) for curve in panel.curves for y in curve.points.values()]
    lowest, highest = math.floor(min(powers)), math.floor(max(powers)) + 1

    def x_of(k: int) -> float:
        return LEFT + (RIGHT - LEFT) * math.log2(k / ks[0]) / max(math.log2(ks[-1] / ks[0]), 1)

    def y_of(power: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (power - lowest) / (highest - lowest)

    yield text((LEFT + RIGHT) / 2, TOP - 16, panel.title, weight="bold")
    for power in range(lowest, highest + 1):
        yield line([(LEFT, y_of(power)), (RIGHT, y_of(power))])
        yield text(LEFT - 8, y_of(power) + 4, "10" + str(power).translate(SUPERSCRIPTS), "end")
    for k in ks:
        yield line([(x_of(k), TOP), (x_of(k), BOTTOM)])
        yield text(x_of(k), BOTTOM + 18, str(k))
    yield text((LEFT + RIGHT) / 2, BOTTOM + 36, "k")
    for i, curve in enumerate(panel.curves):
        points = [(x_of(k), y_of(math.log10(y))) for k, y in curve.points.items()]
        yield line(points, curve.colour, 2)
        for x, y in points:
            yield f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3" fill="{curve.colour}"/>'
        level = BOTTOM + 52 + 18 * i
        yield line([(LEFT, level), (LEFT + 24, level)], curve.colour, 2)
        yield text(LEFT + 32, level + 4, curve.legend(), "start")
    yield text(LEFT, HEIGHT - 18, panel.note, "start")


def svg_of(panels: list[Panel]) -> Iterator[str]:
    size = f'width="{PANEL_WIDTH * len(panels)}" height="{HEIGHT}"'
    yield f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">'
    yield f'<rect {size} fill="white"/>'
    for i, panel in enumerate(panels):
        yield f'<g transform="translate({PANEL_WIDTH * i})">'
        yield from draw(panel)
        yield "</g>"
    yield "</svg>"


def main() -> None:
    parser = argparse.ArgumentParser(description="Plot operations and time against k.")
    parser.add_argument("table", type=Path, help="the output of bench/crossover")
    parser.add_argument("plot", type=Path, help="the SVG file to write")
    arguments = parser.parse_args()
    lines = arguments.table.read_text().splitlines()
    panels = panels_of(list(csv.DictReader(lines, delimiter="\t")))
    arguments.plot.write_text("\n".join(svg_of(panels)) + "\n", encoding="utf-8")
    for panel in panels:
        for curve in panel.curves:
            print(f"{panel.title} of {curve.legend()}")


if __name__ == "__main__":
    main()
