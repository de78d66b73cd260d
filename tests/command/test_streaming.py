"""Neither a huge record nor a flood of rows takes memory."""

import os
import re
import subprocess
from collections.abc import Iterable
from pathlib import Path
from threading import Thread
from typing import IO

import pytest
from command import DULSE, HITS_HEADER, random_dna, wrap

pytestmark = pytest.mark.skipif(
    "DULSE_SANITIZED" in os.environ or not Path("/proc/self/status").exists(),
    reason="sanitizers add memory and time of their own, and the peak is read from /proc",
)
LIMIT_KB = 64_000


def start(*words: str) -> subprocess.Popen[bytes]:
    command = [DULSE, "search", "-t2", *words]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def peak_kb(child: subprocess.Popen[bytes]) -> int:
    """Of a running child. Its rusage would include this process's memory at the fork."""
    return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{child.pid}/status").read_text())[0])


def feed(pipe: IO[bytes], blocks: Iterable[bytes]) -> None:
    with pipe:
        pipe.writelines(blocks)


@pytest.mark.parametrize("kind", ["fasta", "fastq"])
def test_a_record_of_more_than_four_billion_letters(kind: str) -> None:
    patterns = [random_dna(30, seed) for seed in (2, 3, 4)]
    filler = random_dna(2**20)
    block = (wrap(filler, 64) if kind == "fasta" else filler).encode()
    with start("-k2", *(f"-p{pattern}" for pattern in patterns)) as child:
        child.stdin.write(b">big\n" if kind == "fasta" else b"@big\n")
        child.stdin.write(patterns[0].encode())
        child.stdin.writelines([block] * 4096)
        child.stdin.write(f"{patterns[1]}NNNNN{patterns[2]}\n".encode())
        if kind == "fastq":
            child.stdin.writelines([b"+\n", *[b"I" * 2**20] * 4096, b"I" * 95])
        peak = peak_kb(child)
        out, _ = child.communicate()
    starts = (0, 2**32 + 30, 2**32 + 65)
    rows = [f"{p}\tbig\t+\t{v}\t{v + 30}\t0\t30=\n" for p, v in zip(patterns, starts, strict=True)]
    assert (child.returncode, out.decode()) == (0, HITS_HEADER + "".join(rows))
    assert peak < LIMIT_KB


def digits_below(limit: int) -> int:
    """The number of digits in all of 0 .. limit - 1."""
    return limit + sum(max(0, limit - 10**power) for power in range(1, 20))


def test_a_hundred_million_rows() -> None:
    count = 10**8
    with start("-pA", "-k0") as child:
        Thread(target=feed, args=(child.stdin, [b">t\n", *[b"A" * 10**6] * 100])).start()
        assert child.stdout.readline().decode() == HITS_HEADER
        rows = size = peak = 0
        while block := child.stdout.read(2**20) + child.stdout.readline():
            assert block.startswith(b"A\tt\t+\t%d\t%d\t0\t1=\n" % (rows, rows + 1))
            rows += block.count(b"\n")
            size += len(block)
            if rows < count - 10**5:
                peak = peak_kb(child)
    assert (child.returncode, rows) == (0, count)
    numbers = digits_below(count) + digits_below(count + 1) - 1
    assert size == count * len("A\tt\t+\t\t\t0\t1=\n") + numbers
    assert 0 < peak < LIMIT_KB
