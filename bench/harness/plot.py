"""Line charts as SVG, side by side in one picture."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path

# Okabe and Ito's palette, which the colour-blind can tell apart.
BLUE, VERMILION, GREEN, ORANGE, PINK = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7"

PANEL_WIDTH = 360
LEFT, RIGHT, TOP, BOTTOM = 52, 340, 40, 260
LINE_HEIGHT = 18
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Curve:
    label: str
    colour: str
    points: Mapping[int, float]


@dataclass(frozen=True)
class Panel:
    """Its y axis is logarithmic, and so is its x axis unless that starts at 0."""

    title: str
    x_label: str
    ticks: Sequence[int]
    curves: Sequence[Curve]
    note: str = ""


def text(x: float, y: float, words: str, anchor: str = "middle", weight: str = "normal") -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f'<text {place} font-weight="{weight}">{escape(words)}</text>'


def line(points: list[tuple[float, float]], colour: str = "#dddddd", width: int = 1) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>'


def power_of_ten(power: int) -> str:
    return f"{10.0**power:g}" if -2 <= power <= 3 else "10" + str(power).translate(SUPERSCRIPTS)


def short_number(number: int) -> str:
    first, rest = str(number)[0], str(number)[1:]
    if number < 10_000 or int(rest) > 0:
        return f"{number:,}"
    return ("" if first == "1" else f"{first}·") + power_of_ten(len(rest))


def draw(panel: Panel) -> Iterator[str]:
    xs = [*panel.ticks, *(x for curve in panel.curves for x in curve.points)]
    scale = math.log if min(xs) > 0 else float
    powers = [math.log10(y) for curve in panel.curves for y in curve.points.values()]
    lowest, highest = math.floor(min(powers)), math.floor(max(powers)) + 1

    def x_of(x: int) -> float:
        width = scale(max(xs)) - scale(min(xs)) or 1
        return LEFT + (RIGHT - LEFT) * (scale(x) - scale(min(xs))) / width

    def y_of(power: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (power - lowest) / (highest - lowest)

    yield text((LEFT + RIGHT) / 2, TOP - 16, panel.title, weight="bold")
    for power in range(lowest, highest + 1):
        yield line([(LEFT, y_of(power)), (RIGHT, y_of(power))])
        yield text(LEFT - 8, y_of(power) + 4, power_of_ten(power), "end")
    for tick in panel.ticks:
        yield line([(x_of(tick), TOP), (x_of(tick), BOTTOM)])
        yield text(x_of(tick), BOTTOM + LINE_HEIGHT, short_number(tick))
    yield text((LEFT + RIGHT) / 2, BOTTOM + 2 * LINE_HEIGHT, panel.x_label)
    for row, curve in enumerate(panel.curves, 3):
        points = [(x_of(x), y_of(math.log10(y))) for x, y in sorted(curve.points.items())]
        yield line(points, curve.colour, 2)
        for x, y in points:
            yield f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3" fill="{curve.colour}"/>'
        level = BOTTOM + LINE_HEIGHT * row
        yield line([(LEFT, level - 4), (LEFT + 24, level - 4)], curve.colour, 2)
        yield text(LEFT + 32, level, curve.label, "start")
    yield text(LEFT, BOTTOM + LINE_HEIGHT * (len(panel.curves) + 3), panel.note, "start")


def moved(x: float, y: float, shapes: Iterable[str]) -> Iterator[str]:
    yield f'<g transform="translate({x} {y})">'
    yield from shapes
    yield "</g>"


def write_picture(path: Path, width: int, height: int, shapes: Iterable[str]) -> None:
    size = f'width="{width}" height="{height}"'
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">'
    )
    lines = [head, f'<rect {size} fill="white"/>', *shapes, "</svg>", ""]
    path.write_text("\n".join(lines), encoding="utf-8")


def write_panels(path: Path, panels: Sequence[Panel]) -> None:
    height = BOTTOM + LINE_HEIGHT * (max(len(panel.curves) for panel in panels) + 4)
    shapes = (s for i, panel in enumerate(panels) for s in moved(PANEL_WIDTH * i, 0, draw(panel)))
    write_picture(path, PANEL_WIDTH * len(panels), height, shapes)
