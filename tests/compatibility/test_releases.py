"""What was written against a release, or by it, still works. Each release has a folder here."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from command import bash, run, search, stats_of, write

HERE = Path(__file__).parent
CURRENT = HERE.parents[1] / "include"
RELEASES = sorted(HERE.glob("[0-9]*"))
STORED = sorted([*HERE.glob("stored/*.index"), *HERE.glob("stored/*.archive")])
HEADERS = "#include <dulse/seaweed.h>\n#include <dulse/strings.h>\n"


@pytest.fixture(autouse=True)
def inputs(work_in_empty_folder: None, monkeypatch: pytest.MonkeyPatch) -> None:
    shutil.copytree(HERE / "stored", ".", dirs_exist_ok=True)
    monkeypatch.setenv("LC_ALL", "C")


def output_of_program(source: str | Path, headers: Path) -> str:
    library = Path(os.environ["DULSE_LIBRARY"])
    options = ["-std=c11", "-Werror", f"-I{headers}", f"-Wl,-rpath,{library.parent}"]
    subprocess.run([os.environ["CC"], source, library, *options, "-o", "program"], check=True)
    return subprocess.run(["./program"], capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("recompiled", [False, True])
def test_the_program(release: Path, recompiled: bool) -> None:
    got = output_of_program(release / "program.c", CURRENT if recompiled else release / "include")
    assert got == (release / "program.out").read_text()


@pytest.mark.parametrize("release", RELEASES)
def test_every_constant_field_and_prototype(release: Path) -> None:
    old = "".join(path.read_text() for path in (release / "include").rglob("*.h"))
    numbers = re.findall(r"\b(DULSE_\w+) = ", old) + [
        f"sizeof(dulse_{s})" for s in ("hit", "range")
    ]
    for name, body in re.findall(r"struct (\w+) \{(.*?)\}", old, re.DOTALL):
        for field in re.findall(r"(\w+)(?:\[\d+\])?[,;]", body):
            numbers += [f"offsetof({name}, {field})", f"sizeof(({name} *)0)->{field}"]
    # A prototype that has changed conflicts with its old self.
    prototypes = re.findall(r"^DULSE_API [^;]*;", old, re.MULTILINE)
    assert len(numbers) > 150 and len(prototypes) > 60
    lines = "".join(f'printf("{number} %zu\\n", (size_t){number});\n' for number in numbers)
    code = f"#include <stdio.h>\n{HEADERS}{''.join(prototypes)}\nint main(void) {{\n{lines}}}\n"
    write("probe.c", code)
    assert output_of_program("probe.c", CURRENT) == output_of_program(
        "probe.c", release / "include"
    )


@pytest.mark.parametrize("release", RELEASES)
def test_the_command_lines(release: Path) -> None:
    _, *cases = re.split(r"^\$ ", (release / "commands.txt").read_text(), flags=re.MULTILINE)
    assert cases
    for case in cases:
        line, wanted = case.split("\n", 1)
        result = bash(line)
        assert (line, result.status, result.out) == (line, 0, wanted)


@pytest.mark.parametrize("release", RELEASES)
def test_the_statistics(release: Path) -> None:
    stats = stats_of(search("-pGATTACA", "-k1", "--stats", "texts.fa"))
    assert set((release / "statistics.txt").read_text().split()) <= {*stats, *stats["counters"]}


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.name)
def test_a_stored_file_opens_whole(path: Path) -> None:
    assert run("compress", "-o", "copy", path.name).status == 0
    assert run("decompress", "copy").out == Path("texts.fa").read_text()
    for alphabet in ("dna", "text"):
        for engine in ("scan", "seed", "pillar"):
            words = ["-f", "reads.fq", "-k2", "--alphabet", alphabet, "--engine", engine]
            assert search(*words, path.name).rows() == search(*words, "texts.fa").rows() != []


@pytest.mark.parametrize("kind", ["index", "archive"])
def test_every_format_version_has_a_file(kind: str) -> None:
    def version(path: Path) -> int:
        return int.from_bytes(path.read_bytes()[8:12], "little")

    assert run("index" if kind == "index" else "compress", "-o", "new", "texts.fa").status == 0
    kept = {version(path) for path in STORED if path.suffix == f".{kind}"}
    assert kept == set(range(1, version(Path("new")) + 1))
