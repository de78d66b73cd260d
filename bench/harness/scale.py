"""Runs the command on extreme inputs of one size and of ten times that, on one thread."""

import argparse
import random
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from .edits import edit, random_bases
from .report import duration, table
from .system import BenchError

Files = tuple[Iterable[str], Iterable[str]]  # the pieces of the patterns' file and of the text's


@dataclass(frozen=True)
class Case:
    name: str
    unit: str
    size: int  # the larger of the two
    files: Callable[[int], Files]
    options: str
    rows: Callable[[int], int] | None = None  # how many there must be; else any but 0
    slow_reader: bool = False


def dna(length: int) -> str:
    return random_bases(length, random.Random(1))


def many_patterns(count: int) -> Files:
    genome = dna(5_000_000)

    def lines() -> Iterator[str]:
        for first in range(0, count, 10**5):
            starts = (i * 7919 % (len(genome) - 50) for i in range(first, first + 10**5))
            yield "".join(f">\n{genome[start : start + 50]}\n" for start in starts)

    return lines(), [f">genome\n{genome}\n"]


def whitelist(count: int) -> Files:
    """Barcodes of 16 letters, and as many reads that each begin with one."""
    letters, tails = dna(16 * count), dna(12 * count)[::-1]
    barcodes = [letters[i : i + 16] for i in range(0, len(letters), 16)]
    reads = (
        f">{i}\n{barcode}{tails[12 * i : 12 * i + 12]}\n" for i, barcode in enumerate(barcodes)
    )
    return (f"{barcode}\n" for barcode in barcodes), reads


def tiny_records(count: int) -> Files:
    block = ">a\nGATTACAGT\n" + ">b\nCCCCGGGGC\n" * 9999
    return ["GATTACAG\n"], [block] * (count // 10**4)


def one_letter(pattern: str, letter: str) -> Callable[[int], Files]:
    return lambda length: ([f">p\n{pattern}\n"], [">t\n", *[letter * 10**5] * (length // 10**5)])


def long_run(letter: str) -> Callable[[int], Files]:
    return lambda length: ([f">p\n{letter * length}\n"], [f">t\n{letter * (2 * length)}\n"])


def long_pattern(edits: Callable[[int], int]) -> Callable[[int], Files]:
    def files(length: int) -> Files:
        text = dna(5 * length)
        pattern = edit(text[length : 2 * length], edits(length), random.Random(1))
        return [f">p\n{pattern}\n"], [f">t\n{text}\n"]

    return files


CASES = (
    Case("patterns", "patterns", 10**7, many_patterns, "-k2", lambda n: n),
    Case("one-batch", "patterns", 10**7, many_patterns, "-k2 --report best-per-text", lambda n: n),
    Case("whitelist", "barcodes", 737_280, whitelist, "-k1 --report best-per-text"),
    Case("records", "records", 10**8, tiny_records, "-k1", lambda n: n // 10**4),
    Case("slow-pipe", "rows", 10**8, one_letter("AAAA", "A"), "-k0", lambda n: n - 3, True),
    Case("n-text", "letters", 10**7, one_letter(dna(1000), "N"), "-k50", lambda _: 0),
    Case(
        "n-wildcards",
        "letters",
        10**7,
        one_letter(dna(100), "N"),
        "-k10 --alphabet iupac",
        lambda n: 2 * (n - 99),
    ),
    Case(
        "poly-a-text",
        "letters",
        10**7,
        one_letter("A" * 500 + "C" + "A" * 499, "A"),
        "-k50",
        lambda _: 1,
    ),
    Case("poly-a-both", "letters", 10**6, long_run("A"), "-k10", lambda n: n + 1),
    Case("n-both", "letters", 10**6, long_run("N"), "-k10 --report ranges", lambda _: 2),
    Case("long-pattern", "letters", 10**6, long_pattern(lambda _: 5000), "-k10000"),
    Case("long-and-noisy", "letters", 10**6, long_pattern(lambda m: m // 200), "-e0.01"),
)


def measure(case: Case, size: int, build: Path) -> tuple[float, int]:
    """Returns the seconds and the peak bytes."""
    paths = [build / f"scale-{name}" for name in ("patterns", "text", "peak")]
    for path, pieces in zip(paths, case.files(size), strict=False):
        with path.open("w") as file:
            file.writelines(pieces)
    words: list[str | Path] = ["time", "-f", "%M", "-o", paths[2], build / "dulse", "search", "-t1"]
    start, rows = time.perf_counter(), -1
    with subprocess.Popen(
        [*words, *case.options.split(), "-f", *paths[:2]], stdout=subprocess.PIPE
    ) as child:
        while child.stdout and (piece := child.stdout.read(2**20)):
            rows += piece.count(b"\n")
            time.sleep(0.008 * case.slow_reader)
    seconds = time.perf_counter() - start
    if child.returncode != 0 or not (rows == case.rows(size) if case.rows else rows > 0):
        raise BenchError(f"{case.name}: status {child.returncode} and {rows} rows at size {size}")
    peak = int(paths[2].read_text()) * 1024
    for path in paths:
        path.unlink()
    return seconds, peak


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench scale", description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(c.name for c in CASES))
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := set(options.cases) - {case.name for case in CASES}:
        parser.error(f"no case is named {min(unknown)}")
    rows = []
    for case in CASES:
        if case.name not in (options.cases or [case.name]):
            continue
        small, large = (measure(case, size, options.build) for size in (case.size // 10, case.size))
        rows.append(
            {
                "Case": case.name,
                "Size": f"{case.size:,} {case.unit}",
                "A tenth": f"{duration(small[0])}, {small[1] / 1e6:.0f} MB",
                "Whole": f"{duration(large[0])}, {large[1] / 1e6:.0f} MB",
                "Time": f"{large[0] / small[0]:.1f}x",
                "Memory": f"{large[1] / small[1]:.1f}x",
            }
        )
    print(table(rows))


if __name__ == "__main__":
    try:
        main()
    except BenchError as error:
        sys.exit(f"bench: {error}")
