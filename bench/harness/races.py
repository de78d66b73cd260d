"""Races dulse against its peers, or against itself on one thread, on the workloads."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from .contenders import PEERS, Job
from .race import Result, race_one_thread, race_peers
from .report import Report
from .sassy_build import ISAS
from .system import BenchError, results_folder, say
from .workloads import WORKLOADS, Setting

BY_NAME = {workload.name: workload for workload in WORKLOADS}


def positive(argument: str) -> int:
    if not argument.isdecimal() or int(argument) == 0:
        raise argparse.ArgumentTypeError(f"{argument} is not a positive number")
    return int(argument)


def parse_options(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="./dev bench",
        description="Check dulse's answers against its peers', then time them side by side.",
        epilog="Without arguments, ./dev bench runs these races, the grid and the crossover, "
        "and keeps JSON and plots in build/bench-results. In place of a workload, these time "
        "other things: grid, crossover, kernels, periodic, seaweed, compressed, editing, scale, "
        "large, python. See docs/internals/benchmarks.md.",
    )
    add = parser.add_argument
    add("workloads", nargs="*", metavar="WORKLOAD", help=f"{', '.join(BY_NAME)} (default: all)")
    add("--only", choices=("memory", "command"), help="time the library or the command alone")
    add(
        "--isa",
        choices=ISAS,
        default="auto",
        help="dulse's instruction set; avx2 holds Sassy to AVX2 as well",
    )
    add("-t", "--threads", type=positive, metavar="N", help="for every tool (default: 1)")
    add("--speedup", action="store_true", help="compare dulse on 2 threads, or -t N, with 1")
    add("-r", "--repetitions", type=positive, default=5, metavar="N", help="default: 5")
    add("--without", action="append", default=[], choices=PEERS, help="leave out a peer")
    add("--patterns", type=positive, metavar="N", help="use only each workload's first N")
    add("--json", action="store_true", help="print every command and time as JSON")
    add("--keep", metavar="NAME", help="also write NAME.json and NAME.md to build/bench-results")
    add("--build", type=Path, required=True, help=argparse.SUPPRESS)
    options = parser.parse_intermixed_args(arguments)
    if unknown := [name for name in options.workloads if name not in BY_NAME]:
        parser.error(f"no workload is named {unknown[0]}; choose from {', '.join(BY_NAME)}")
    options.threads = options.threads or (2 if options.speedup else 1)
    return options


def chosen_jobs(options: argparse.Namespace) -> Iterator[Job]:
    for name in options.workloads or BY_NAME:
        workload = BY_NAME[name]
        if options.patterns:
            workload = replace(workload, count=min(workload.count, options.patterns))
        for setting in workload.targets:
            if options.only is None or setting is Setting[options.only.upper()]:
                yield Job(workload, setting, options.isa, options.threads, options.build)


def race(job: Job, options: argparse.Namespace) -> Result:
    job.write_patterns()
    if options.speedup:
        return race_one_thread(job, options.repetitions)
    tools = [tool for tool in job.workload.peers if tool not in options.without]
    peers = [contender for tool in tools for contender in PEERS[tool](job)]
    if not peers:
        raise BenchError("these options leave no peer")
    return race_peers(job, peers, options.repetitions)


def main(arguments: Sequence[str] | None = None) -> int:
    options = parse_options(arguments)
    jobs = list(chosen_jobs(options))
    if not jobs:
        say(f"none of these workloads is measured with --only {options.only}")
        return 2
    results = []
    for job in jobs:
        try:
            results.append(race(job, options))
        except BenchError as error:
            say(f"{job.workload.name}, {job.setting.value}: {error}")
    if results:
        report = Report(results, options.isa, options.threads, options.repetitions, options.speedup)
        print(report.as_json() if options.json else report.as_markdown(), flush=True)
        for suffix, content in ("json", report.as_json()), ("md", report.as_markdown()):
            if options.keep:
                (results_folder(options.build) / f"{options.keep}.{suffix}").write_text(content)
    return 0 if len(results) == len(jobs) else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
