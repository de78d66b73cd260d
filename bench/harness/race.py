"""Checks the answers to one job, and then times those who gave them."""

import json
import statistics
import subprocess
import time
from collections.abc import Sequence
from dataclasses import astuple, dataclass, field, replace

from . import contenders
from .answers import Hit
from .contenders import Contender, Job
from .system import BenchError, Command, run, say
from .workloads import Setting, Task

# A peer whose first run takes this many times the fastest peer's is not run again.
HOPELESS = 3.0


@dataclass
class Entry:
    """One contender's results."""

    contender: Contender
    samples: list[float] = field(default_factory=list)
    peak_bytes: int | None = None
    # Why it was left out of the race.
    fault: str | None = None

    @property
    def seconds(self) -> float:
        return statistics.median(self.samples)


@dataclass(frozen=True)
class Serial:
    """The shares of a command's time on one thread that more threads do not shorten."""

    setup: float  # starting, loading and planning; nothing runs beside these
    reading: float
    writing: float

    def speedup(self, cores: int) -> float:
        """Reading, writing and searching overlap, so the slowest sets the pace."""
        return 1 / (self.setup + max(self.reading, self.writing, (1 - self.setup) / cores))


@dataclass(frozen=True)
class Result:
    job: Job
    hit_count: int
    dulse: Entry
    rivals: list[Entry]
    serial: Serial | None = None

    @property
    def rival(self) -> Entry:
        return fastest(self.rivals)

    @property
    def ratio(self) -> float:
        return self.rival.seconds / self.dulse.seconds


def fastest(entries: Sequence[Entry]) -> Entry:
    return min((entry for entry in entries if not entry.fault), key=lambda entry: entry.seconds)


def time_once(job: Job, command: Command) -> float:
    with (job.cache / "stdout").open("w+b") as stdout:
        start = time.perf_counter()
        run(command, stdout=stdout)
        elapsed = time.perf_counter() - start
        stdout.seek(0)
        return float(stdout.readline()) if job.setting is Setting.MEMORY else elapsed


def first_run(job: Job, contender: Contender) -> tuple[Entry, list[Hit]]:
    # A child of this process would inherit its peak memory; a child of GNU time does not.
    peak_file = job.cache / "peak"
    seconds = time_once(job, ["time", "-f", "%M", "-o", peak_file, *contender.command])
    entry = Entry(contender, [seconds])
    if job.setting is Setting.COMMAND:
        entry.peak_bytes = int(peak_file.read_text()) * 1024
    with (contender.output or job.cache / "stdout").open() as lines:
        return entry, list(contender.read_hits(lines))


def checked_run(job: Job, contender: Contender, dulse_hits: Sequence[Hit]) -> Entry:
    try:
        entry, hits = first_run(job, contender)
    except BenchError as error:
        return Entry(contender, fault=str(error))
    if not hits:
        entry.fault = "it found nothing"
    elif differences := contender.check(dulse_hits, hits):
        entry.fault = f"differences from dulse: {len(differences)}; {differences[0]}"
    return entry


def require_agreement(entries: Sequence[Entry]) -> None:
    """Each tool must confirm dulse in at least one variant. Not all of Sassy's can: its dna
    profile takes N for a base, and its iupac profile for a wildcard."""
    confirming = {entry.contender.tool for entry in entries if not entry.fault}
    faults = [f"{e.contender}: {e.fault}" for e in entries if e.contender.tool not in confirming]
    if faults:
        raise BenchError("\n  ".join(["the answers are not confirmed", *faults]))


def check_answers(job: Job, rivals: Sequence[Contender]) -> tuple[Result, list[Hit]]:
    say(f"{job.workload.name}, {job.setting.value}: checking answers")
    dulse, hits = first_run(job, contenders.dulse(job))
    # No peer gives every start, so those above the lowest cost rest on this.
    if job.workload.task is Task.RANGES:
        scanned = contenders.starts_within(job, job.workload.k, "scan")
        if hits != scanned:
            raise BenchError("the ranges differ from those of --engine scan")
    entries = [checked_run(job, rival, hits) for rival in rivals]
    require_agreement(entries)
    return Result(job, len(hits), dulse, entries), hits


def take_turns(job: Job, entries: Sequence[Entry], repetitions: int) -> None:
    """Replaces the first runs' times. Taking turns spreads a busy spell over all entries."""
    for entry in entries:
        entry.samples.clear()
    for _ in range(repetitions):
        for entry in entries:
            entry.samples.append(time_once(job, entry.contender.command))


def race_peers(job: Job, peers: Sequence[Contender], repetitions: int) -> Result:
    result, hits = check_answers(job, peers)
    cutoff = HOPELESS * result.rival.seconds
    close = [entry for entry in result.rivals if not entry.fault and entry.seconds <= cutoff]
    ours = {True: result.dulse}
    if not all(entry.contender.prepares for entry in result.rivals):
        ours[False] = checked_run(job, contenders.dulse(job, prepares=False), hits)
        require_agreement([ours[False]])
    take_turns(job, [*ours.values(), *close], repetitions)
    # dulse's time includes preparing the patterns if the winning peer's does.
    return replace(result, dulse=ours[result.rival.contender.prepares])


def serial_shares(job: Job, command: Command) -> Serial:
    with (job.cache / "stdout").open("wb") as stdout:
        start = time.perf_counter()
        done = subprocess.run(
            [*command, "--stats"], stdout=stdout, stderr=subprocess.PIPE, check=True
        )
        elapsed = time.perf_counter() - start
    stats = json.loads(done.stderr.splitlines()[-1])
    seconds = stats["serial_seconds"]
    seconds["setup"] += elapsed - stats["wall_seconds"]  # the process's start and end
    return Serial(**{step: spent / elapsed for step, spent in seconds.items()})


def race_one_thread(job: Job, repetitions: int) -> Result:
    """dulse on the job's threads against dulse on one."""
    result, _ = check_answers(job, [contenders.dulse(replace(job, threads=1))])
    take_turns(job, [result.dulse, result.rival], repetitions)
    if job.setting is Setting.MEMORY:
        return result
    runs = (astuple(serial_shares(job, result.rival.contender.command)) for _ in range(repetitions))
    return replace(result, serial=Serial(*map(statistics.median, zip(*runs, strict=True))))
