"""Batches that are searched side by side give what they would give one after another."""

import gzip
from pathlib import Path

import pytest
from command import bash, fasta, files, random_dna, run, search, stats_of, write

GENOME = random_dna(3000)
BATCHES = 9
FILLER = random_dna(4099, 2) * 1024  # fills a batch, and is in no text


def patterns(*extra: tuple[int, str], count: int = BATCHES) -> str:
    """Each batch has a piece of the genome, and any extra pattern with its number."""
    records = []
    for batch in range(count):
        records.append((f"p{batch}", GENOME[2000 - 100 * batch :][:40]))
        records += [(f"x{batch}", letters) for number, letters in extra if number == batch]
        records.append((f"filler{batch}", FILLER))
    return write("patterns", "".join(f">{name}\n{letters}\n" for name, letters in records))


def test_rows_keep_the_order_of_their_batches() -> None:
    result = search("-f", patterns(), "-k0", "-t4", "--stats", write("text", f">g\n{GENOME}\n"))
    assert [(row[0], int(row[3])) for row in result.rows()] == [
        (f"p{batch}", 2000 - 100 * batch) for batch in range(BATCHES)
    ]
    stats = stats_of(result)
    assert (stats["rows"], stats["patterns"]) == (BATCHES, 2 * BATCHES)
    serial = stats["serial_seconds"]
    assert serial["reading"] > 0 and sum(serial.values()) < 2 * stats["wall_seconds"]


def test_a_batch_with_more_rows_than_can_be_held_back() -> None:
    name, run_length = "t" * 200, 100_000
    text = write("text", fasta([("g", GENOME), (name, "A" * run_length)]))
    words = ("-f", patterns((1, "A" * 30), count=4), "-k0", text)
    for threads in "1", "3":
        assert search(*words, "-t", threads, "-o", f"{threads}.gz").status == 0
    assert Path("1.gz").read_bytes() == Path("3.gz").read_bytes()
    names = [row.split(b"\t")[0] for row in gzip.decompress(Path("3.gz").read_bytes()).splitlines()]
    assert names == [b"pattern", b"p0", b"p1", *[b"x1"] * (run_length - 29), b"p2", b"p3"]


def test_the_earliest_failure_is_the_one_reported() -> None:
    """The ambiguous pattern is refused only once its batch is sealed, when later ones are read."""
    words = ("-f", patterns((3, "ACGTNACGT"), (4, "ACGT?ACGT"), count=6), "-k0", "--engine=lv")
    result = search(*words, "-t4", write("text", fasta([("g", GENOME)])))
    assert result.status == 3 and "x3" in result.err and "x4" not in result.err
    assert [line.split("\t")[0] for line in result.out.splitlines()[1:]] == ["p0", "p1", "p2"]


@pytest.mark.parametrize("output", ["/dev/full", "out"])
def test_a_failed_write_stops_every_worker(output: str) -> None:
    write("text", fasta([("g", GENOME + "A" * 9000)]))
    patterns((2, "A" * 30), count=4)
    # ThreadSanitizer would break the limit too, if it had a folder for its temporary file.
    result = bash(f"ulimit -f 20; TMPDIR=none dulse search -fpatterns -k0 -t3 -o {output} text")
    result.assert_error(f"{output}: cannot write")
    assert files() == {"patterns", "text"}


def test_batches_borrow_from_an_archive_that_a_later_one_closes() -> None:
    records = [(f"p{i}", GENOME[i : i + 1000] * 2100) for i in range(7)]
    assert run("compress", "-o", "archive", write("patterns", fasta(records, 10**7))).status == 0
    result = search("-farchive", "-pACGTACGTACGTACGT", "-k0", "-t3", "--count", "archive")
    assert result.rows() == [*([name, "1"] for name, _ in records), ["ACGTACGTACGTACGT", "0"]]
