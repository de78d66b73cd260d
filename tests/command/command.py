"""Running the command that the environment variable DULSE names, and reading its answers."""

import fcntl
import json
import os
import re
import subprocess
import termios
import time
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any

DULSE = str(Path(os.environ["DULSE"]).resolve())
WINDOW = 128 * 1024  # STREAM_BYTES in src/io/stream/stream.h
TIMEOUT = 120
HITS_HEADER = "pattern\ttext\tstrand\tstart\tend\tcost\tcigar\n"

Records = list[tuple[str, str]]  # names and letters


@dataclass
class Result:
    status: int
    out: str
    err: str

    def rows(self) -> list[list[str]]:
        assert self.status == 0, self.err
        return [line.split("\t") for line in self.out.split("\n")[1:-1]]

    def assert_error(self, *phrases: str) -> None:
        assert self.status == 2, self.err
        for phrase in ("dulse: error: ", *phrases):
            assert phrase in self.err


def run(*words: str, stdin: bytes = b"", program: str = DULSE) -> Result:
    done = subprocess.run(
        [program, *words], input=stdin, capture_output=True, timeout=TIMEOUT, check=False
    )
    return Result(done.returncode, done.stdout.decode(), done.stderr.decode(errors="replace"))


def search(*words: str, stdin: bytes = b"", program: str = DULSE) -> Result:
    return run("search", *words, stdin=stdin, program=program)


def index(*words: str, stdin: bytes = b"", output: str = "index") -> str:
    """Builds an index and returns its path. It may warn only of gaps, or of having no text."""
    result = run("index", "-o", output, *words, stdin=stdin)
    assert (result.status, result.out) == (0, "")
    allowed = ["has alignment gaps", *([] if stdin else ["no text was read"])]
    assert all(any(words in line for words in allowed) for line in result.err.splitlines())
    return output


def bash(script: str) -> Result:
    """Runs a script in which `dulse` is the command."""
    words = ["bash", "-c", 'dulse() { "$0" "$@"; }; ' + script, DULSE]
    done = subprocess.run(words, capture_output=True, text=True, timeout=TIMEOUT, check=False)
    return Result(done.returncode, done.stdout, done.stderr)


def search_trickled(*words: str, stdin: bytes, program: str = DULSE) -> Result:
    """Pipes the input so that every read() returns a single byte."""
    reading, writing = os.pipe()
    with open("trickled.out", "wb") as out, open("trickled.err", "wb") as err:
        child = subprocess.Popen([program, "search", *words], stdin=reading, stdout=out, stderr=err)
    for byte in stdin:
        os.write(writing, bytes([byte]))
        while any(fcntl.ioctl(reading, termios.FIONREAD, bytes(4))) and child.poll() is None:
            time.sleep(0)
    os.close(writing)
    os.close(reading)
    status = child.wait(TIMEOUT)
    return Result(status, Path("trickled.out").read_text(), Path("trickled.err").read_text())


# Each base of each text gives one row, so the rows spell out what was read.
SPELL = ("-pA", "-pC", "-pG", "-pT", "-k0", "--strand=forward", "--stats")


def spelled(result: Result) -> Records:
    """The records, empty ones aside, that a search with SPELL has read."""
    records: list[tuple[str, list[str]]] = []
    for base, name, _, start, *_ in result.rows():
        if start == "0":
            records.append((name, []))
        assert (name, int(start)) == (records[-1][0], len(records[-1][1]))
        records[-1][1].append(base)
    assert stats_of(result)["text_letters"] == sum(len(bases) for _, bases in records)
    return [(name, "".join(bases)) for name, bases in records]


def stats_of(result: Result) -> dict[str, Any]:
    return dict(json.loads(result.err.splitlines()[-1]))


def write(name: str, content: str | bytes) -> str:
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def files() -> set[str]:
    return set(os.listdir())


def has_nameless_files() -> bool:
    try:
        os.close(os.open(".", os.O_WRONLY | os.O_TMPFILE))
    except OSError:
        return False
    return True


def peak_kb(child: subprocess.Popen[bytes]) -> int:
    """Of a running child. Its rusage would include this process's memory at the fork."""
    return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{child.pid}/status").read_text())[0])


def reverse_complement(letters: str) -> str:
    return letters[::-1].translate(str.maketrans("ACGT", "TGCA"))


def substituted(letters: str, *places: int) -> str:
    changed = list(letters)
    for place in places:
        changed[place] = "CGTA"["ACGT".index(letters[place])]
    return "".join(changed)


def random_dna(length: int, seed: int = 1) -> str:
    return "".join(Random(seed).choices("ACGT", k=length))


def wrap(letters: str, width: int) -> str:
    return "".join(letters[i : i + width] + "\n" for i in range(0, len(letters), width)) or "\n"


def fasta(records: Records, width: int = 60) -> str:
    return "".join(f">{name} a note\n{wrap(letters, width)}" for name, letters in records)


def fastq(records: Records, width: int = 10**9, quality: str = "I") -> str:
    return "".join(
        f"@{name} a note\n{wrap(letters, width)}+\n{wrap(quality * len(letters), width)}"
        for name, letters in records
    )


ISAS = [
    isa
    for isa in ("portable", "avx2", "avx512", "neon")
    if "not available" not in search("-pA", "-k0", "--isa", isa).err
]
