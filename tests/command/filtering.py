"""Running 'dulse filter', and working out by plain dynamic programming what it should write."""

from collections.abc import Iterable
from pathlib import Path
from random import Random

from command import DULSE, Records, Result, fastq, random_dna, reverse_complement, run

ADAPTER = "AGATCGGAAGAGCACACGTC"
BY_ADAPTER = ("-p", ADAPTER, "-k0")


def sift(*words: str, stdin: bytes = b"", program: str = DULSE) -> Result:
    return run("filter", *words, stdin=stdin, program=program)


def text_of(path: str) -> str:
    """With its line ends as they are."""
    return Path(path).read_bytes().decode()


def least_cost(pattern: str, text: str) -> int:
    row = [0] * (len(text) + 1)
    for i, letter in enumerate(pattern, 1):
        above, row = row, [i]
        for j, other in enumerate(text):
            diagonal = above[j] + (letter not in (other, "N"))
            row.append(min(diagonal, above[j + 1] + 1, row[j] + 1))
    return min(row)


def occurs(pattern: str, text: str, k: int) -> bool:
    return any(least_cost(strand, text) <= k for strand in (pattern, reverse_complement(pattern)))


def edited(letters: str, edits: int, rng: Random) -> str:
    """With up to this many edits, on either strand."""
    for _ in range(edits):
        at = rng.randrange(len(letters))
        letters = letters[:at] + rng.choice(["", *"ACGTN"]) + letters[at + rng.randrange(2) :]
    return rng.choice([letters, reverse_complement(letters)])


def chosen(records: Iterable[str], verdicts: Iterable[bool], wanted: bool = True) -> str:
    return "".join(r for r, verdict in zip(records, verdicts, strict=True) if verdict == wanted)


def each_as_fastq(records: Records) -> list[str]:
    return [fastq([record]) for record in records]


def many_reads(count: int, seed: int = 1, suffix: str = "") -> tuple[list[str], list[bool]]:
    """FASTQ records, and whether each has the adapter. A few thousand fill several batches."""
    rng = Random(seed)
    pool = random_dna(5000, seed)
    records = []
    for i in range(count):
        at = rng.randrange(4800)
        insert = pool[at : at + rng.randrange(200)]
        records.append((f"r{i}{suffix}", insert + rng.choice(["", "", ADAPTER])))
    return each_as_fastq(records), [ADAPTER in letters for _, letters in records]
