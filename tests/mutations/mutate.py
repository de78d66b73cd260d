"""Puts each fault of mutations.txt into a copy of the source, and checks that a test fails."""

import argparse
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]


class Mutation(NamedTuple):
    file: str
    test: str
    right: str
    wrong: str


def read_mutations() -> list[Mutation]:
    text = Path(__file__).with_name("mutations.txt").read_text()
    return [
        Mutation(*found) for found in re.findall(r"^(\S+): (\w+)\n- (.+)\n\+ (.+)$", text, re.M)
    ]


def copy_if_changed(source: str, target: str) -> None:
    content = Path(source).read_bytes()
    if not Path(target).exists() or Path(target).read_bytes() != content:
        Path(target).write_bytes(content)


def passes(build: Path, test: str) -> bool:
    jobs = str(os.cpu_count())
    words = ["cmake", "--build", build, "--parallel", jobs, "--target", f"test_{test}"]
    subprocess.run(words, stdout=subprocess.DEVNULL, check=True)
    settings = {"CMOCKA_TEST_ABORT": "1", "OMP_WAIT_POLICY": "passive"}
    program = build / f"tests/library/test_{test}"
    try:
        done = subprocess.run(
            program,
            cwd=build,
            env=os.environ | settings,
            capture_output=True,
            timeout=300,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return False
    return done.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev mutate", description=__doc__)
    parser.add_argument("folder", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("numbers", type=int, nargs="*", help="only these, counted from 1")
    args = parser.parse_args()
    source, build = args.folder / "source", args.folder / "build"
    unwanted = shutil.ignore_patterns(".git", "build", args.folder.name)
    shutil.copytree(
        ROOT, source, ignore=unwanted, copy_function=copy_if_changed, dirs_exist_ok=True
    )
    options = ["-DDULSE_BUILD_TESTS=ON", "-DDULSE_BUILD_COMMAND=OFF", "-DCMAKE_C_FLAGS=-w"]
    subprocess.run(["cmake", "-S", source, "-B", build, *options], capture_output=True, check=True)

    chosen = [(i, m) for i, m in enumerate(read_mutations(), 1) if i in (args.numbers or [i])]
    for test in {m.test for _, m in chosen}:
        if not passes(build, test):
            sys.exit(f"test_{test} fails without any mutation")
    survivors = 0
    for number, mutation in chosen:
        path = source / "src" / mutation.file
        code = path.read_text()
        path.write_text(code.replace(mutation.right, mutation.wrong))
        survived = passes(build, mutation.test)
        path.write_text(code)
        survivors += survived
        print(
            number, "SURVIVED" if survived else "caught", mutation.file, mutation.wrong, flush=True
        )
    print(f"{len(chosen) - survivors} of {len(chosen)} were caught")
    return int(survivors > 0)


if __name__ == "__main__":
    sys.exit(main())
