"""Neither a huge record nor a flood of rows or patterns takes memory."""

import os
import subprocess
from collections.abc import Iterable
from pathlib import Path
from threading import Thread
from typing import IO

import pytest
from command import DULSE, HITS_HEADER, fasta, peak_kb, random_dna, wrap, write

pytestmark = pytest.mark.skipif(
    "DULSE_SANITIZED" in os.environ or not Path("/proc/self/status").exists(),
    reason="sanitizers add memory and time of their own, and the peak is read from /proc",
)
LIMIT_KB = 64_000


def start(*words: str) -> subprocess.Popen[bytes]:
    command = [DULSE, "search", "-t2", *words]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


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


def peak_for_reads(genome: str, blocks: int) -> int:
    """Pipes blocks of 10,000 reads, of which the first 100 come from the genome."""
    others = random_dna(10**6, 2)
    reads = [(genome if i < 100 else others)[100 * i : 100 * i + 100] for i in range(10_000)]
    block = "".join(f">{i}\n{read}\n" for i, read in enumerate(reads)).encode()
    with start("-f-", "-k2", "-o", "rows", write("genome", fasta([("g", genome)]))) as child:
        child.stdin.writelines([block] * blocks)
        peak = peak_kb(child)
        child.communicate()
    assert child.returncode == 0
    rows = [f"{i}\tg\t+\t{100 * i}\t{100 * i + 100}\t0\t100=" for i in range(100)]
    assert sorted(Path("rows").read_text().splitlines()[1:]) == sorted(rows * blocks)
    return peak


def test_three_million_reads_take_the_memory_of_half_a_million() -> None:
    genome = random_dna(10**6)
    # Fewer would end before each thread has reused the memory of a full batch.
    few, many = peak_for_reads(genome, 50), peak_for_reads(genome, 300)
    # Tables lie on huge pages, so the peak moves in steps of 2 MB. The further reads are 250 MB.
    assert many < min(few + 10_000, LIMIT_KB)


@pytest.mark.parametrize("form", ["bed", "paf", "pretty"])
def test_formats_do_not_hold_two_million_texts(form: str) -> None:
    pattern = random_dna(30, 2)
    block = (f">r\n{random_dna(100)}\n" * 9_999 + f">hit\n{pattern}\n").encode()
    with start("-p", pattern, "-k2", "--format", form, "-o", "rows") as child:
        child.stdin.writelines([block] * 200)
        peak = peak_kb(child)
        child.communicate()
    assert (child.returncode, Path("rows").read_text().count("hit")) == (0, 200)
    assert peak < LIMIT_KB


def test_a_million_pairs_stream() -> None:
    block = (f">r\n{random_dna(100)}\n" * 10_000).encode()
    os.mkfifo("texts")
    with start("--pairs", "--global", "-k2", "--count", "-f-", "-o", "rows", "texts") as child:
        Thread(target=Path("texts").write_bytes, args=(block * 100,), daemon=True).start()
        child.stdin.writelines([block] * 100)
        peak = peak_kb(child)
        child.communicate()
    assert Path("rows").read_text() == "pattern\tcount\n" + "r\t1\n" * 10**6
    assert peak < LIMIT_KB
