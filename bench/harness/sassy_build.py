"""Builds Sassy's command, and our driver of its library, for this CPU."""

import functools
import os
import platform
import re
import shutil
from pathlib import Path

from .system import BenchError, run, say

DRIVER_SOURCE = Path(__file__).parent.parent / "peers/sassy"
VERSION = re.findall(r'version = "=(.+?)"', (DRIVER_SOURCE / "Cargo.toml").read_text())[0]

# Sassy takes 512-bit vectors if either its avx512 feature or the CPU has them, so the narrow
# build must switch off both. On x86-64 that makes it the AVX2 build.
WIDE, NARROW = "wide", "narrow"
ISAS = ("auto", "portable", "avx2", "avx512", "neon")


def widths(isa: str) -> list[str]:
    """The builds that race dulse on one of its instruction sets."""
    return [NARROW] if isa == "avx2" else [WIDE, NARROW]


@functools.cache
def build_sassy(width: str, cache: Path) -> Path:
    """Returns the folder of the programs sassy and in_memory_sassy."""
    if not shutil.which("cargo"):
        raise BenchError("Sassy needs a newer Rust than Debian's. Install one with rustup.")
    root = cache / f"sassy-{VERSION}-{width}"
    flags = "-C target-cpu=native"
    if width == NARROW and platform.machine() == "x86_64":
        flags += " -C target-feature=-avx512f"
    environment = os.environ | {"RUSTFLAGS": flags, "CARGO_TARGET_DIR": str(root / "target")}
    install = ["cargo", "install", "--profile", "dist", "--root", str(root)]
    if width == WIDE:
        install += ["--features", "avx512"]

    if not (root / "bin/sassy").exists():
        say(f"building Sassy {VERSION} ({width}), which takes a few minutes")
        run([*install, "sassy", "--version", VERSION], env=environment)

    driver = root / "bin/in_memory_sassy"
    edited = max(path.stat().st_mtime for path in DRIVER_SOURCE.rglob("*"))
    if not driver.exists() or driver.stat().st_mtime < edited:
        say(f"building the driver for Sassy ({width})")
        # From a copy, so that cargo writes nothing into the source tree.
        copy = shutil.copytree(DRIVER_SOURCE, root / "driver", dirs_exist_ok=True)
        run([*install, "--force", "--path", copy], env=environment)
        driver.touch()
    return root / "bin"
