"""The table of workloads. A search is of both strands, and asks for the default report."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum

from .texts import (
    GENOME,
    GENOMES,
    HUMAN,
    ILLUMINA,
    MALARIA,
    MALARIA_BASES,
    NANOPORE,
    SATELLITE,
    Source,
)


class Setting(Enum):
    MEMORY = "in memory"
    COMMAND = "whole command"


class Task(Enum):
    SEARCH = "search"
    PAIRS = "pairs"  # the global cost of each pattern in its own window, with 0 to 3k edits
    BEST = "best"
    FILTER = "filter"
    HOST = "host"  # drops the patterns that occur in the text; as many again come from a bacterium
    RANGES = "ranges"  # every start within k on the forward strand


@dataclass(frozen=True)
class Workload:
    name: str
    count: int
    length: int
    k: int
    text: Source
    # The settings to measure, each with the ratio to reach against the fastest peer.
    targets: Mapping[Setting, float | None]
    peers: tuple[str, ...] = ("sassy", "edlib")
    # What two threads must gain over one.
    speedup_target: float | None = None
    random_patterns: bool = False
    needs_less_memory: bool = False
    # Whether dulse is given an index of the text, built beforehand.
    indexed: bool = False
    # The seed of the patterns, if not the name.
    seed: str | None = None
    task: Task = Task.SEARCH
    gzipped: bool = False


def targets(memory: float, command: float) -> dict[Setting, float | None]:
    return {Setting.MEMORY: memory, Setting.COMMAND: command}


def mapping(name: str, text: Source, task: Task, peer: str, target: float) -> Workload:
    """All the workloads on one text have the same reads."""
    goal: dict[Setting, float | None] = {Setting.COMMAND: target}
    return Workload(
        name, 100_000, 150, 6, text, goal, (peer,), indexed=True, seed=text.name, task=task
    )


def in_malaria(name: str, count: int, length: int, k: int, target: float) -> Workload:
    return Workload(name, count, length, k, MALARIA_BASES, {Setting.COMMAND: target}, ("sassy",))


def beside_fasta(name: str, count: int, length: int, k: int) -> Workload:
    goal: dict[Setting, float | None] = {Setting.COMMAND: 0.83}
    return Workload(name, count, length, k, HUMAN, goal, ("unindexed",), indexed=True)


REAL_GENOMES = (
    mapping("human-reads", HUMAN, Task.SEARCH, "yara", 20),
    mapping("malaria-reads", MALARIA, Task.SEARCH, "yara", 120),
    mapping("human-best", HUMAN, Task.BEST, "yara", 8),
    mapping("malaria-best", MALARIA, Task.BEST, "yara", 8),
    mapping("host", HUMAN, Task.HOST, "deacon", 1),
    Workload(
        "long-reads",
        100,
        10_000,
        1_000,
        HUMAN,
        {Setting.COMMAND: 0.33},
        ("minimap2",),
        indexed=True,
    ),
    in_malaria("malaria-guides", 96, 23, 3, 8),
    in_malaria("malaria-gene", 1, 1_000, 50, 10),
    in_malaria("malaria-long", 10, 10_000, 1_000, 10),
    beside_fasta("human-guides", 96, 23, 3),
    beside_fasta("human-noisy", 1, 1_000, 200),
    beside_fasta("human-contig", 1, 10_000, 500),
)

EVERYDAY = (
    Workload("guide", 1, 23, 3, GENOMES, targets(4, 5)),
    Workload("guides", 96, 23, 3, GENOMES, targets(4, 4), speedup_target=1.7),
    Workload("barcodes", 96, 24, 4, NANOPORE, targets(2, 2), random_patterns=True),
    Workload("probe", 1, 100, 10, GENOMES, targets(4, 5)),
    Workload("gene", 1, 1_000, 50, GENOMES, targets(10, 8)),
    Workload("noisy", 1, 1_000, 200, GENOMES, targets(2.5, 2.5), speedup_target=1.7),
    Workload("contig", 1, 10_000, 500, GENOMES, targets(50, 25)),
    Workload(
        "reads",
        100_000,
        150,
        6,
        GENOME,
        {Setting.COMMAND: 8},
        peers=("razers3",),
        speedup_target=1.7,
        needs_less_memory=True,
    ),
    Workload("lookup", 1, 100, 3, GENOMES, {Setting.COMMAND: 5}, ("unindexed",), indexed=True),
    Workload(
        "noisy-indexed",
        1,
        1_000,
        200,
        GENOMES,
        {Setting.COMMAND: None},
        ("unindexed",),
        indexed=True,
        seed="noisy",
    ),
    Workload(
        "reads-indexed",
        100_000,
        150,
        6,
        GENOME,
        {Setting.COMMAND: 8},
        peers=("yara",),
        indexed=True,
        seed="reads",
    ),
    Workload("repeat", 1, 100_000, 32, SATELLITE, targets(20, 20), ("edlib",), task=Task.RANGES),
    Workload("pairs", 300_000, 100, 5, GENOME, {Setting.MEMORY: 25}, ("edlib",), task=Task.PAIRS),
    Workload(
        "pairs-wfa2",
        300_000,
        100,
        5,
        GENOME,
        {Setting.MEMORY: None},
        ("wfa2",),
        seed="pairs",
        task=Task.PAIRS,
    ),
    Workload(
        "long-pairs",
        1_000,
        10_000,
        500,
        GENOME,
        {Setting.MEMORY: None},
        ("edlib", "wfa2"),
        task=Task.PAIRS,
    ),
    Workload("filter", 1, 24, 3, ILLUMINA, {Setting.COMMAND: 6}, ("sassy",), task=Task.FILTER),
    Workload(
        "filter-gzip",
        1,
        24,
        3,
        ILLUMINA,
        {Setting.COMMAND: 3},
        ("sassy",),
        seed="filter",
        task=Task.FILTER,
        gzipped=True,
    ),
)

WORKLOADS = EVERYDAY + REAL_GENOMES
