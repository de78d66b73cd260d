"""Reads in SAM: mapping quality, mates and read groups."""

from itertools import product
from pathlib import Path
from random import Random

import pytest
from command import (
    Records,
    bash,
    fasta,
    fastq,
    random_dna,
    reverse_complement,
    search,
    substituted,
    write,
)
from oracle import mutated

LAMBDA = str(Path(__file__).resolve().parents[2] / "examples/lambda.fa")
REPEAT = random_dna(200, 7)
TEXTS = {
    "one": random_dna(1500)
    + REPEAT
    + random_dna(300, 2)
    + substituted(REPEAT, 70)
    + random_dna(900, 3),
    "two": random_dna(700, 4) + REPEAT + random_dna(700, 5),
}
PAIRED = ("--paired", "-f1.fq", "-f2.fq")
INTERLEAVED = ("--interleaved", "-fboth.fq")


def sam(*words: str) -> list[list[str]]:
    result = search("--format=sam", *words)
    assert (result.status, result.err) == (0, "")
    return [line.split("\t") for line in result.out.splitlines() if line[0] != "@"]


def tool(script: str) -> list[list[str]]:
    result = bash("set -e -o pipefail; " + script)
    assert (result.status, result.err) == (0, "")
    return [line.split("\t") for line in result.out.splitlines()]


# ---- Mapping quality ----


@pytest.mark.parametrize("report", ["hits", "best", "all"])
def test_a_neighbouring_valley_is_no_rival(report: str) -> None:
    records = sam("-k1", "-pGTATGATGACGGACCACGACAGGCCCGCAGTT", "--report", report, LAMBDA)
    assert len(records) > 1
    assert records[0][4] == "60"


def test_nor_is_a_wide_spread_of_them() -> None:
    random, text = Random(1), random_dna(30_000)
    reads = [(f"r{i}", mutated(text[300 * i : 300 * i + 300], 60, random)) for i in range(100)]
    records = sam("-k70", "-f", write("r", fasta(reads)), write("t", fasta([("t", text)])))
    assert len(records) > 1.3 * len(reads)
    assert {r[4] for r in records if int(r[1]) < 256} == {"60"}


@pytest.mark.parametrize(
    ("words", "texts", "quality"),
    [
        (f"-k3 -p{REPEAT}", [REPEAT, substituted(REPEAT, 50)], 20),
        (f"-k3 -p{REPEAT}", [substituted(REPEAT, 9, 50), substituted(REPEAT, 9, 50)], 0),
        (f"-k3 -p{REPEAT}", [REPEAT + substituted(REPEAT, 9, 50)], 40),
        ("-k1 -pGGAATTCC", ["GGAATTCC"], 0),  # the other strand
        ("-k3 --report=all -p" + "ACG" * 8, ["ACG" * 9], 0),  # not joined by the starts between
        ("-k1 -pAAAAAAAAAC", ["AAAAAAAAAAC"], 60),
        ("-k1 --mismatches -pAAAAAAAAAC", ["AAAAAAAAAAC"], 20),
    ],
    ids=range(7),
)
def test_another_site_is_a_rival(words: str, texts: list[str], quality: int) -> None:
    write("t", fasta([(f"t{i}", text) for i, text in enumerate(texts)]))
    assert sam(*words.split(), "t")[0][4] == str(quality)


def test_mates_with_half_a_million_hits_each() -> None:
    write("t", fasta([("t", "A" * 500_000)]))
    write("r", ">r\nAAAAAAAA\n>r\nTTTTTTTT\n")
    job = "dulse search --interleaved -fr -k0 --max-length 400000 --format sam t"
    assert [r[:5] for r in tool(job + " | samtools view -F 256")] == [
        ["r", "99", "t", "1", "0"],
        ["r", "147", "t", "1", "0"],
    ]


# ---- Mates ----


def write_mates(pairs: list[tuple[str, str]], endings: tuple[str, str] = ("/1", "/2")) -> None:
    reads: Records = [
        (f"r{i}{endings[j]}", pair[j]) for i, pair in enumerate(pairs) for j in (0, 1)
    ]
    write("1.fq", fastq(reads[::2]))
    write("2.fq", fastq(reads[1::2], quality="F"))
    write("both.fq", "".join(fastq([read], quality="IF"[i % 2]) for i, read in enumerate(reads)))
    write("t.fa", fasta(list(TEXTS.items())))


def random_mates(count: int) -> list[tuple[str, str]]:
    """Proper pairs, and those too long, facing outwards, on one strand, apart or unmapped."""
    random, pairs = Random(2), []
    for _ in range(count):
        text = random.choice(list(TEXTS.values()))
        start = random.randrange(len(text) - 50)
        end = min(max(start + random.randrange(-100, 1300), 50), len(text))
        other = random.choice([text] * 8 + [TEXTS["two"] * 2, random_dna(len(text), 9)])
        mates = [text[start : start + 50], other[end - 50 : end]]
        if random.random() < 0.9:
            mates[1] = reverse_complement(mates[1])
        random.shuffle(mates)
        first, second = (mutated(mate, random.randrange(5), random) for mate in mates)
        pairs.append((first, second))
    return pairs


def is_proper(a: list[str], b: list[str], most: int) -> bool:
    """Of two rows of TSV."""
    plus, minus = (a, b) if a[2] == "+" else (b, a)
    return a[1] == b[1] and a[2] != b[2] and 0 < int(minus[4]) - int(plus[3]) <= most


@pytest.mark.parametrize("most", [1000, 300])
def test_the_primary_pair_is_the_cheapest_proper_one(most: int) -> None:
    write_mates(random_mates(600))
    words = ["-k3", "t.fa", *([] if most == 1000 else [f"--max-length={most}"])]
    records = sam(*PAIRED, *words)
    assert records == sam(*INTERLEAVED, *words)
    rows = search("-fboth.fq", "-k3", "t.fa").rows()
    assert len(rows) == sum(not int(r[1]) & 4 for r in records)
    primaries = [r for r in records if int(r[1]) < 256]
    assert {int(r[1]) for r in primaries} >= {99, 147, 83, 163, 77, 141, 73, 133, 65, 129, 97, 145}
    for i in range(600):
        hits = [[row for row in rows if row[0] == f"r{i}/{mate}"] for mate in (1, 2)]
        costs = [int(a[5]) + int(b[5]) for a, b in product(*hits) if is_proper(a, b, most)]
        pair = primaries[2 * i : 2 * i + 2]
        assert [(r[0], int(r[1]) & 195) for r in pair] == [
            (f"r{i}", flag + 2 * bool(costs)) for flag in (65, 129)
        ]
        chosen = [
            row
            for r, own in zip(pair, hits, strict=True)
            for row in own
            if (row[1], row[2] == "-", int(row[3]) + 1) == (r[2], bool(int(r[1]) & 16), int(r[3]))
        ]
        alone = sum(min(int(row[5]) for row in own) for own in hits if own)
        assert sum(int(row[5]) for row in chosen) == min(costs, default=alone)
        assert not costs or is_proper(chosen[0], chosen[1], most)


def test_a_mate_places_a_read_in_a_repeat() -> None:
    unique = TEXTS["two"][500:550]
    inside = reverse_complement(REPEAT[140:190])
    write_mates([(unique, inside), (REPEAT[:50], inside), (random_dna(50, 9), inside)])
    primaries = [r for r in sam(*PAIRED, "-k2", "t.fa") if int(r[1]) < 256]
    assert [r[4] for r in primaries] == ["60", "60", "0", "0", "0", "0"]
    assert primaries[1][1:9] == ["147", "two", "841", "60", "50=", "=", "501", "-390"]
    for most, flag in (390, "99"), (389, "97"):
        assert sam(*PAIRED, "-k2", f"--max-length={most}", "t.fa")[0][1] == flag


def test_samtools_agrees() -> None:
    pairs = random_mates(300)
    twice = (TEXTS["one"][:50], reverse_complement(TEXTS["one"][200:250]))
    write_mates([*pairs, twice, twice])
    words = [*PAIRED, "-k3", r"--read-group=@RG\tID:a b\tSM:c", "t.fa"]
    records = sam(*words)
    sam(*words, "-o", "out.sam")
    assert {r[-1] for r in records} == {"RG:Z:a b"}
    assert ["@RG", "ID:a b", "SM:c"] in tool("samtools view -H out.sam")
    fixed = tool("samtools fixmate -m out.sam fixed.bam; samtools view fixed.bam")
    assert sorted(r[:11] for r in fixed) == sorted(r[:11] for r in records)

    tool("samtools sort fixed.bam | samtools markdup - marked.bam; samtools index marked.bam")
    counts = {r[2]: r[0] for r in tool("samtools flagstat -O tsv marked.bam")}
    assert (counts["read1"], counts["read2"]) == ("302", "302")
    assert int(counts["properly paired"]) == sum(bool(int(r[1]) & 2) for r in records) > 100
    assert int(counts["duplicates"]) >= 2
    # calmd complains of each NM that it would change.
    assert len(tool("samtools calmd marked.bam t.fa | samtools view")) == len(records)


@pytest.mark.parametrize("mates", [PAIRED, INTERLEAVED])
def test_batches_and_shards_keep_mates_together(mates: tuple[str, ...]) -> None:
    pairs = random_mates(101)
    write_mates(pairs)
    once = sam(*mates, "-k3", "t.fa")
    parts = [sam(*mates, "-k3", f"--shard={i}/3", "t.fa") for i in (1, 2, 3)]
    assert parts == [[r for r in once if int(r[0][1:]) % 3 == i] for i in range(3)]
    write_mates(pairs * 600)
    assert [r[1:] for r in sam(*mates, "-k3", "-t3", "t.fa")] == [r[1:] for r in once] * 600


def test_one_program_may_feed_both_pipes() -> None:
    write_mates(random_mates(20) * 1000)
    feed = """awk '{ print > ((NR - 1) % 8 < 4 ? "a" : "b") }' both.fq"""
    piped = tool(f"mkfifo a b; {feed} & dulse search --paired -fa -fb -k3 --format sam t.fa")
    assert [r for r in piped if r[0][0] != "@"] == sam(*PAIRED, "-k3", "t.fa")


@pytest.mark.parametrize(
    ("endings", "name"),
    [(("/1", "/2"), "r0"), (("", ""), "r0"), ((".1", ".1"), "r0.1"), (("_R1", "_R2"), "r0")],
)
def test_mates_share_a_name(endings: tuple[str, str], name: str) -> None:
    write_mates([("GATTACA" * 5, "C" * 30)], endings)
    for mates in PAIRED, INTERLEAVED:
        assert [r[:2] for r in sam(*mates, "-k1", "t.fa")] == [[name, "77"], [name, "141"]]


def test_mates_must_be_in_step() -> None:
    write_mates([("GATTACA" * 5, "C" * 30)] * 2, ("/1", "x"))
    words = ["--format=sam", "-k1", "t.fa"]
    for mates in PAIRED, INTERLEAVED:
        search(*mates, *words).assert_error("'r0x' is not the mate of 'r0/1'", "--any-mate-names")
        assert [r[0] for r in sam(*mates, "--any-mate-names", *words)] == ["r0", "r0", "r1", "r1"]
    words.append("--any-mate-names")
    write("short", fastq([("r0", "ACGTACGT")]))
    for files in ("-f1.fq", "-fshort"), ("-fshort", "-f1.fq"):
        search("--paired", *files, *words).assert_error("1.fq: line 5", "short has fewer records")
    for files in ["-fshort"], ["-fshort", "-fshort"]:
        search("--interleaved", *files, *words).assert_error("'r0' has no mate", "odd number")
    write("bad", "@r0\nACGT\n+\nII\n")
    search("--paired", "-f1.fq", "-fbad", *words).assert_error("bad: line")


def test_skipped_mates_keep_their_records_and_equal_names_draw_a_warning() -> None:
    write_mates([("", TEXTS["one"][:50]), (TEXTS["one"][:50], "A")])
    result = search(*PAIRED, "--format=sam", "-k1", "t.fa")
    assert [r[1] for r in result.rows() if r[0][0] != "@"] == ["69", "137", "73", "133"]
    assert result.err.count("warning") == result.err.count("skipped 2 patterns") == 1
    twice = search(*INTERLEAVED, "-fboth.fq", "--format=sam", "-k0", "t.fa")
    assert "several patterns are named 'r0/1'" in twice.err


def test_shards_of_single_reads_keep_their_qualities() -> None:
    write_mates(random_mates(5))
    assert {r[10][0] for r in sam("-f2.fq", "-k3", "--shard=2/2", "t.fa")} == {"F"}


REFUSED = {
    "--paired -fa": "--paired takes two files",
    "--paired -fa -fa -fa": "--paired takes two files",
    "--paired --interleaved -fa -fa": "not both",
    "--interleaved -pACGT -pACGT": "not from -p",
    "--interleaved -fa --pairs": "--pairs gives each pattern its own",
    "--interleaved -fa --format=tsv": "--interleaved is for --format sam, not tsv",
    "--interleaved -fa --count": "--count",
    "--interleaved -fa --max-length=0": "a whole number from 1",
    "-fa --max-length=500": "--max-length needs mates",
    "-fa --any-mate-names": "--any-mate-names needs mates",
    r"-fa --read-group=@RG\tID:a --format=paf": "--read-group is for --format sam",
    r"-fa --read-group=@RG\tID:a --read-group=@RG\tID:b": "given twice",
    "-fa --read-group=ID:a": "must begin with @RG",
    r"-fa --read-group=@RG\tSM:a": "has no ID",
    r"-fa --read-group=@RG\tID:": "no TAG:value",
    r"-fa --read-group=@RG\tID:a\t": "no TAG:value",
    r"-fa --read-group=@RG\tID:a\tID:b": "has ID twice",
}


@pytest.mark.parametrize("words", REFUSED)
def test_what_cannot_be_served_is_refused(words: str) -> None:
    search("--format=sam", "-k0", *words.split()).assert_error(REFUSED[words])
