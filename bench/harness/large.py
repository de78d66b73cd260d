"""Indexes a text of a human genome's size, and finds reads that were planted all over it.

The text is the human one, and 43 copies of it with 15% substitutions. It and its index take 15 GB
of disk, and building the index takes 8 GB of memory.
"""

import argparse
import random
import statistics
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from .patterns import cut_and_edit
from .report import duration, table
from .system import BenchError, Command, run, say
from .texts import HUMAN, load_text

COPIES = 44
READS, LENGTH, K = 100_000, 150, 6
CHANGED = 39  # of 256
NUMBERS = bytes.maketrans(b"ACGTN", bytes([0, 1, 2, 3, 8]))
SHIFTS = bytes(1 + i % 3 if i < CHANGED else 0 for i in range(256))
LETTERS = (b"ACGT" * 2 + b"N" * 248)[:256]


@dataclass(frozen=True)
class Usage:
    seconds: float
    peak_bytes: int


def diverged(letters: bytes, rng: random.Random) -> bytes:
    """Adds a shift to each letter's number, all at once as two huge integers."""
    shifts = rng.randbytes(len(letters)).translate(SHIFTS)
    total = int.from_bytes(letters.translate(NUMBERS), "big") + int.from_bytes(shifts, "big")
    return total.to_bytes(len(letters), "big").translate(LETTERS)


def write_texts(human: str, copies: int, text: Path, reads: Path) -> None:
    """A read is named after the copy that it comes from."""
    rng = random.Random("large")
    with text.open("w") as text_file, reads.open("w") as read_file:
        for copy in range(copies):
            letters = diverged(human.encode(), rng).decode() if copy else human
            text_file.writelines([f">{copy}\n", letters, "\n"])
            for number in range(copy, READS, copies):
                read = cut_and_edit([letters], LENGTH, rng.randint(0, K // 2), rng)
                read_file.write(f">{copy}:{number}\n{read}\n")


def measure(command: Command, folder: Path) -> Usage:
    start = time.perf_counter()
    run(["time", "-f", "%M", "-o", folder / "peak", *command])
    return Usage(time.perf_counter() - start, int((folder / "peak").read_text()) * 1024)


def require_planted(rows: Path) -> None:
    with rows.open() as lines:
        pairs = (line.split("\t")[:2] for line in lines)
        found = {read for read, text in pairs if read.startswith(f"{text}:")}
    if len(found) != READS:
        raise BenchError(f"only {len(found)} reads were found in the texts that they come from")


def index_and_search(copies: int, build: Path) -> dict[str, str]:
    folder = build / "bench-cache"
    [human] = load_text(HUMAN, folder).sequences
    text, reads, index, rows = (folder / f"large.{end}" for end in ("fa", "reads", "dulse", "tsv"))
    say(f"writing and indexing {copies * len(human):,} letters")
    write_texts(human, copies, text, reads)
    built = measure([build / "dulse", "index", "-t2", "-o", index, text], folder)
    text.unlink()
    search: Command = [build / "dulse", "search", "-t1", f"-k{K}", "-f", reads, "-o", rows, index]
    cells = {
        "Letters": f"{copies * len(human):,}",
        "Index": f"{index.stat().st_size / copies / len(human):.2f} bytes a letter",
        "Building, 2 threads": f"{duration(built.seconds)}, {built.peak_bytes / 1e6:,.0f} MB",
    }
    for report in "hits", "best":
        runs = [measure([*search, "--report", report], folder) for _ in range(4)]
        cells[report] = duration(statistics.median(usage.seconds for usage in runs[1:]))
        if report == "hits":
            require_planted(rows)
    index.unlink()
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench large", description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    build = parser.parse_args().build
    print(table([index_and_search(copies, build) for copies in (1, COPIES)]))


if __name__ == "__main__":
    try:
        main()
    except BenchError as error:
        sys.exit(f"bench: {error}")
