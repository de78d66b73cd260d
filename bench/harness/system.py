"""Running programs and fetching Debian packages."""

import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO

Command = Sequence[str | Path]


class BenchError(Exception):
    """A failure whose message says all that the user needs."""


def say(message: str) -> None:
    print(f"bench: {message}", file=sys.stderr, flush=True)


def spell(command: Command) -> str:
    return shlex.join(map(str, command))


def run(
    command: Command,
    *,
    stdout: IO[bytes] | int = subprocess.DEVNULL,
    cwd: Path | None = None,
    env: Mapping[str, str] | None = None,
) -> None:
    """Runs a command, whose messages are shown only if it fails."""
    try:
        done = subprocess.run(
            command, stdout=stdout, stderr=subprocess.PIPE, cwd=cwd, env=env, check=False
        )
    except OSError as error:
        raise BenchError(f"cannot run {command[0]}: {error.strerror}") from error
    if done.returncode != 0:
        messages = done.stderr.decode(errors="replace").strip()[-2000:]
        raise BenchError(f"status {done.returncode} from {spell(command)}\n{messages}")


def results_folder(build: Path) -> Path:
    folder = build / "bench-results"
    folder.mkdir(exist_ok=True)
    return folder


def unpacked_package(name: str, cache: Path) -> Path:
    """The folder that holds a Debian package's files. Nothing is installed."""
    folder = cache / "packages" / name
    if folder.exists():
        return folder
    say(f"fetching the Debian package {name}")
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as temporary:
        scratch = Path(temporary)
        try:
            run(["apt-get", "download", name], cwd=scratch)
        except BenchError as error:
            cure = f"Run apt-get update, or unpack the package into {folder} yourself."
            raise BenchError(f"{error}\n{cure}") from error
        run(["dpkg", "-x", next(scratch.glob("*.deb")), scratch / "files"])
        (scratch / "files").rename(folder)
    return folder


def installed_crate(name: str, version: str, cache: Path) -> Path:
    """The folder that holds a crate's programs, built for this CPU."""
    root = cache / f"{name}-{version}"
    if not (root / "bin").exists():
        say(f"building {name} {version}, which takes a few minutes")
        environment = os.environ | {"RUSTFLAGS": "-C target-cpu=native"}
        run(["cargo", "install", "--root", root, name, "--version", version], env=environment)
    return root / "bin"
