"""The names that the libraries show to a linker."""

import os
import re
from pathlib import Path

from project import BUILD, SOURCE, output_of

# Programs depend on these. A name may be added to the list, but none removed.
EXPORTS = Path(__file__).with_name("exports.txt").read_text().split()
FILES_EXPORTS = Path(__file__).with_name("exports_files.txt").read_text().split()


def global_symbols(*words: str | Path) -> list[str]:
    listing = output_of(os.environ["NM"], "--extern-only", "--defined-only", *words)
    return sorted(re.findall(r"^[0-9a-f]+ \S (\S+)$", listing, re.MULTILINE))


def declared_in(*headers: Path) -> list[str]:
    code = re.sub(r"/\*.*?\*/", "", "".join(map(Path.read_text, headers)), flags=re.DOTALL)
    return sorted(re.findall(r"\b(dulse_\w+)\(", code))


def needed_by(library: str) -> str:
    return " ".join(re.findall(r"NEEDED +(\S+)", output_of("objdump", "-p", BUILD / library)))


def test_the_headers_declare_the_listed_functions() -> None:
    files = SOURCE / "include/dulse/files.h"
    assert declared_in(*set((SOURCE / "include").rglob("*.h")) - {files}) == EXPORTS
    assert declared_in(files) == FILES_EXPORTS


def test_the_shared_libraries_export_the_listed_functions() -> None:
    assert global_symbols("--dynamic", BUILD / "libdulse.so") == EXPORTS
    assert global_symbols("--dynamic", BUILD / "libdulse-files.so") == FILES_EXPORTS


def test_only_the_library_of_files_needs_the_codecs() -> None:
    assert not re.search("zstd|lzma|bz2|isal|libz", needed_by("libdulse.so"))
    assert "libdulse.so.0" in needed_by("libdulse-files.so")


def test_the_library_of_files_leaves_the_process_and_the_searching_to_others() -> None:
    listing = output_of(
        os.environ["NM"], "--dynamic", "--undefined-only", BUILD / "libdulse-files.so"
    )
    used = set(re.findall(r" U (\w+)", listing))
    assert "dulse_search" in used
    assert not used & {"exit", "_exit", "atexit", "signal", "sigaction", "stdout", "stderr", "puts"}


def test_every_global_of_the_static_library_has_the_prefix() -> None:
    symbols = global_symbols(BUILD / "libdulse.a")
    assert set(EXPORTS) <= set(symbols)
    assert [name for name in symbols if not name.startswith("dulse_")] == []
