"""The layout: known files at the root, and folders in one order without cycles."""

import re
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

ROOT_ENTRIES = {
    *(".ci", ".clang-format", ".clang-tidy", ".gitignore", "CMakeLists.txt", "LICENSE"),
    *("README.md", "bench", "cmake", "dev", "docs", "examples", "include", "pyproject.toml"),
    *("python", "src", "tests"),
}

# Each folder of src/ may include only itself and those before it.
LIBRARY = [
    *("base", "simd", "seaweed", "core/grammar", "core/strings", "core/index", "core/input"),
    *("core/align", "core/report", "core/engines", "core/engines/scan", "core/engines/pillar"),
    *("core/engines/seed", "core/plan", "core/run", "core/compressed", "core"),
]
FILES_LIBRARY = [
    *("io/stream/codecs", "io/stream", "io/records", "io/patterns", "io/output"),
    *("formats", "jobs"),
]
CLIENTS = ["cli", "cli/manual", "python"]
ORDER = [*LIBRARY, *FILES_LIBRARY, *CLIENTS]

MOST_C_FILES = 15


def may_include(folder: str, other: str) -> bool:
    """Each library is reached only through its public headers."""
    if other not in ORDER[: ORDER.index(folder) + 1]:
        return False
    if folder in CLIENTS:
        return other == "base" or other.split("/")[0] == folder.split("/")[0]
    return folder in LIBRARY or other not in LIBRARY or other in ("base", "simd")


def project_files(root: Path) -> list[PurePosixPath]:
    """Those that git tracks or would add; in a copy without git, all but the builds."""
    if (root / ".git").exists():
        words = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
        names = subprocess.check_output(words, cwd=root, text=True).split("\0")
    else:
        found = (str(path.relative_to(root)) for path in root.rglob("*"))
        names = [name for name in found if not re.match(r"build|\.\w+_cache", name)]
    return [PurePosixPath(name) for name in sorted(names) if (root / name).is_file()]


def faults(root: Path) -> Iterator[str]:
    files = project_files(root)
    for entry in sorted({path.parts[0] for path in files} - ROOT_ENTRIES):
        yield f"{entry}: does not belong at the root"
    sources = [path for path in files if path.parts[0] == "src" and path.suffix in (".c", ".h")]
    for path in sources:
        folder = str(path.parent.relative_to("src"))
        if folder not in ORDER:
            yield f"{path}: its folder has no place in the order"
            continue
        for header in re.findall(r'^#\s*include "(.*)"', (root / path).read_text(), re.MULTILINE):
            is_public = ".." not in header and (root / "include" / header).exists()
            allowed = is_public or may_include(folder, str(PurePosixPath(header).parent))
            if not allowed or (header == "dulse/files.h" and folder in LIBRARY):
                yield f"{path}: may not include {header}"
    for parent, count in Counter(path.parent for path in sources if path.suffix == ".c").items():
        if count > MOST_C_FILES and parent.name != "simd":
            yield f"{parent}: has {count} .c files, and may have {MOST_C_FILES}"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(__file__).resolve().parents[2])) or None)
