"""The sources compile against the headers of macOS, which come with Zig's C compiler."""

import json
import shlex
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from project import BUILD, SOURCE, output_of

PORTABLE_HEADERS = ["simde", "lzma", "htslib", "lzma.h", "bzlib.h", "zconf.h", "zlib.h"]
PORTABLE_HEADERS += ["zstd.h", "zstd_errors.h", "divsufsort.h"]


def gather_headers(folder: Path) -> None:
    """Those of the dependencies, without the ones of this system that lie beside them."""
    roots = [Path("/usr/include"), *Path("/usr/include").glob("*-linux-gnu")]
    for name in PORTABLE_HEADERS:
        for path in (root / name for root in roots):
            if path.exists() and not (folder / name).exists():
                (folder / name).symlink_to(path)
    shutil.copy(next(Path("/usr/lib").glob("llvm-*/lib/clang/*/include/omp.h")), folder)


def sources_and_definitions(machine: str) -> dict[str, list[str]]:
    """Each file as it is built here, but a kernel only for the machine's baseline."""
    found = {}
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        words, path = shlex.split(entry["command"]), Path(entry["file"])
        if not path.is_relative_to(SOURCE / "src") or path.name == "isal.c":
            continue
        if "-mavx2" in words or "-mavx512f" in words or path.parent.name == "python":
            continue
        if machine == "aarch64" or path.parent.name == "base" or path.name == "isa.c":
            found[str(path)] = [word for word in words if word.startswith(("-D", "-I"))]
    return found


@pytest.mark.parametrize("machine", ["aarch64", "x86_64"])
def test_the_sources_compile(machine: str, tmp_path: Path) -> None:
    gather_headers(tmp_path)
    zig = Path(
        output_of(sys.executable, "-c", "import ziglang; print(ziglang.__file__)").strip()
    ).parent
    folders = [zig / "lib/include", zig / "lib/libc/include/any-darwin-any", tmp_path]
    assert (folders[1] / "TargetConditionals.h").exists()
    compiler = [
        zig / "zig",
        "clang",
        "-target",
        f"{machine}-apple-macos12",
        "-std=c11",
        "-nostdinc",
    ]
    options = ["-fsyntax-only", "-fopenmp", "-Wall", "-Werror", *(f"-isystem{f}" for f in folders)]

    def errors(source: tuple[str, list[str]]) -> str:
        words = [*compiler, *options, *source[1], source[0]]
        done = subprocess.run(words, capture_output=True, text=True, check=False)
        return done.stderr or "failed" if done.returncode else ""

    sources = sources_and_definitions(machine)
    assert len(sources) > (100 if machine == "aarch64" else 5)
    with ThreadPoolExecutor(2) as pool:
        assert "".join(pool.map(errors, sources.items())) == ""
