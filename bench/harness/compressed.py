"""The command on archives: ./dev bench compressed [PART...]. Everything runs on one thread."""

import argparse
import os
import random
import shutil
import statistics
import struct
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from .edits import edit
from .patterns import cut_and_edit
from .system import BenchError, Command, say, spell
from .texts import GENOME, GENOMES, load_text

ROUNDS = 5
COPIES, EDITS_PER_COPY = 1000, 20
SEARCHES = ((23, 3), (1000, 50))  # length and k


@dataclass(frozen=True)
class Bench:
    dulse: Path
    cache: Path
    folder: Path


@dataclass(frozen=True)
class Run:
    output: bytes
    seconds: float
    megabytes: float


def measure(command: Command) -> Run:
    """GNU time measures the memory, since a child of this process would inherit its peak."""
    start = time.perf_counter()
    done = subprocess.run(["time", "-f", "%M", *command], capture_output=True, check=False)
    seconds = time.perf_counter() - start
    if done.returncode != 0:
        raise BenchError(f"status {done.returncode} from {spell(command)}\n{done.stderr.decode()}")
    return Run(done.stdout, seconds, int(done.stderr.split()[-1]) / 1000)


def race(commands: list[Command]) -> list[Run]:
    """Median runs of commands that take turns, and must all print the same."""
    rounds = [[measure(command) for command in commands] for _ in range(ROUNDS)]
    if len({run.output for runs in rounds for run in runs}) > 1:
        raise BenchError(f"the outputs differ: {spell(commands[0])}")
    return [
        Run(runs[0].output, statistics.median(run.seconds for run in runs), runs[0].megabytes)
        for runs in zip(*rounds, strict=True)
    ]


def compare_with_plain(bench: Bench, plain: Path, sequences: list[str]) -> None:
    archive = bench.folder / "texts.dulse"
    made = measure([bench.dulse, "compress", "-o", archive, plain])
    size, packed = plain.stat().st_size, archive.stat().st_size
    print(
        f"{size / 1e6:,.0f} MB become {packed / 1e6:.1f} MB ({packed / size:.2%}), "
        f"at {size / 1e6 / made.seconds:.0f} MB/s and in {made.megabytes:.0f} MB of memory.\n"
    )
    print("| Pattern | k | Rows | Archive | FASTA | Ratio |\n|---|---|---|---|---|---|")
    for length, k in SEARCHES:
        pattern = cut_and_edit(sequences, length, k // 2, random.Random(length))
        search: Command = [bench.dulse, "search", "-t1", "-p", pattern, "-k", str(k)]
        ours, theirs = race([[*search, archive], [*search, plain]])
        rows = len(ours.output.splitlines()) - 1
        print(
            f"| {length} | {k} | {rows:,} | {ours.seconds * 1e3:.0f} ms, {ours.megabytes:.0f} MB "
            f"| {theirs.seconds * 1e3:.0f} ms | {theirs.seconds / ours.seconds:.2f}x |"
        )


def copies(bench: Bench) -> None:
    """1,000 copies of E. coli with 20 edits each. Targets: 1% of the size, 30 MB/s, 10x."""
    [genome] = load_text(GENOME, bench.cache).sequences
    rng = random.Random("copies")
    block = 1 << 12
    blocks = [genome[i : i + block] for i in range(0, len(genome), block)]
    plain = bench.folder / "copies.fa"
    with plain.open("w") as out:
        for i in range(COPIES):
            copy = blocks.copy()
            for _ in range(EDITS_PER_COPY):
                at = rng.randrange(len(copy))
                copy[at] = edit(copy[at], 1, rng)
            out.write(f">copy{i}\n{os.linesep.join(copy)}\n")
    compare_with_plain(bench, plain, [genome])


def genomes(bench: Bench) -> None:
    """Text that hardly repeats: one E. coli, and then 16 genomes of four species."""
    for source in GENOME, GENOMES:
        text = load_text(source, bench.cache)
        compare_with_plain(bench, text.file, text.sequences)
        print()


UNIT = "TTAGGG"

# Each of these follows so many hundredths of the pattern's length in whole units.
PATTERN_EDITS = ((13, "C"), (29, "TTAGG"), (41, "TTACGG"), (17, ""))
TEXT_EDITS = ((22, "TTACGG"), (35, "C"), (19, "G"), (46, "TTAGG"), (27, "A"), (11, ""))

Edits = Iterable[tuple[int, str]]


def write_grammar(name: Path, edits: Edits, units: int) -> None:
    pairs: list[int] = []

    def rule(left: int, right: int) -> int:
        pairs.extend((left, right))
        return 255 + len(pairs) // 2

    power = ord(UNIT[0])
    for letter in UNIT[1:]:
        power = rule(power, ord(letter))
    powers = [power]
    for _ in range(48):
        powers.append(rule(powers[-1], powers[-1]))
    top: list[int] = []
    for share, letters in edits:
        top += [symbol for bit, symbol in enumerate(powers) if share * units >> bit & 1]
        top += letters.encode()
    name.with_suffix(".R").write_bytes(struct.pack(f"<{len(pairs) + 1}I", 256, *pairs))
    name.with_suffix(".C").write_bytes(struct.pack(f"<{len(top)}I", *top))


def giant(bench: Bench) -> None:
    """A pattern of 10^12 letters in 1.6 times as many, k = 6. Targets: 1 s and 100 MB."""
    count: Command = [bench.dulse, "search", "-t1", "-k6", "--report", "all", "--count"]
    pattern, text = bench.folder / "pattern", bench.folder / "text"

    def starts_by_scan(units: int) -> int:
        for path, edits in (pattern, PATTERN_EDITS), (text, TEXT_EDITS):
            path.write_text(">s\n" + "".join(UNIT * share * units + rest for share, rest in edits))
        return int(measure([*count, "--engine", "scan", "-f", pattern, text]).output.split()[-1])

    # Once the edits are far apart, every stretch of starts grows in proportion.
    units = 10**12 // 600 + 1
    small, large = starts_by_scan(100), starts_by_scan(101)
    wanted = small + (large - small) * (units - 100)
    for path, edits in (pattern, PATTERN_EDITS), (text, TEXT_EDITS):
        write_grammar(path, edits, units)
        measure([bench.dulse, "compress", "--from-repair", path, "-o", path])
    [run] = race([[*count, "-f", pattern, text]])
    if int(run.output.split()[-1]) != wanted:
        raise BenchError(f"the count should be {wanted}: {run.output.decode()}")
    print(f"{wanted:,} starts in {run.seconds * 1e3:.0f} ms and {run.megabytes:.0f} MB.")


PARTS: dict[str, Callable[[Bench], None]] = {"giant": giant, "copies": copies, "genomes": genomes}


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev bench compressed", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"{', '.join(PARTS)}; copies needs 5 GB of disk")
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no part is named {unknown.pop()}")
    cache = options.build / "bench-cache"
    bench = Bench(options.build / "dulse", cache, cache / "compressed")
    bench.folder.mkdir(parents=True, exist_ok=True)
    try:
        for name in options.parts or PARTS:
            print(f"\n{PARTS[name].__doc__}\n", flush=True)
            PARTS[name](bench)
    finally:
        shutil.rmtree(bench.folder)


if __name__ == "__main__":
    try:
        main()
    except BenchError as error:
        say(str(error))
        sys.exit(1)
