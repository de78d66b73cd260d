"""Runs every race, the grid and the crossover, and keeps their results as JSON and SVG."""

import argparse
import json
import sys
from pathlib import Path

from . import grid, races
from .growth import plot_growth
from .report import conditions, cpu_isas
from .system import BenchError, results_folder, run, say
from .workloads import EVERYDAY, REAL_GENOMES


def run_crossover(build: Path) -> None:
    say("the growth with k on periodic strings, which takes several minutes")
    table = results_folder(build) / "growth.tsv"
    with table.open("wb") as file:
        run([build / "bench/crossover", "auto", "6", "200000000", "512"], stdout=file)
    record = conditions() | {"rows": plot_growth(table, table.with_suffix(".svg"))}
    table.with_suffix(".json").write_text(json.dumps(record, indent=2) + "\n")


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("part", nargs="?", choices=["crossover"])
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    options = parser.parse_args()
    build = ["--build", str(options.build)]
    failures = 0
    if not options.part:
        everyday = [workload.name for workload in EVERYDAY]
        for isa in cpu_isas():
            for threads in "1", "2":
                name = f"races-{isa}-{threads}"
                failures += races.main(
                    [*build, *everyday, "--isa", isa, "-t", threads, "--keep", name]
                )
        failures += races.main([*build, *everyday, "--speedup", "-r", "15", "--keep", "threads"])
        real = [workload.name for workload in REAL_GENOMES]
        failures += races.main([*build, *real, "-r", "3", "--keep", "real-genomes"])
        grid.main(build)
    run_crossover(options.build)
    say(f"the results are in {results_folder(options.build)}")
    return int(failures > 0)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except BenchError as error:
        sys.exit(f"bench: {error}")
