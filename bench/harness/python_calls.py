"""One call from Python on a 150-letter text, with a reused searcher: ./dev bench python."""

import random
import statistics
import timeit
from collections.abc import Callable

import edlib
import sassy

import dulse

from .system import BenchError

ROUNDS, CALLS, K = 15, 3000, 3


def race(pattern: bytes, text: bytes) -> list[float]:
    """Microseconds a call. Each tool searches the forward strand and aligns what it finds."""
    ours = dulse.Searcher(pattern, K, strand="forward")
    theirs = sassy.Searcher("dna", rc=False)
    calls: list[Callable[[], object]] = [
        lambda: ours.search(text),
        lambda: theirs.search(pattern, text, K),
        lambda: edlib.align(pattern, text, "HW", "path", K),
    ]
    lowest = {
        min((hit.cost for hit in ours.search(text)), default=-1),
        min((hit.cost for hit in theirs.search(pattern, text, K)), default=-1),
        edlib.align(pattern, text, "HW", "path", K)["editDistance"],
    }
    if len(lowest) > 1:
        raise BenchError(f"the lowest costs differ: {lowest}")
    rounds = [[timeit.timeit(call, number=CALLS) for call in calls] for _ in range(ROUNDS)]
    return [statistics.median(seconds) / CALLS * 1e6 for seconds in zip(*rounds, strict=True)]


def main() -> None:
    rng = random.Random(1)
    text, absent = (bytes(rng.choices(b"ACGT", k=n)) for n in (150, 23))
    print("| A 23-mer at k = 3 | dulse | sassy-rs | edlib |\n|---|---|---|---|")
    for case, pattern in ("One hit", text[60:70] + text[71:84]), ("No hit", absent):
        print(f"| {case} |", *(f"{time:.2f} µs |" for time in race(pattern, text)))


if __name__ == "__main__":
    main()
