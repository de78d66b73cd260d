"""Hunts for cliffs: races `auto` against the forced engines and the peers in every cell of a grid,
in memory on one thread."""

import argparse
import itertools
import json
import math
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from . import answers, sassy_build
from .answers import Check, Hit
from .cells import CELLS, TITLES, Cell, strings_of
from .contenders import SASSY_V2_MAX_LENGTH, read_numbered_hits
from .grid_plots import Outcome, write_engine_map, write_throughput
from .report import conditions, duration
from .system import BenchError, Command, results_folder, say, spell

DULSE_SECONDS = 0.1, 1.0  # a lag may be a busy spell, so it is measured again for longer
PEER_SECONDS = 0.02
PEER_PATIENCE = 8  # seconds, besides one for every 10⁸ letters
FORCED_ENGINES = ("scan", "seed", "lv", "pillar", "seaweed")


@dataclass(frozen=True)
class Variant:
    """A peer's time is in proportion to the patterns, once they fill its lanes. So it gets only
    the first few, and its time is scaled up."""

    tool: str
    program: Path
    mode: str
    sample: int
    check: Check


def variants(cell: Cell, build: Path, isa: str) -> Iterator[Variant]:
    is_dna = cell.alphabet == "dna" and not cell.period
    if not cell.codes and cell.letters < 2**31:  # Edlib's lengths are ints
        mode = "locate" if is_dna else "forward"
        yield Variant("Edlib", build / "bench/in_memory_edlib", mode, 1, answers.same_lowest_costs)
    methods = {"v1": 4}
    if cell.count > 1 and cell.k * cell.letters < 10**8:
        methods["v1-patterns"] = 8
    if cell.record_letters:
        methods["v1-texts"] = 4
    if is_dna and cell.length <= SASSY_V2_MAX_LENGTH and cell.count * 10**8 >= cell.letters:
        methods["v2"] = 128
    profiles = ("ascii",) if not is_dna else ("iupac",) if cell.codes else ("iupac", "dna")
    for width, method, profile in itertools.product(sassy_build.widths(isa), methods, profiles):
        program = sassy_build.build_sassy(width, build / "bench-cache") / "in_memory_sassy"
        mode = f"{method}-{profile}"
        yield Variant("Sassy", program, mode, methods[method], answers.same_wide_sites)


def write_lines(path: Path, lines: Sequence[str]) -> Path:
    with path.open("w") as file:
        for line in lines:
            print(line, file=file)
    return path


def output_of(command: Command, seconds: float | None = None) -> list[str]:
    done = subprocess.run(command, capture_output=True, text=True, timeout=seconds, check=False)
    if done.returncode != 0:
        raise BenchError(f"status {done.returncode} from {spell(command)}\n{done.stderr[-300:]}")
    return done.stdout.splitlines()


def time_peer(
    cell: Cell, variant: Variant, files: Command, sample: int, hits: Sequence[Hit]
) -> float | None:
    """None if it crashes or gives other answers; infinite if it outlasts our patience."""
    command: Command = [variant.program, *files, str(cell.k), "1", variant.mode, str(PEER_SECONDS)]
    try:
        lines = output_of(command, PEER_PATIENCE + cell.letters / 1e8)
    except subprocess.TimeoutExpired:
        return math.inf
    except BenchError:
        return None
    ours = [hit for hit in hits if hit.pattern < sample]
    if variant.check(ours, list(read_numbered_hits(iter(lines)))):
        return None
    return float(lines[0]) * cell.count / sample


def race_cell(cell: Cell, options: argparse.Namespace, folder: Path) -> Outcome:
    patterns, text = strings_of(cell, options.build / "bench-cache")
    step = cell.record_letters or len(text)
    texts = write_lines(folder / "texts", [text[i : i + step] for i in range(0, len(text), step)])
    del text
    files = [write_lines(folder / "patterns", patterns), texts]
    # A peer's hits stand for the ranges of a periodic pattern, and are checked against dulse's.
    mode = f"{options.isa}-{cell.alphabet}" + "-forward" * bool(cell.period)
    command: Command = [options.build / "bench/engines", *files, str(cell.k), "1"]
    for patience in DULSE_SECONDS:
        lines = output_of([*command, mode + "-ranges" * bool(cell.period), str(patience)])
        ours = json.loads(lines[0])
        engines = {name: ours[name] for name in FORCED_ENGINES if name in ours}
        outcome = Outcome(cell, ours["chosen"], ours["rows"], ours["auto"], engines, {})
        if not outcome.is_misplanned:
            break
    if options.alone:
        return outcome

    if cell.period:
        lines = output_of([options.build / "bench/in_memory_dulse", *command[1:], mode, "1e-9"])
    hits = list(read_numbered_hits(iter(lines)))
    for variant in variants(cell, options.build, options.isa):
        if outcome.peers.get(variant.tool) == math.inf:
            continue
        sample = min(variant.sample, cell.count)
        files[0] = write_lines(folder / "patterns", patterns[:sample])
        if seconds := time_peer(cell, variant, files, sample, hits):
            # v2's patterns are encoded beforehand, so it races dulse's prepared ones.
            if variant.mode.startswith("v2") and "prepared" in ours:
                seconds += max(ours["auto"] - ours["prepared"], 0)
            outcome.peers[variant.tool] = min(seconds, outcome.peers.get(variant.tool, seconds))
    return replace(outcome, peers={tool: s for tool, s in outcome.peers.items() if s < math.inf})


def describe(outcome: Outcome) -> str:
    cell = outcome.cell
    peers = ", ".join(f"{tool} {s / outcome.seconds:.3g}x" for tool, s in outcome.peers.items())
    return (
        f"{cell.sweep:8} | {cell.row:18} | {cell.column:8} | {outcome.rows:8} rows | "
        f"{outcome.chosen:6} {duration(outcome.seconds):>11} | "
        f"{outcome.lag:.2f}x {outcome.best_engine:7} | {peers}"
        f"{' | CLIFF' * (outcome.is_lost or outcome.is_misplanned)}"
    )


def kept_outcomes(path: Path) -> dict[Cell, Outcome]:
    records = json.loads(path.read_text())["cells"] if path.exists() else []
    outcomes = (Outcome(**record | {"cell": Cell(**record["cell"])}) for record in records)
    return {outcome.cell: outcome for outcome in outcomes}


def keep(fresh: Sequence[Outcome], options: argparse.Namespace) -> None:
    """Replaces these cells among those of earlier runs, and draws the grid once it is full."""
    results = results_folder(options.build)
    by_cell = kept_outcomes(results / "grid.json") | {outcome.cell: outcome for outcome in fresh}
    outcomes = [by_cell[cell] for cell in CELLS if cell in by_cell]
    record = conditions() | {"cells": list(map(asdict, outcomes))}
    (results / "grid.json").write_text(json.dumps(record, indent=2) + "\n")
    say(f"{results / 'grid.json'} has {len(outcomes)} of {len(CELLS)} cells")
    if len(outcomes) == len(CELLS):
        write_throughput(results / "throughput.svg", outcomes)
        write_engine_map(results / "engines.svg", outcomes)
        say("throughput.svg and engines.svg are beside it")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="./dev bench grid", description=__doc__)
    add = parser.add_argument
    add("sweeps", nargs="*", metavar="SWEEP", help=f"{', '.join(TITLES)} (default: all)")
    add("--cells", default="", metavar="REGEX", help="only those whose 'ROW | COLUMN' matches")
    add("--isa", choices=sassy_build.ISAS, default="auto", help="avx2 holds Sassy to AVX2 as well")
    add("--alone", action="store_true", help="without the peers")
    add("--build", type=Path, required=True, help=argparse.SUPPRESS)
    options = parser.parse_intermixed_args(arguments)
    if unknown := set(options.sweeps) - set(TITLES):
        parser.error(f"no sweep is named {min(unknown)}")

    outcomes: list[Outcome] = []
    try:
        with tempfile.TemporaryDirectory(dir=options.build) as folder:
            for cell in CELLS:
                is_swept = cell.sweep in (options.sweeps or TITLES)
                if is_swept and re.search(options.cells, f"{cell.row} | {cell.column}"):
                    outcomes.append(race_cell(cell, options, Path(folder)))
                    print(describe(outcomes[-1]), flush=True)
    finally:
        if not options.alone and options.isa == "auto":
            keep(outcomes, options)
    misplanned, lost = sum(o.is_misplanned for o in outcomes), sum(o.is_lost for o in outcomes)
    print(f"{len(outcomes)} cells; auto over 1.3x in {misplanned}; a peer wins {lost}")


if __name__ == "__main__":
    try:
        main()
    except BenchError as error:
        sys.exit(f"bench: {error}")
