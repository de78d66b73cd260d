"""Plots the table that bench/micro/crossover.c prints, and fits an exponent of k to each curve.

python3 -m bench.harness.growth TABLE.tsv PLOT.svg
"""

import argparse
import csv
import math
import statistics
from pathlib import Path

from .plot import BLUE, GREEN, VERMILION, Curve, Panel, write_panels

# The table's name for a method, the legend's, and its colour.
METHODS = [
    ("lv", "lv", BLUE),
    ("fourth_power", "O(d⁴) method", VERMILION),
    ("seaweed", "seaweed", GREEN),
]
LEAST_K_FOR_OPERATIONS, LEAST_K_FOR_TIME = 32, 128


def fit(points: dict[int, float], least_k: int, floor: float = 0) -> str:
    """The slope, by least squares on log-log axes, of what lies above the floor."""
    fitted = {k: y - floor for k, y in points.items() if k >= least_k and y > floor}
    if len(fitted) < 2:
        return "too few points"
    xs, ys = [math.log(k) for k in fitted], [math.log(y) for y in fitted.values()]
    return f"exponent {statistics.linear_regression(xs, ys).slope:.2f}"


def panels_of(rows: list[dict[str, str]]) -> list[Panel]:
    """A method's time at the lowest k is all but that of reading the strings, except for lv."""
    work, time = [], []
    for method, label, colour in METHODS:
        own = {int(row["k"]): row for row in rows if row["method"] == method}
        if not own:
            raise SystemExit(f"growth: the table has no rows for {method}")
        counts = {k: float(own[k]["lcp_calls"]) + float(own[k]["strands"]) for k in own}
        seconds = {k: float(own[k]["seconds"]) for k in own}
        floor = 0 if method == "lv" else seconds[min(own)]
        work.append(Curve(f"{label}: {fit(counts, LEAST_K_FOR_OPERATIONS)}", colour, counts))
        time.append(Curve(f"{label}: {fit(seconds, LEAST_K_FOR_TIME, floor)}", colour, seconds))
    ks = sorted({int(row["k"]) for row in rows})
    return [
        Panel("LCP calls and strands", "k", ks, work, f"Fitted for k ≥ {LEAST_K_FOR_OPERATIONS}"),
        Panel(
            "Seconds", "k", ks, time, f"Fitted for k ≥ {LEAST_K_FOR_TIME}, less the time to read"
        ),
    ]


def plot_growth(table: Path, plot: Path) -> list[dict[str, str]]:
    """Returns the table's rows."""
    rows = list(csv.DictReader(table.read_text().splitlines(), delimiter="\t"))
    panels = panels_of(rows)
    write_panels(plot, panels)
    for panel in panels:
        for curve in panel.curves:
            print(f"{panel.title} of {curve.label}")
    return rows


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Plot operations and time against k.")
    parser.add_argument("table", type=Path, help="the output of bench/crossover")
    parser.add_argument("plot", type=Path, help="the SVG file to write")
    plot_growth(**vars(parser.parse_args()))
