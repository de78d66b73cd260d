"""The layout check passes this tree, and notices each kind of fault."""

from pathlib import Path

import pytest
from layout import faults
from project import SOURCE


def test_this_tree() -> None:
    assert list(faults(SOURCE)) == []


@pytest.mark.parametrize(
    ("name", "header", "fault"),
    [
        ("rows", "", "rows: does not belong at the root"),
        ("src/misc/a.c", "dulse.h", "src/misc/a.c: its folder has no place in the order"),
        ("src/core/input/a.c", "core/plan/plan.h", "may not include core/plan/plan.h"),
        ("src/core/input/a.h", "../plan/plan.h", "may not include ../plan/plan.h"),
        ("src/core/a.c", "dulse/files.h", "may not include dulse/files.h"),
        ("src/jobs/a.c", "core/search.h", "may not include core/search.h"),
        ("src/cli/a.c", "jobs/job.h", "may not include jobs/job.h"),
        ("src/python/a.c", "cli/options.h", "may not include cli/options.h"),
        ("src/base/one_more.c", "dulse.h", "src/base: has 16 .c files, and may have 15"),
    ],
)
def test_a_fault(tmp_path: Path, name: str, header: str, fault: str) -> None:
    def add(name: str, header: str) -> None:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f'#include "{header}"\n')

    for public in ("dulse.h", "dulse/files.h"):
        add(f"include/{public}", "")
    for number in range(15):
        add(f"src/base/{number}.c", "base/buffer.h")
    assert list(faults(tmp_path)) == []
    add(name, header)
    [found] = faults(tmp_path)
    assert found.endswith(fault)
