"""--shard: the parts are balanced, and together they give the whole job's output."""

import gzip
from collections import Counter
from pathlib import Path
from random import Random

import pytest
from command import (
    ISAS,
    Result,
    bash,
    fasta,
    fastq,
    index,
    random_dna,
    run,
    search,
    stats_of,
    substituted,
    write,
)


def shards(count: int, *words: str) -> list[Result]:
    """As on a cluster of unlike nodes."""
    return [
        run(*words, f"--shard={i + 1}/{count}", "--stats", f"-t{1 + i % 2}", "--isa", isa)
        for i, isa in zip(range(count), ISAS * count, strict=False)
    ]


def lines(*results: Result) -> Counter[str]:
    """Without headers, and with each range as its starts."""
    found: Counter[str] = Counter()
    for result in results:
        assert result.status == 0, result.err
        if result.out.startswith("pattern\ttext\tstrand\tfirst"):
            for *where, first, step, count in result.rows():
                found.update(f"{where} {int(first) + i * int(step)}" for i in range(int(count)))
        else:
            rows = result.out.splitlines()
            found.update(row for row in rows if row and not row.startswith(("pattern\t", "@")))
    return found


def assert_divides(count: int, *words: str) -> list[Result]:
    parts, whole = shards(count, "search", *words), lines(search(*words))
    assert whole
    assert lines(*parts) == whole
    return parts


def assert_even(amounts: list[int]) -> None:
    assert 0 < max(amounts) <= 1.1 * min(amounts)


def write_crowded_job() -> None:
    """Every cut falls among hits."""
    rng = Random(3)
    texts = ["".join(rng.choices("AAC", k=n)) for n in (900, 0, 8, 7, 40, 1500, 8)]
    write("text", fasta([(f"t{i}", text) for i, text in enumerate(texts)]))
    patterns = ["AACAACAA", "ACAAAAC", "A", "TTGTTTGT", "CCCCCCCCCCCC", "GGGATCGGG", texts[2]]
    write("patterns", fasta([(f"p{i}", pattern) for i, pattern in enumerate(patterns)]))


@pytest.mark.parametrize(
    "options",
    [
        *(f"--report={name}" for name in ("hits", "all", "ranges", "best", "best-per-text")),
        *(f"--format={name}" for name in ("bed", "paf", "sam", "pretty")),
        "--count",
        "--mismatches",
        "--global",
        "--pairs",
        "--pairs --count --report=best-per-text",
        "--pairs --format=sam",
    ],
)
def test_the_parts_give_the_whole(options: str) -> None:
    write_crowded_job()
    for count in 1, 2, 9:
        assert_divides(count, "-fpatterns", "-k2", *options.split(), "text")


@pytest.mark.parametrize("report", ["hits", "ranges", "best-per-text"])
@pytest.mark.parametrize("count", [2, 8])
def test_stored_files(report: str, count: int) -> None:
    write_crowded_job()
    index("text")
    assert run("compress", "-o", "archive", "text").status == 0
    assert run("compress", "-o", "packed", "patterns").status == 0
    for texts in ["index"], ["archive"], ["archive", "text", "index"]:
        assert_divides(count, "-fpacked", "-pCAAC", "-k1", "--report", report, *texts)


@pytest.mark.parametrize(("ending", "start"), [("C", 19_992), ("G", 2)])
def test_a_valley_wider_than_a_part(ending: str, start: int) -> None:
    """Whether its first start is a hit shows only at its far end, in another part."""
    write("text", fasta([("t", "GG" + "A" * 19_998 + ending + "GGGGG")]))
    parts = assert_divides(5, "-pAAAAAAAAC", "-k1", "--strand=forward", "text")
    assert [row[3] for part in parts for row in part.rows()] == [str(start)]


def test_one_huge_record_is_divided_evenly() -> None:
    write("text", fasta([("t", random_dna(100_000) * 30)]))
    parts = assert_divides(4, "-pGATTACAG", "-k1", "text")
    assert_even([stats_of(part)["text_letters"] for part in parts])
    assert [stats_of(part)["rows"] for part in parts] == [len(part.rows()) for part in parts]


def test_long_texts_that_stay_whole_are_dealt_in_turn() -> None:
    block = random_dna(90_000)
    write("text", "".join(f">t{i}\n{block * 100}\n" for i in range(3)))
    parts = assert_divides(3, "-p", block[:30], "-k1", "--report=best-per-text", "text")
    assert [len(part.rows()) for part in parts] == [100] * 3


def test_the_division_does_not_depend_on_how_the_texts_arrive() -> None:
    block = random_dna(50_000)
    text = "".join(f">t{i}\n{block}\n" for i in range(200)).encode()
    write("text", text)
    words = ["-p", block[:20], "-k1"]
    first = search(*words, "--shard=1/2", "text")
    second = search(*words, "--shard=2/2", stdin=gzip.compress(text, 0))
    assert lines(first, second) == lines(search(*words, "text"))


@pytest.mark.parametrize("report", ["hits", "best"])
def test_one_huge_pattern_file_is_divided_evenly(report: str) -> None:
    genome = random_dna(40_000)
    write("text", fasta([("t", genome), ("near", substituted(genome, *range(0, 40_000, 70)))]))
    write("reads", "".join(f">r{i}\n{genome[i : i + 100]}\n" for i in range(36_000)))
    parts = assert_divides(3, "-freads", "-k1", "--report", report, "text")
    assert [stats_of(part)["patterns"] for part in parts] == [12_000] * 3


@pytest.mark.parametrize("layout", ["single", "paired", "interleaved"])
@pytest.mark.parametrize("against", ["-pGATTAC", "--reference=genome"])
def test_filter(layout: str, against: str) -> None:
    genome = random_dna(9000)
    write("genome", fasta([("g", genome)]))
    reads = [
        (f"r{i // 2}/{i % 2 + 1}", random_dna(60, i) if i % 3 else genome[i : i + 60])
        for i in range(8000)
    ]
    files = {"single": [reads[:501], reads[501:]], "paired": [reads[::2], reads[1::2]]}
    inputs = [write(f"in{i}", fastq(part)) for i, part in enumerate(files.get(layout, [reads]))]
    words = ["filter", against, "-k1", *inputs, *([] if layout == "single" else [f"--{layout}"])]

    def fragments(*results: Result) -> Counter[str]:
        assert [result.status for result in results] == [0] * len(results)
        rows = "".join(result.out for result in results).splitlines()
        size = 4 if layout == "single" else 8
        return Counter("\n".join(rows[i : i + size]) for i in range(0, len(rows), size))

    parts, whole = shards(3, *words), fragments(run(*words))
    assert 100 < len(whole) < (8000 if layout == "single" else 4000)
    assert fragments(*parts) == whole
    assert_even([stats_of(part)["records"] for part in parts])


def test_filter_keeps_the_bytes_of_untidy_records() -> None:
    records = [";about\n>a\r\nAC\r\n\r\n", "  >b x\nACGT\nAC\n;note\n", " >c\n", ">d\nAC\n"]
    write("reads", "".join(records))
    for i, record in enumerate(records):
        done = run("filter", "-v", "-pGGG", "-k0", f"--shard={i + 1}/4", "-oout", "reads")
        assert (done.status, Path("out").read_bytes().decode()) == (0, record)


def test_mates_from_one_program_stay_in_step() -> None:
    write("both", fastq([(f"r{i // 2}", "ACGT" * 100) for i in range(4000)]))
    result = bash(
        'mkfifo a b; awk \'{ print > (int((NR - 1) / 4) % 2 ? "b" : "a") }\' both &'
        "dulse filter -pACGT -k0 --paired --shard 1000/1000 a b"
    )
    assert result.out.splitlines()[::4] == ["@r999 a note"] * 2 + ["@r1999 a note"] * 2


@pytest.mark.parametrize("counts", [(4, 5), (5, 4)])
def test_some_part_notices_unequal_files(counts: tuple[int, int]) -> None:
    for name, count in zip("ab", counts, strict=True):
        write(name, fastq([(f"r{i}", "ACGT") for i in range(count)]))
    for words in "filter -pACG -k0 --paired a b", "search --pairs -k0 -fa b":
        assert 2 in [part.status for part in shards(3, *words.split())]


@pytest.mark.parametrize("value", ["0/2", "3/2", "1", "1/", "/2", "1/2/3", "-1/2", "1/4294967296"])
def test_wrong_values(value: str) -> None:
    search("-pACGT", "-k0", f"--shard={value}").assert_error("I/N with I from 1 to N")


def test_a_job_that_cannot_be_divided_is_refused() -> None:
    result = search("-pACGT", "-k0", "--shard=1/2", "--count", "--report=best-per-text")
    result.assert_error("--shard cannot divide")
