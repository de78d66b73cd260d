"""A workload's patterns, the same in every run."""

import random
from collections.abc import Sequence

from .edits import BASES, edit, edit_to_length, edited_repeat
from .texts import Repeat
from .workloads import Task, Workload


def cut(sequences: Sequence[str], length: int, rng: random.Random) -> str:
    """A stretch of one sequence, without ambiguity codes, on which the tools' rules differ."""
    weights = [len(sequence) for sequence in sequences]
    while True:
        [sequence] = rng.choices(sequences, weights)
        start = rng.randrange(len(sequence))
        stretch = sequence[start : start + length]
        if len(stretch) == length and set(stretch) <= set(BASES):
            return stretch


def cut_and_edit(sequences: Sequence[str], length: int, edits: int, rng: random.Random) -> str:
    # Sassy's batches need equal lengths.
    return edit_to_length(cut(sequences, length + edits, rng), length, rng)


def draw_windows(workload: Workload, patterns: Sequence[str]) -> list[str]:
    rng = random.Random(f"windows of {workload.seed or workload.name}")
    return [edit(pattern, rng.randint(0, 3 * workload.k), rng) for pattern in patterns]


def draw_patterns(workload: Workload, sequences: Sequence[str]) -> list[str]:
    """Random patterns, a repeat with k/2 random edits, or stretches of the text with 0 to k/2."""
    rng = random.Random(workload.seed or workload.name)
    if workload.random_patterns:
        return ["".join(rng.choices(BASES, k=workload.length)) for _ in range(workload.count)]
    if isinstance(workload.text, Repeat):
        unit, edits = workload.text.unit, workload.k // 2
        return [edited_repeat(unit, workload.length, edits, rng) for _ in range(workload.count)]
    if workload.task is Task.PAIRS:  # their windows get the edits
        return [cut(sequences, workload.length, rng) for _ in range(workload.count)]
    return [
        cut_and_edit(sequences, workload.length, rng.randint(0, workload.k // 2), rng)
        for _ in range(workload.count)
    ]
