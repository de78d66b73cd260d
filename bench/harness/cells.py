"""The cells of the grid, which sweeps what lies between the workloads, and their strings."""

import functools
import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from .edits import BASES, edit_to_length, edited_repeat, random_bases
from .plot import short_number
from .system import unpacked_package
from .texts import GENOME, PROTEINS, load_text

ALPHABETS = {"protein": "text", "english": "bytes"}  # all other texts are DNA
CODES_WITH = {"A": "RWMDHVN", "C": "YSMBHVN", "G": "RSKBDVN", "T": "YWKBDHN"}

# The percentage of a text that is poly-A and microsatellites, and the length of each stretch.
REPEATS = {"sparse": (3, 60), "flooded": (50, 20_000)}


@dataclass(frozen=True)
class Cell:
    # Its place in the map of engines.
    sweep: str
    row: str
    column: str

    length: int
    k: int
    count: int = 1
    text: str = "genome"
    letters: int = 4_000_000
    record_letters: int = 0  # if set, the text is cut into records this long
    codes: int = 0  # how many letters of each pattern are ambiguous
    period: int = 0  # of the pattern; it then asks for the ranges of the forward strand

    @property
    def alphabet(self) -> str:
        return ALPHABETS.get(self.text, "dna")


def rate_cells(
    sweep: str, lengths: tuple[int, ...], percents: tuple[int, ...], text: str, count: int = 1
) -> Iterator[Cell]:
    for length in lengths:
        lowest_percents = {length * percent // 100: percent for percent in reversed(percents)}
        for k, percent in sorted(lowest_percents.items()):
            # Shorter texts where hits are dense, or where every tool is slow.
            is_heavy = (length <= 16 and text not in ALPHABETS) or k * count >= 2_000
            letters = 1_000_000 if is_heavy or text == "english" else 4_000_000
            yield Cell(sweep, f"m = {length:,}", f"{percent}%", length, k, count, text, letters)


def batch_cells() -> Iterator[Cell]:
    shapes = [(20, 0, 6), (20, 2, 4), (23, 3, 4), (24, 4, 3), (50, 2, 6), (100, 10, 4)]
    for length, k, highest_power in [*shapes, (150, 6, 6), (1_000, 100, 3), (10_000, 1_000, 2)]:
        for count in (10**power for power in range(highest_power + 1)):
            yield Cell("batches", f"{length:,}, k = {k:,}", short_number(count), length, k, count)


def text_cells() -> Iterator[Cell]:
    for length, k, count in (23, 3, 1), (23, 3, 100), (1_000, 50, 1):
        cell = Cell("", f"{count} x {length:,}, k = {k}", "", length, k, count, "random")
        for letters in 50, 300, 2_000, 10**4, 10**5, 10**6, 10**8, 3 * 10**9:
            if length < letters and count * length * letters <= 3 * 10**11:
                yield replace(cell, sweep="texts", column=short_number(letters), letters=letters)
        for letters in 50, 150, 2_000, 10**4:
            if length < letters:
                column = short_number(letters)
                yield replace(cell, sweep="records", column=column, record_letters=letters)


def primer_cells() -> Iterator[Cell]:
    for count in 1, 100:
        for codes in 2, 5:
            for k in range(4):
                row = f"{count} x {codes} codes"
                yield Cell("primers", row, f"k = {k}", 22, k, count, codes=codes)


def repeat_cells() -> Iterator[Cell]:
    for text in REPEATS:
        for count in 1, 100:
            for length, k in (23, 1), (23, 3), (100, 3), (100, 10), (1_000, 20), (1_000, 100):
                row = f"{count} in {text}"
                yield Cell("repeats", row, f"{length}/{k}", length, k, count, text, 2_000_000)
    for period in 1, 3, 6, 171:
        for text in "planted", "periodic":
            for length, k in (300, 4), (300, 16), (3_000, 8), (3_000, 32), (30_000, 32):
                row, column = f"{period}, {text}", f"{length}/{k}"
                yield Cell("periods", row, column, length, k, 1, text, 10**6, period=period)


LENGTHS = (8, 16, 23, 32, 64, 100, 300, 1_000, 3_000, 10_000)
CELLS = (
    *rate_cells("dna", LENGTHS, (0, 2, 5, 8, 10, 15, 20, 25, 30), "genome"),
    *rate_cells("dna", (100_000,), (0, 2, 5, 10, 20, 30), "genome"),
    *batch_cells(),
    *text_cells(),
    *primer_cells(),
    *rate_cells("protein", (8, 16, 32, 100, 1_000), (0, 10, 20, 30), "protein"),
    *rate_cells("proteins", (8, 16, 32, 100, 1_000), (0, 10, 20, 30), "protein", 100),
    *rate_cells("english", (8, 16, 32, 100, 1_000), (0, 10, 20, 30), "english"),
    *rate_cells("phrases", (8, 16, 32, 100, 1_000), (0, 10, 20, 30), "english", 100),
    *repeat_cells(),
)

TITLES = {
    "dna": "One pattern in E. coli, by k/m",
    "batches": "Batches in E. coli, by number of patterns",
    "texts": "One random text, by its letters",
    "records": "4 Mbp in records, by their letters",
    "primers": "Degenerate 22-mers in E. coli",
    "protein": "One peptide in proteins, by k/m",
    "proteins": "100 peptides",
    "english": "One phrase in English, by k/m",
    "phrases": "100 phrases",
    "repeats": "Microsatellites, by m/k",
    "periods": "Periodic patterns, by period and m/k",
}


@functools.cache
def real_text(name: str, cache: Path) -> str:
    if name != "english":
        return "".join(load_text(PROTEINS if name == "protein" else GENOME, cache).sequences)
    folder = unpacked_package("fortunes", cache) / "usr/share/games/fortunes"
    files = (path.read_bytes() for path in sorted(folder.iterdir()) if not path.suffix)
    return " ".join(b"".join(files).decode("ascii", "ignore").split())


def microsatellite(length: int, rng: random.Random) -> str:
    return edited_repeat(rng.choice(("A", "T", "AC", "GT", "AAT")), length, 0, rng)


def planted(patterns: list[str], text: str, k: int, rng: random.Random) -> str:
    letters = bytearray(text, "ascii")
    for pattern in patterns:
        copy = edit_to_length(pattern + random_bases(k // 2, rng), len(pattern), rng)
        start = rng.randrange(len(text) - len(copy))
        letters[start : start + len(copy)] = copy.encode()
    return letters.decode()


def periodic_strings(cell: Cell, rng: random.Random) -> tuple[list[str], str]:
    unit = ("TTAGGG" + random_bases(cell.period, rng))[: cell.period]
    patterns = [edited_repeat(unit, cell.length, cell.k // 2, rng)]
    if cell.text == "planted":
        return patterns, planted(patterns, random_bases(cell.letters, rng), cell.k, rng)
    edits = cell.k // 2 * cell.letters // cell.length
    return patterns, edited_repeat(unit, cell.letters, edits, rng)


def repetitive_strings(cell: Cell, rng: random.Random) -> tuple[list[str], str]:
    """A third of each pattern is a repeat, so that it floods a filter yet is not everywhere."""
    percent, stretch = REPEATS[cell.text]
    text = "".join(
        (microsatellite if rng.randrange(100) < percent else random_bases)(stretch, rng)
        for _ in range(cell.letters // stretch)
    )
    third, rest = cell.length // 3, cell.length - 2 * (cell.length // 3)
    patterns = [
        random_bases(third, rng) + microsatellite(third, rng) + random_bases(rest, rng)
        for _ in range(cell.count)
    ]
    return patterns, planted(patterns, text, cell.k, rng)


def made_degenerate(pattern: str, codes: int, rng: random.Random) -> str:
    letters = list(pattern)
    for place in rng.sample(range(len(pattern)), codes):
        letters[place] = rng.choice(CODES_WITH[letters[place]])
    return "".join(letters)


def strings_of(cell: Cell, cache: Path) -> tuple[list[str], str]:
    """The patterns and the text. Other than in repeats, a pattern is cut from the text and given
    0 to k/2 edits."""
    rng = random.Random(repr(cell))
    if cell.period:
        return periodic_strings(cell, rng)
    if cell.text in REPEATS:
        return repetitive_strings(cell, rng)
    if cell.text == "random":
        text = random_bases(cell.letters, rng)
    else:
        text = real_text(cell.text, cache)[: cell.letters]
    letters = "".join(sorted(set(text[:10_000]))) if cell.text in ALPHABETS else BASES
    patterns = []
    for _ in range(cell.count):
        length = cell.length + rng.randint(0, cell.k // 2)
        start = rng.randrange(len(text) - length)
        pattern = edit_to_length(text[start : start + length], cell.length, rng, letters)
        patterns.append(made_degenerate(pattern, cell.codes, rng) if cell.codes else pattern)
    return patterns, text
