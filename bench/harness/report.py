"""The results as Markdown tables, or as JSON."""

import json
import os
import platform
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from . import sassy_build
from .race import Entry, Result
from .system import spell
from .workloads import WORKLOADS, Setting

CORES = (2, 16, 64)  # for which the speed-up is predicted


@dataclass(frozen=True)
class Report:
    results: Sequence[Result]
    isa: str
    threads: int
    repetitions: int
    speedup: bool  # the rival is dulse on one thread

    def target(self, result: Result) -> float | None:
        workload = result.job.workload
        if workload not in WORKLOADS:  # cut down by --patterns
            return None
        if self.speedup:
            return workload.speedup_target if self.threads == 2 else None
        if self.threads > 1 or self.isa == "portable":
            return None
        return 1 if self.isa == "avx2" else workload.targets[result.job.setting]

    def verdict(self, result: Result) -> str:
        target = self.target(result)
        if target is None:
            return ""
        verdict = f"{target:g}x {'met' if result.ratio >= target else 'MISSED'}"
        ours, theirs = result.dulse.peak_bytes, result.rival.peak_bytes
        if result.job.workload.needs_less_memory and ours and theirs and not self.speedup:
            verdict += f", less memory {'met' if ours < theirs else 'MISSED'}"
        return verdict

    def cells(self, result: Result) -> dict[str, str]:
        workload = result.job.workload
        cells = {
            "Workload": workload.name,
            "Patterns": f"{workload.count:,} x {workload.length:,}",
            "k": str(workload.k),
            "Hits": f"{result.hit_count:,}",
        }
        if self.speedup:
            cells["1 thread"] = time_and_memory(result.rival)
            cells[f"{self.threads} threads"] = time_and_memory(result.dulse)
        else:
            cells["dulse"] = time_and_memory(result.dulse)
            cells["Fastest peer"] = str(result.rival.contender)
            cells["Peer"] = time_and_memory(result.rival)
        cells["Ratio"] = f"{result.ratio:.2f}x"
        cells["Target"] = self.verdict(result)
        if result.serial:
            cells |= {step.title(): f"{share:.1%}" for step, share in asdict(result.serial).items()}
            cells |= {f"{cores} cores": f"{result.serial.speedup(cores):.1f}x" for cores in CORES}
        cells["Other peers"] = other_tools(result)
        return cells

    def as_markdown(self) -> str:
        threads = f"{self.threads} thread{'s' if self.threads > 1 else ''}"
        options = f"--isa {self.isa}, {threads}, median of {self.repetitions}"
        parts = [f"{cpu_name()}, {options}, Sassy {sassy_build.VERSION}"]
        for setting in Setting:
            if results := [result for result in self.results if result.job.setting is setting]:
                parts += [f"{setting.value.capitalize()}:", table(list(map(self.cells, results)))]
                if left_out := [note for result in results for note in left_out_notes(result)]:
                    parts.append("\n".join(left_out))
        return "\n\n".join(parts)

    def as_json(self) -> str:
        results = [
            {
                "workload": result.job.workload.name,
                "setting": result.job.setting.value,
                "patterns": result.job.workload.count,
                "hits": result.hit_count,
                "ratio": result.ratio,
                "target": self.target(result),
                "serial_shares": result.serial and asdict(result.serial),
                "predicted": result.serial
                and {cores: result.serial.speedup(cores) for cores in CORES},
                "dulse": entry_fields(result.dulse),
                "fastest_rival": str(result.rival.contender),
                "rivals": [entry_fields(entry) for entry in result.rivals],
            }
            for result in self.results
        ]
        options = {"isa": self.isa, "threads": self.threads, "speedup": self.speedup}
        return json.dumps(conditions() | options | {"results": results}, indent=2)


def cpu_field(name: str) -> str:
    cpuinfo = Path("/proc/cpuinfo")
    found = cpuinfo.exists() and re.search(rf"^{name}\s*: (.+)", cpuinfo.read_text(), re.MULTILINE)
    return found[1] if found else ""


def cpu_name() -> str:
    return cpu_field("model name") or platform.machine()


def cpu_isas() -> list[str]:
    flags = cpu_field("flags").split()
    return [isa for isa, flag in (("avx512", "avx512bw"), ("avx2", "avx2")) if flag in flags] or [
        "auto"
    ]


def conditions() -> dict[str, object]:
    return {"cpu": cpu_name(), "cpus": os.cpu_count(), "sassy": sassy_build.VERSION}


def duration(seconds: float) -> str:
    if seconds < 0.0009995:
        return f"{seconds * 1e6:.3g} µs"
    return f"{seconds:.2f} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"


def time_and_memory(entry: Entry) -> str:
    memory = f", {entry.peak_bytes / 1e6:.0f} MB" if entry.peak_bytes else ""
    return duration(entry.seconds) + memory


def other_tools(result: Result) -> str:
    best: dict[str, float] = {}
    for entry in result.rivals:
        tool = entry.contender.tool
        if not entry.fault and tool != result.rival.contender.tool:
            best[tool] = min(entry.seconds, best.get(tool, entry.seconds))
    return ", ".join(f"{tool} {duration(seconds)}" for tool, seconds in best.items())


def left_out_notes(result: Result) -> list[str]:
    """Names each variant that was refused, with its time, so that no faster peer goes unseen."""
    return [
        f"- {result.job.workload.name}: left out {entry.contender} "
        + (f"({duration(entry.seconds)}), {entry.fault}" if entry.samples else "(it failed)")
        for entry in result.rivals
        if entry.fault
    ]


def table(rows: Sequence[dict[str, str]]) -> str:
    titles = [title for title in rows[0] if any(row[title] for row in rows)]
    widths = [max(len(title), *(len(row[title]) for row in rows)) for title in titles]
    lines = [titles, ["-" * width for width in widths], *([row[t] for t in titles] for row in rows)]
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)


def entry_fields(entry: Entry) -> dict[str, object]:
    return {
        "name": str(entry.contender),
        "command": spell(entry.contender.command),
        "seconds": entry.samples,
        "peak_bytes": entry.peak_bytes,
        "left_out": entry.fault,
    }
