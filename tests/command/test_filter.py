"""Which records 'dulse filter' keeps, and that their bytes come out as they went in."""

import gzip
import re
from pathlib import Path
from random import Random

import pytest
from command import (
    ISAS,
    WINDOW,
    Result,
    bash,
    fasta,
    fastq,
    index,
    random_dna,
    reverse_complement,
    stats_of,
    substituted,
    write,
)
from filtering import (
    ADAPTER,
    BY_ADAPTER,
    chosen,
    each_as_fastq,
    edited,
    many_reads,
    occurs,
    sift,
    text_of,
)

MANUAL = Path(__file__).resolve().parents[2] / "docs" / "filter.md"
BOM = "\ufeff"


def test_patterns_against_dynamic_programming() -> None:
    rng = Random(1)
    patterns = [ADAPTER, random_dna(14, 99)]
    reads = []
    for i in range(200):
        letters, at = random_dna(rng.randrange(40), i), rng.randrange(40)
        planted = edited(rng.choice(patterns), rng.randrange(8), rng)
        reads.append((f"r{i}", letters[:at] + planted + letters[at:]))
    hits = [any(occurs(p, letters, len(p) // 5) for p in patterns) for _, letters in reads]
    assert 20 < sum(hits) < 180
    records, hits = each_as_fastq(reads) * 40, hits * 40
    words = [write("reads", "".join(records)), "-f", write("p", "\n".join(patterns)), "-e0.2"]
    for speed in ("-t1", "-t3", "--engine=scan", "--engine=seed", *(f"--isa={i}" for i in ISAS)):
        assert sift(*words, speed, "--rest", "rest") == Result(0, chosen(records, hits), "")
        assert text_of("rest") == chosen(records, hits, False)
    assert sift(*words, "-v", "--rest", "rest").out == chosen(records, hits, False)
    assert text_of("rest") == chosen(records, hits)


def test_a_reference_against_dynamic_programming() -> None:
    rng = Random(2)
    contigs = [("one", random_dna(100, 1)), ("two", random_dna(60, 2))]
    joined = contigs[0][1] + contigs[1][1]  # a read across the joint has no hit
    reads = []
    for i in range(120):
        at = rng.randrange(len(joined) - 35)
        reads.append((f"r{i}", edited(joined[at : at + rng.randrange(20, 35)], i % 6, rng)))
    hits = [any(occurs(read, text, len(read) // 10) for _, text in contigs) for _, read in reads]
    assert 20 < sum(hits) < 100
    records, hits = each_as_fastq(reads) * 250, hits * 250
    write("reads", "".join(records))
    references = [write("ref.fa", fasta(contigs)), write("ref.fq", fastq(contigs)), index("ref.fa")]
    for reference, threads in zip(references, ["-t1", "-t3", "-t2"], strict=True):
        result = sift("--reference", reference, "-e0.1", threads, "--rest=rest", "reads")
        assert result == Result(0, chosen(records, hits), "")
        assert text_of("rest") == chosen(records, hits, False)
    piped = sift("--reference=-", "-e0.1", "reads", stdin=fasta(contigs).encode())
    assert piped.out == chosen(records, hits)


@pytest.mark.parametrize(
    ("option", "kept"),
    [
        ("--strand=both", "inside reversed gapped alone"),
        ("--strand=forward", "inside gapped alone"),
        ("--mismatches", "inside reversed alone"),
        ("--global", "alone"),
    ],
)
def test_narrower_questions(option: str, kept: str) -> None:
    reads = [
        ("inside", f"TT{ADAPTER}TT"),
        ("reversed", f"TT{reverse_complement(ADAPTER)}TT"),
        ("gapped", f"TT{ADAPTER[:9]}{ADAPTER[10:]}TT"),
        ("alone", substituted(ADAPTER, 5)),
    ]
    result = sift("-p", ADAPTER, "-k1", option, write("reads", fasta(reads)))
    assert result.out == fasta([read for read in reads if read[0] in kept.split()])


def test_short_reads_have_no_hit_and_one_warning() -> None:
    write("ref", f">ref\n{ADAPTER}\n")
    long, short = ">long\nAGA\n", ">short\nAG\n>empty\n"
    result = sift("--reference=ref", "-k2", "--rest=rest", write("reads", (long + short) * 20000))
    assert (result.status, result.out, text_of("rest")) == (0, long * 20000, short * 20000)
    assert re.fullmatch(r"dulse: warning: reads: line 3: 40000 reads .* no hit\n", result.err)


def test_letters_that_are_no_iupac_code() -> None:
    words = ["--reference", write("ref", f">ref\n{ADAPTER}\n>protein\nMKELF\n"), "-k0"]
    assert sift(*words, stdin=b">a\nAGA.CGG.\n>b\nTTT.TTT\n").out == ">a\nAGA.CGG.\n"
    proteins = b">a\nMK\n>b\nKELF\n"
    sift(*words, stdin=proteins).assert_error("line 3: record 'b': letter 2, 'E'", "--alphabet")
    assert sift(*words, "--alphabet=text", stdin=proteins).out == proteins.decode()


def test_an_empty_reference_draws_a_warning() -> None:
    result = sift("--reference", write("ref", ""), "-k0", "-v", stdin=b">a\nACGT\n")
    assert (result.status, result.out) == (0, ">a\nACGT\n")
    assert "ref: there are no records" in result.err


# A record of each layout, with a place for its letters and one for its qualities.
LAYOUTS = {
    "wrapped": ">a > b\tc\nAC\n{0}\ngg tt\n",
    "crlf": ">a\r\n{0}\r\n\r\n",
    "cr": ">a\r{0}\r",
    "comments": ">a\n;note\n{0}\n\n# more\n",
    "indented": "  >a\n{0}\n",
    "nameless": ">\n{0}\n",
    "fastq crlf": "@a b\r\n{0}\r\n+a b\r\n{1}\r\n",
    "fastq wrapped": "@a\nA\n{0}\n+\n@\n{1}\n",
    "fastq spaced": " @a\n{0}\n+\n{1}\n\n;note\n \n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_records_keep_their_bytes(layout: str) -> None:
    rng = Random(3)
    sequences = rng.choices([ADAPTER, "", "acgt", "T" * 77, "T" + ADAPTER.lower()], k=15000)
    records = [LAYOUTS[layout].format(letters, "@" * len(letters)) for letters in sequences]
    hits = [ADAPTER in letters.upper() for letters in sequences]
    result = sift(*BY_ADAPTER, "-t2", "--rest=rest", write("reads", "".join(records)))
    assert result == Result(0, chosen(records, hits), "")
    assert text_of("rest") == chosen(records, hits, False)


def test_records_larger_than_a_batch() -> None:
    filler = random_dna(4 * WINDOW)
    reads = [("a", filler + ADAPTER), ("b", filler), ("c", ADAPTER)]
    for layout in (fasta, fastq):
        result = sift(*BY_ADAPTER, "--rest=rest", stdin=layout(reads).encode())
        assert (result.out, text_of("rest")) == (layout(reads[::2]), layout(reads[1:2]))


@pytest.mark.parametrize(
    ("contents", "written"),
    [
        ([">a\nAC", "", ">b", ";only a note\n", ">c\nG"], ">a\nAC\n>b\n>c\nG\n"),
        (["@a\nA\n+\nI", "@b\n\n+\n", "@c\n\n+"], "@a\nA\n+\nI\n@b\n\n+\n\n@c\n\n+\n\n"),
        (["\n;top\n>a\nA\n", "#top\n>b\nC\n"], "\n;top\n>a\nA\n#top\n>b\nC\n"),
        (["#top\n@a\nA\n+\nI\n", "#top\n@b\nC\n+\nI\n"], "#top\n@a\nA\n+\nI\n@b\nC\n+\nI\n"),
        ([f"{BOM}>a\nA\n{BOM}>b\nC\n", f"{BOM}>c\nG\n"], f">a\nA\n{BOM}>b\nC\n>c\nG\n"),
        (
            [">é\r\nA\r\n".encode("utf-16"), gzip.compress(b">b\nC\n", mtime=0)],
            ">é\r\nA\r\n>b\nC\n",
        ),
        ([""], ""),
    ],
)
def test_the_edges_of_files(contents: list[str | bytes], written: str) -> None:
    paths = [write(f"reads{i}", content) for i, content in enumerate(contents)]
    warning = "" if written else "dulse: warning: no read was read, as the input has no records\n"
    assert sift(*BY_ADAPTER, "-v", *paths) == Result(0, written, warning)
    assert sift(*BY_ADAPTER, "-v", stdin=written.encode()) == Result(0, written, warning)


def test_fasta_and_fastq_do_not_mix() -> None:
    result = sift(*BY_ADAPTER, write("one", ">a\nA\n"), write("two", "@b\nA\n+\nI\n"))
    result.assert_error("two: line 1: this is FASTQ, after a file of FASTA")


def test_stats() -> None:
    records, hits = many_reads(5000)
    write("reads", "".join(records))
    stats = stats_of(sift(*BY_ADAPTER, "-v", "-t1", "--stats", "reads"))
    assert (stats["records"], stats["rows"], stats["kept"]) == (5000, sum(hits), 5000 - sum(hits))
    assert (stats["patterns"], sum(stats["engines"].values()), stats["threads"]) == (1, 1, 1)
    assert stats["text_letters"] == sum(len(record.split("\n")[1]) for record in records)

    write("ref", f">ref\n{ADAPTER}\n")
    reads = b">a\nAGATCGG\n>b\nTTTTTTT\n" * 20000
    stats = stats_of(sift("--reference=ref", "-k0", "--stats", stdin=reads))
    assert (stats["patterns"], stats["text_letters"], stats["rows"]) == (40000, 20, 20000)
    assert stats_of(sift(*BY_ADAPTER, "--stats"))["isa"] in ISAS


def test_the_recipes_of_the_manual() -> None:
    host, other = random_dna(3000, 1), random_dna(80, 2)
    forward, reverse = "GTGCCAGCAGCCGCGGTAA" + other, "GGACTACAAGGGTATCTAAT" + other
    firsts = [("adapter", other + ADAPTER), ("amplicon", forward), ("host", forward)]
    seconds = [("adapter", other), ("amplicon", reverse), ("host", substituted(host[99:199], 7))]
    inputs = {"reads.fq": firsts, "reads_1.fq": firsts, "reads_2.fq": seconds}
    for name, records in inputs.items():
        write(f"{name}.gz", gzip.compress(fastq(records).encode()))
    write("host.fa.gz", gzip.compress(fasta([("chr", host)]).encode()))

    for script in re.findall(r"^```sh\n(.*?)^```$", MANUAL.read_text(), re.MULTILINE | re.DOTALL):
        assert bash("set -e; " + script) == Result(0, "", "")
    outputs = {
        "clean": firsts[1:],
        "adapters": firsts[:1],
        "amplicons_1": firsts[1:2],
        "amplicons_2": seconds[1:2],
        "microbes_1": firsts[:2],
        "microbes_2": seconds[:2],
    }
    for name, records in outputs.items():
        assert gzip.decompress(Path(f"{name}.fq.gz").read_bytes()).decode() == fastq(records)
