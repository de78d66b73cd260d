"""More patterns than one batch holds."""

from functools import cache
from pathlib import Path

import pytest
from command import (
    HITS_HEADER,
    ISAS,
    Records,
    fasta,
    files,
    index,
    random_dna,
    reverse_complement,
    search,
    stats_of,
    substituted,
    write,
)

BATCH_WEIGHT = 4 * 2**20  # see docs/limits.md
LENGTH = 96
PER_BATCH = BATCH_WEIGHT // (LENGTH + 32)
COUNT = 2 * PER_BATCH + 1000
GENOME = random_dna(50_000)
TEXT = fasta([("g", GENOME)])
ABSENT = random_dna(LENGTH, 2)


@cache
def reads_and_rows() -> tuple[Records, list[list[str]]]:
    """Reads from all over the genome and both strands. Every third is absent from it."""
    reads, rows = [], []
    for i in range(COUNT):
        start = i * 7919 % (len(GENOME) - LENGTH)
        read, cost, cigar = GENOME[start : start + LENGTH], "0", "96="
        if i % 3 == 1:
            read, cost, cigar = substituted(read, 40), "1", "40=1X55="
        if i % 3 == 2:
            read = ABSENT
        else:
            rows.append([str(i), "g", "+-"[i % 2], str(start), str(start + LENGTH), cost, cigar])
        reads.append((str(i), reverse_complement(read) if i % 2 else read))
    return reads, rows


@cache
def reads(count: int = COUNT) -> str:
    return "".join(f">{name}\n{letters}\n" for name, letters in reads_and_rows()[0][:count])


def rows_of(count: int = COUNT, per_batch: int = PER_BATCH) -> list[list[str]]:
    """The rows of the first reads, in order of batch, start and pattern."""
    rows = [row for row in reads_and_rows()[1] if int(row[0]) < count]
    return sorted(rows, key=lambda row: (int(row[0]) // per_batch, int(row[3])))


@pytest.mark.parametrize("source", ["files", "piped patterns", "piped text", "index"])
def test_rows_come_batch_by_batch_under_one_header(source: str) -> None:
    write("reads", reads())
    write("text", TEXT)
    patterns, text, stdin = {
        "files": ("reads", "text", ""),
        "piped patterns": ("-", "text", reads()),
        "piped text": ("reads", "-", TEXT),
        "index": ("reads", index("text"), ""),
    }[source]
    result = search("-f", patterns, "-k1", "--stats", text, stdin=stdin.encode())
    assert result.out.startswith(HITS_HEADER)
    assert result.rows() == rows_of()
    stats = stats_of(result)
    assert (stats["patterns"], sum(stats["engines"].values())) == (COUNT, COUNT)
    assert (stats["rows"], stats["text_letters"]) == (len(rows_of()), len(GENOME))


@pytest.mark.parametrize("count", [PER_BATCH - 1, PER_BATCH, PER_BATCH + 1])
def test_patterns_that_end_at_the_edge_of_a_batch(count: int) -> None:
    result = search("-f", write("reads", reads(count)), "-k1", stdin=TEXT.encode())
    assert (result.rows(), result.err) == (rows_of(count), "")


def test_counts_keep_the_order_of_the_patterns() -> None:
    words = ("-f", write("reads", reads()), "-p", GENOME[:50], "-k1", "--count")
    result = search(*words, stdin=(TEXT * 2).encode())
    counts = [[str(i), "0" if i % 3 == 2 else "2"] for i in range(COUNT)]
    assert result.out.startswith("pattern\tcount\n")
    assert result.rows() == [*counts, [GENOME[:50], "2"]]


def test_best_spans_the_texts_in_every_batch() -> None:
    worse = substituted(GENOME, *range(0, len(GENOME), LENGTH))
    exact = [read for i, read in enumerate(reads_and_rows()[0]) if i % 3 != 1]
    write("reads", fasta(exact, LENGTH))
    result = search("-freads", "-k1", "--report=best", stdin=(f">w\n{worse}\n" + TEXT).encode())
    assert len(exact) > PER_BATCH
    assert sorted(result.rows()) == sorted(row for row in rows_of() if row[5] == "0")


def test_the_bytes_do_not_depend_on_threads_or_instruction_set() -> None:
    words = ("-f", write("reads", reads()), "-k1", write("text", TEXT))
    expected = HITS_HEADER + "".join("\t".join(row) + "\n" for row in rows_of())
    for isa in ISAS:
        for threads in ("1", "3"):
            result = search(*words, "--isa", isa, "-t", threads)
            assert result.out.splitlines() == expected.splitlines()


def test_one_warning_counts_the_skipped_patterns_of_all_batches() -> None:
    write("reads", ">short\nA\n" + reads() + ">empty\n")
    result = search("-freads", "-f", write("more", ">short\nC\n"), "-k1", stdin=TEXT.encode())
    assert result.rows() == rows_of()
    [warning] = result.err.splitlines()
    assert warning.startswith("dulse: warning: reads")
    assert "line 1: skipped 3 patterns" in warning


def test_a_bad_pattern_in_a_late_batch_leaves_the_old_output() -> None:
    write("reads", reads() + ">late\nACGTXACGT\n")
    result = search("-freads", "-k1", "-o", write("out", "old"), stdin=TEXT.encode())
    result.assert_error("reads", f"line {2 * COUNT + 1}", "pattern 'late': letter 5, 'X'")
    assert Path("out").read_text() == "old"
    assert files() == {"reads", "out"}


def test_a_bad_text_is_noticed_while_it_is_being_held() -> None:
    result = search("-f", write("reads", reads()), "-k1", stdin=b"@t\nACGT\n+\nII")
    result.assert_error("standard input", "line ")
    assert result.out == ""


def test_patterns_that_end_first_make_one_batch_and_the_text_streams_on() -> None:
    """After a batch of patterns, dulse holds eight times its weight of the text, rounded up by
    at most 256 KiB, and so stops among the copies of the genome. Then the patterns end."""
    count, gap = PER_BATCH + 1000, 8 * BATCH_WEIGHT - len(GENOME) // 2
    copies = 7
    text = f">first\n{ABSENT[::-1]}\n>g\n{'N' * gap}{GENOME * copies}\n>last\n{GENOME}\n"
    result = search("-f", write("reads", reads(count)), "-k1", "--stats", stdin=text.encode())
    places = [("g", gap + i * len(GENOME)) for i in range(copies)] + [("last", 0)]
    rows = rows_of(count, per_batch=count)
    assert result.rows() == [
        [read, name, strand, str(int(start) + offset), str(int(end) + offset), *rest]
        for name, offset in places
        for read, _, strand, start, end, *rest in rows
    ]
    assert stats_of(result)["text_letters"] == LENGTH + gap + (copies + 1) * len(GENOME)


def test_a_text_that_ends_in_the_second_round_doubles_the_batches() -> None:
    text = f">gap\n{'N' * 9 * BATCH_WEIGHT}\n{TEXT}"
    result = search("-f", write("reads", reads()), "-k1", stdin=text.encode())
    assert result.rows() == rows_of(per_batch=2 * PER_BATCH)
