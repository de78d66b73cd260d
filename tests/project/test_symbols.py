"""The names that the libraries show to a linker."""

import os
import re
from pathlib import Path

from project import BUILD, SOURCE, output_of

# Programs depend on these. A name may be added to the list, but none removed.
EXPORTS = Path(__file__).with_name("exports.txt").read_text().split()


def global_symbols(*words: str | Path) -> list[str]:
    listing = output_of(os.environ["NM"], "--extern-only", "--defined-only", *words)
    return sorted(re.findall(r"^[0-9a-f]+ \S (\S+)$", listing, re.MULTILINE))


def test_the_headers_declare_the_listed_functions() -> None:
    headers = "".join(path.read_text() for path in (SOURCE / "include").rglob("*.h"))
    code = re.sub(r"/\*.*?\*/", "", headers, flags=re.DOTALL)
    assert sorted(re.findall(r"\b(dulse_\w+)\(", code)) == EXPORTS


def test_the_shared_library_exports_the_listed_functions() -> None:
    assert global_symbols("--dynamic", BUILD / "libdulse.so") == EXPORTS


def test_every_global_of_the_static_library_has_the_prefix() -> None:
    symbols = global_symbols(BUILD / "libdulse.a")
    assert set(EXPORTS) <= set(symbols)
    assert [name for name in symbols if not name.startswith("dulse_")] == []
