"""The ways in which each tool can do a job, and how to read what it answers."""

import csv
import gzip
import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from pathlib import Path

from . import answers, sassy_build
from .answers import Check, Hit
from .patterns import draw_patterns, draw_windows
from .system import Command, installed_crate, run, say, unpacked_package
from .texts import GENOME, Text, load_text
from .workloads import REAL_GENOMES, Setting, Task, Workload

# An in-memory program repeats its search for at least this long, and gives the mean.
MIN_SECONDS = 0.2
SASSY_V2_MAX_LENGTH = 64
DEACON_VERSION = "0.20.0"


@cache
def gzipped(path: Path) -> Path:
    packed = path.with_name(f"{path.name}.gz")
    packed.write_bytes(gzip.compress(path.read_bytes(), compresslevel=6))
    return packed


def backwards(path: Path) -> Path:
    """A copy of a file of lines, or of FASTA with one record, whose letters run backwards."""
    lines = path.read_text().splitlines()
    header = [lines.pop(0)] if lines[0].startswith(">") else []
    copy = path.with_stem(f"{path.stem}-backwards")
    copy.write_text("".join(f"{line}\n" for line in header + [s[::-1] for s in reversed(lines)]))
    return copy


@dataclass(frozen=True)
class Job:
    """A workload in one setting, and the files that every tool is given for it."""

    workload: Workload
    setting: Setting
    isa: str
    threads: int
    build: Path

    @property
    def cache(self) -> Path:
        return self.build / "bench-cache"

    @property
    def text(self) -> Text:
        return load_text(self.workload.text, self.cache)

    @property
    def pattern_lines(self) -> Path:
        return self.cache / "patterns.lines"

    @property
    def pattern_fasta(self) -> Path:
        return self.cache / "patterns.fa"

    @property
    def window_lines(self) -> Path:
        return self.cache / "windows.lines"

    @property
    def text_file(self) -> Path:
        return gzipped(self.text.file) if self.workload.gzipped else self.text.file

    def write_patterns(self) -> None:
        patterns = draw_patterns(self.workload, self.text.sequences)
        if self.workload.task is Task.HOST:
            others = draw_patterns(self.workload, load_text(GENOME, self.cache).sequences)
            patterns = [read for both in zip(patterns, others, strict=True) for read in both]
        self.pattern_lines.write_text("".join(f"{pattern}\n" for pattern in patterns))
        # Named from 1, as Sassy names the lines of a file.
        self.pattern_fasta.write_text("".join(f">{i}\n{p}\n" for i, p in enumerate(patterns, 1)))
        if self.workload.task is Task.PAIRS:
            windows = draw_windows(self.workload, patterns)
            self.window_lines.write_text("".join(f"{window}\n" for window in windows))

    @cached_property
    def text_numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.text.names)}

    def named_hit(self, pattern: str, text: str, strand: str, *start_end_cost: str | int) -> Hit:
        text_number = self.text_numbers[text.split()[0]]
        return Hit(int(pattern) - 1, text_number, strand, *map(int, start_end_cost))


@dataclass(frozen=True)
class Contender:
    tool: str
    variant: str
    command: Command
    read_hits: Callable[[Iterator[str]], Iterator[Hit]]
    check: Check
    # Where the hits go, if not to standard output.
    output: Path | None = None
    # Whether the timed part includes the preparation of the patterns.
    prepares: bool = True

    def __str__(self) -> str:
        return f"{self.tool} {self.variant}".strip()


def read_numbered_hits(lines: Iterator[str]) -> Iterator[Hit]:
    for line in itertools.islice(lines, 1, None):
        pattern, text, strand, start, end, cost = line.split()
        yield Hit(int(pattern), int(text), strand, int(start), int(end), int(cost))


def read_table(job: Job, pattern: str, text: str, lines: Iterator[str]) -> Iterator[Hit]:
    """Reads TSV with a header line, given the titles of the two columns of names."""
    for row in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE):
        yield job.named_hit(*(row[c] for c in (pattern, text, "strand", "start", "end", "cost")))


def read_ranges(job: Job, lines: Iterator[str]) -> Iterator[Hit]:
    """Reads dulse's ranges. Each start counts as an empty hit of cost k."""
    for line in itertools.islice(lines, 1, None):
        pattern, text, strand, *numbers = line.split()
        first, step, count = map(int, numbers)
        search = job.named_hit(pattern, text, strand, 0, 0, 0)[:3]
        for start in range(first, first + step * count, step):
            yield Hit(*search, start, start, job.workload.k)


def read_kept_records(job: Job, lines: Iterator[str]) -> Iterator[Hit]:
    """Reads FASTQ. A record counts as one hit that spans it."""
    for header, letters, _, _ in zip(lines, lines, lines, lines, strict=True):
        yield job.named_hit("1", header[1:], "+", 0, len(letters.rstrip()), 0)


def read_kept_patterns(lines: Iterator[str]) -> Iterator[Hit]:
    """Reads FASTA. A record counts as one empty hit."""
    return (Hit(int(line[1:]) - 1, 0, "+", 0, 0, 0) for line in lines if line.startswith(">"))


def in_memory(job: Job, tool: str, program: Path, mode: str, check: Check) -> Contender:
    numbers = [str(job.workload.k), str(job.threads)]
    is_pairs = job.workload.task is Task.PAIRS
    files = [job.pattern_lines, job.window_lines if is_pairs else job.text.lines_file]
    if mode == "starts":
        files = list(map(backwards, files))
    command: Command = [program, *files, *numbers, mode, str(MIN_SECONDS)]
    return Contender(tool, mode, command, read_numbered_hits, check)


def pair_costs(job: Job, tool: str, mode: str) -> Contender:
    program = job.build / "bench/in_memory_pairs"
    return replace(in_memory(job, tool, program, mode, answers.same_hits), variant="")


@cache
def built_index(path: Path, *command: str | Path) -> Path:
    """Each run builds its indexes once, untimed, so that none is older than its tool."""
    say(f"building the index {path.name}")
    run([*command, "-o", path])
    return path


def dulse(job: Job, *, prepares: bool = True) -> Contender:
    if job.workload.task is Task.PAIRS:
        return pair_costs(job, "dulse", f"{job.isa}-fresh")
    if job.setting is Setting.MEMORY:
        mode = f"{job.isa}-{'fresh' if prepares else 'prepared'}"
        if job.workload.task is Task.RANGES:
            mode += "-forward-ranges"
        program = job.build / "bench/in_memory_dulse"
        return replace(in_memory(job, "dulse", program, mode, answers.same_hits), prepares=prepares)
    options = ["-k", str(job.workload.k), "-t", str(job.threads), "--isa", job.isa]
    program, text = job.build / "dulse", job.text_file
    if job.workload.indexed:
        text = built_index(text.with_suffix(".dulse"), program, "index", text)
    action = [job.workload.task.value]
    read_hits = partial(read_table, job, "pattern", "text")
    if job.workload.task is Task.RANGES:
        action = ["search", "--report", "ranges", "--strand", "forward"]
        read_hits = partial(read_ranges, job)
    if job.workload.task is Task.BEST:
        action = ["search", "--report", "best"]
    if job.workload.task is Task.FILTER:
        read_hits = partial(read_kept_records, job)
    command: Command = [program, *action, *options, "-f", job.pattern_fasta, text]
    if job.workload.task is Task.HOST:
        command = [program, "filter", "-v", *options, "--reference", text, job.pattern_fasta]
        return Contender("dulse", job.isa, command, read_kept_patterns, answers.same_hits)
    return Contender("dulse", job.isa, command, read_hits, answers.same_hits)


def starts_within(job: Job, k: int, engine: str = "auto") -> list[Hit]:
    """What the command answers to a job of ranges, with this k and engine. It is not timed."""
    changed = replace(job, workload=replace(job.workload, k=k), setting=Setting.COMMAND)
    contender, output = dulse(changed), job.cache / "ranges.tsv"
    run([*contender.command, "--engine", engine, "-o", output])
    with output.open() as lines:
        return list(contender.read_hits(lines))


def unindexed(job: Job) -> Iterator[Contender]:
    plain = replace(job, workload=replace(job.workload, indexed=False))
    yield replace(dulse(plain), variant="unindexed")


def sassy_methods(job: Job) -> Iterator[str]:
    yield "v1"
    if job.workload.length <= SASSY_V2_MAX_LENGTH:
        yield "v2"
    # Only the library offers these. Lanes of texts are meant for reads, not chromosomes.
    if job.setting is Setting.MEMORY and job.workload.count > 1:
        yield "v1-patterns"
    if job.setting is Setting.MEMORY and job.workload.text.suffix == "fq":
        yield "v1-texts"


def sassy_command(job: Job, program: Path, method: str, profile: str) -> Contender:
    options = ["-k", str(job.workload.k), "-j", str(job.threads), "--alphabet", profile]
    if method == "v2":
        options += ["--v2", "--pattern-batch-size", "256"]
    files: Command = ["-l", job.pattern_lines, job.text_file]
    command: Command = [program, job.workload.task.value, *options, *files]
    variant = f"{method}-{profile}"
    if job.workload.task is Task.FILTER:
        return Contender(
            "Sassy", variant, command, partial(read_kept_records, job), answers.same_records
        )
    read_hits = partial(read_table, job, "pat_id", "text_id")
    return Contender("Sassy", variant, command, read_hits, answers.same_sites)


def sassy(job: Job) -> Iterator[Contender]:
    widths = sassy_build.widths(job.isa)
    for width, method, profile in itertools.product(widths, sassy_methods(job), ("iupac", "dna")):
        programs = sassy_build.build_sassy(width, job.cache)
        if job.setting is Setting.MEMORY:
            program, mode = programs / "in_memory_sassy", f"{method}-{profile}"
            contender = in_memory(job, "Sassy", program, mode, answers.same_sites)
            contender = replace(contender, prepares=method != "v2")
        else:
            contender = sassy_command(job, programs / "sassy", method, profile)
        yield replace(contender, variant=f"{contender.variant} {width}")


def read_edlib_starts(job: Job, lines: Iterator[str]) -> Iterator[Hit]:
    """Reads the line "#0: COST COUNT [ (?, LAST) ... ]" of a search that ran backwards."""
    [letters] = job.text.sequences
    for line in lines:
        if score := re.match(r"#0: (\d+)", line):
            for last in re.findall(r"(\d+)\)", line):
                start = len(letters) - 1 - int(last)
                yield Hit(0, 0, "+", start, start, int(score[1]))


def edlib_starts(job: Job) -> Contender:
    """Edlib finds ends, and pays for an alignment to get the start of each. It is spared that by
    being given the pattern and the text backwards."""
    check = partial(answers.same_best_starts, partial(starts_within, job))
    if job.setting is Setting.MEMORY:
        return in_memory(job, "Edlib", job.build / "bench/in_memory_edlib", "starts", check)
    program = unpacked_package("edlib-aligner", job.cache) / "usr/bin/edlib-aligner"
    files = map(backwards, (job.pattern_fasta, job.text.file))
    command: Command = [program, "-m", "HW", "-k", str(job.workload.k), *files]
    return Contender("Edlib", "starts", command, partial(read_edlib_starts, job), check)


def edlib(job: Job) -> Iterator[Contender]:
    """It has one thread and no vectors, so beside Sassy it runs only in the main race."""
    if "sassy" in job.workload.peers and (job.threads > 1 or job.isa == "avx2"):
        return
    job = replace(job, threads=1)
    if job.workload.task is Task.RANGES:
        yield edlib_starts(job)
    elif job.setting is not Setting.MEMORY:
        return  # its command reads only the first record of a text, on one strand
    elif job.workload.task is Task.PAIRS:
        yield pair_costs(job, "Edlib", "edlib")
    else:
        program = job.build / "bench/in_memory_edlib"
        yield in_memory(job, "Edlib", program, "locate", answers.same_best_sites)


def wfa2(job: Job) -> Iterator[Contender]:
    yield pair_costs(replace(job, threads=1), "WFA2", "wfa2")


def razers3(job: Job) -> Iterator[Contender]:
    length, k = job.workload.length, job.workload.k

    def read_hits(lines: Iterator[str]) -> Iterator[Hit]:
        for line in lines:
            read, _, _, strand, text, start, end, identity = line.split("\t")
            cost = round((100 - float(identity)) * length / 100)
            yield job.named_hit(read, text, "+" if strand == "F" else "-", start, end, cost)

    program = unpacked_package("seqan-apps", job.cache) / "usr/bin/razers3"
    output = job.cache / "hits.razers"
    lossless = ["-i", f"{100 * (length - k) / length:g}", "-rr", "100", "-m", "1000000"]
    files = [output, job.text.file, job.pattern_fasta]
    # A thread count of 0 selects its older, serial code.
    for threads in ("0", "1") if job.threads == 1 else (str(job.threads),):
        command: Command = [program, *lossless, "-tc", threads, "-o", *files]
        variant = f"-tc {threads}"
        yield Contender("RazerS3", variant, command, read_hits, answers.no_site_lost, output)


def read_yara_hits(job: Job, lines: Iterator[str]) -> Iterator[Hit]:
    """Reads SAM. A secondary hit has no CIGAR: its end is in the tag XP of its own record, or it
    is an item of the primary record's XA. These ends count from 1, like the starts."""
    unmapped, reverse = 4, 16
    for line in lines:
        fields = line.rstrip("\n").split("\t")
        if line.startswith("@") or int(fields[1]) & unmapped:
            continue
        read, flags, text, first, _, cigar = fields[:6]
        tags = {tag[:2]: tag[5:] for tag in fields[11:]}
        length = sum(map(int, re.findall(r"(\d+)[MD]", cigar)))
        end = tags.get("XP", str(int(first) + length))
        places = [[text, first, end, "-" if int(flags) & reverse else "+", tags["NM"]]]
        places += [item.rsplit(",", 4) for item in tags.get("XA", "").split(";") if item]
        for text, first, end, strand, cost in places:
            yield job.named_hit(read, text, strand, int(first) - 1, int(end) - 1, cost)


def yara(job: Job) -> Iterator[Contender]:
    programs = unpacked_package("seqan-apps", job.cache) / "usr/bin"
    text = job.text.file
    index = built_index(text.with_name(f"{text.stem}-yara"), programs / "yara_indexer", text)
    # It takes whole percents. With -s as high as -e it gives every site, not only the best.
    percent = f"{100 * job.workload.k / job.workload.length:g}"
    strata = "0" if job.workload.task is Task.BEST else percent
    lossless = ["-y", "full", "-e", percent, "-s", strata]
    check = answers.no_best_site_lost if job.workload.task is Task.BEST else answers.no_site_lost
    # It is much slower on standard output.
    output = job.cache / "hits.sam"
    read_hits = partial(read_yara_hits, job)
    # Records, which it must align, take far longer where there are many.
    for secondaries in ("tag",) if job.workload in REAL_GENOMES else ("tag", "record"):
        options: Command = [*lossless, "-sa", secondaries, "-t", str(job.threads), "-o", output]
        command: Command = [programs / "yara_mapper", *options, index, job.pattern_fasta]
        variant = f"-sa {secondaries}"
        yield Contender("Yara", variant, command, read_hits, check, output)


def deacon(job: Job) -> Iterator[Contender]:
    program = installed_crate("deacon", DEACON_VERSION, job.cache) / "deacon"
    text = job.text.file
    index = built_index(text.with_suffix(".deacon"), program, "index", "build", text)
    command: Command = [program, "filter", "-d", "-t", str(job.threads), index, job.pattern_fasta]
    yield Contender("Deacon", "", command, read_kept_patterns, answers.nearly_same_records)


def minimap2(job: Job) -> Iterator[Contender]:
    def read_hits(lines: Iterator[str]) -> Iterator[Hit]:
        """Reads PAF. The letters that an alignment leaves out count as edits."""
        for line in lines:
            read, length, first, last, strand, text, _, start, end, *rest = line.split("\t")
            [edits] = (int(tag[5:]) for tag in rest if tag.startswith("NM:"))
            cost = edits + int(length) - (int(last) - int(first))
            if cost <= job.workload.k:
                yield job.named_hit(read, text, strand, start, end, cost)

    program = unpacked_package("minimap2", job.cache) / "usr/bin/minimap2"
    index = job.text.file.with_suffix(".mmi")
    run([program, "-d", index, job.text.file])
    command: Command = [program, "-c", "-t", str(job.threads), index, job.pattern_fasta]
    yield Contender("minimap2", "-c", command, read_hits, answers.no_site_lost)


PEERS: dict[str, Callable[[Job], Iterator[Contender]]] = {
    "sassy": sassy,
    "edlib": edlib,
    "wfa2": wfa2,
    "razers3": razers3,
    "yara": yara,
    "deacon": deacon,
    "minimap2": minimap2,
    "unindexed": unindexed,
}
