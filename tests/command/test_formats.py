"""--format bed, paf, sam and pretty, and what samtools and bedtools make of them."""

import os
import pty
import re
import subprocess
from pathlib import Path
from random import Random

import pytest
from command import (
    DULSE,
    ISAS,
    TIMEOUT,
    bash,
    fasta,
    fastq,
    index,
    random_dna,
    reverse_complement,
    search,
    stats_of,
    substituted,
    write,
)
from oracle import distances, mutated

FORMATS = ["bed", "paf", "sam", "pretty", "fasta"]
REPEAT = random_dna(300, 9)
TEXTS = {"one": random_dna(900) + REPEAT, "two": substituted(REPEAT, 90, 200) + random_dna(500, 2)}


def table(form: str, *words: str) -> list[list[str]]:
    """The rows, without the header of SAM."""
    result = search("--format", form, *words)
    assert result.status == 0, result.err
    lines = result.out.split("\n")[:-1]
    return [line.split("\t") for line in lines if form != "sam" or line[0] != "@"]


def tool(script: str) -> list[list[str]]:
    """Runs samtools or bedtools, which must have nothing to complain of."""
    result = bash("set -e -o pipefail; " + script)
    assert (result.status, result.err) == (0, "")
    return [line.split("\t") for line in result.out.splitlines()]


@pytest.fixture
def reads() -> dict[str, str]:
    """Writes reads.fq and texts.fa. Some reads have two hits, and some none."""
    random = Random(3)
    made = {}
    for i in range(120):
        text = random.choice([*TEXTS.values(), REPEAT])
        at = random.randrange(len(text) - 90)
        made[f"r{i}"] = mutated(text[at : at + random.randrange(40, 90)], i % 7, random)
    write("reads.fq", fastq(list(made.items())))
    write("texts.fa", fasta(list(TEXTS.items())))
    tool("samtools faidx texts.fa")
    return made


MAPPING = ("-k3", "-f", "reads.fq", "texts.fa")


def test_bedtools_cuts_out_the_hits(reads: dict[str, str]) -> None:
    rows = search(*MAPPING).rows()
    assert table("bed", *MAPPING) == [[t, v, w, p, cost, s] for p, t, s, v, w, cost, _ in rows]
    table("bed", *MAPPING, "-o", "hits.bed")
    cuts = tool("bedtools getfasta -s -tab -fi texts.fa -bed hits.bed")
    for row, (_, letters) in zip(rows, cuts, strict=True):
        assert distances(reads[row[0]], letters)[-1] == int(row[5])


def test_the_score_of_bed_stops_at_1000() -> None:
    words = ["-p", "A" * 1200, "-k1100", "--global", "--strand=forward"]
    rows = table("bed", *words, write("t", ">t\n" + "A" * 150))
    assert [row[:3] + row[4:] for row in rows] == [["t", "0", "150", "1000", "+"]]


def test_paf(reads: dict[str, str]) -> None:
    expected = []
    for p, t, strand, start, end, cost, cigar in search(*MAPPING).rows():
        runs = [(int(length), kind) for length, kind in re.findall(r"(\d+)(.)", cigar)]
        matches, block = sum(n for n, kind in runs if kind == "="), sum(n for n, _ in runs)
        query, target = [p, len(reads[p]), 0, len(reads[p])], [t, len(TEXTS[t]), start, end]
        row = [*query, strand, *target, matches, block, 255, f"NM:i:{cost}", f"cg:Z:{cigar}"]
        expected.append([str(field) for field in row])
    assert table("paf", *MAPPING) == expected


def test_sam_has_every_pattern_in_order_with_its_primary_first(reads: dict[str, str]) -> None:
    rows = search(*MAPPING).rows()
    expected = []
    for name, letters in reads.items():
        own = [row for row in rows if row[0] == name]
        quality = 60
        if own:
            primary = min(own, key=lambda row: int(row[5]))
            own.sort(key=lambda row, primary=primary: row is not primary)
            rivals = [r for r in own if r[1] != primary[1] or abs(int(r[3]) - int(primary[3])) > 9]
            quality = min([quality, *(20 * (int(r[5]) - int(primary[5])) for r in rivals)])
        else:
            expected.append([name, 4, "*", 0, 0, "*", "*", 0, 0, letters, "I" * len(letters)])
        for i, (_, text, strand, start, _, cost, cigar) in enumerate(own):
            flag = 16 * (strand == "-") + 256 * (i > 0)
            place = [text, int(start) + 1, 0 if i else quality, cigar, "*", 0, 0]
            shown = reverse_complement(letters) if strand == "-" else letters
            tags = [f"NM:i:{cost}", f"NH:i:{len(own)}"]
            expected.append([name, flag, *place, shown, "I" * len(letters), *tags])
    assert {row[1] for row in expected} == {0, 4, 16, 256, 272}
    assert {row[4] for row in expected} == {0, 20, 60}
    assert table("sam", *MAPPING) == [[str(field) for field in row] for row in expected]


def test_samtools_agrees(reads: dict[str, str]) -> None:
    records = table("sam", *MAPPING)
    table("sam", *MAPPING, "-o", "hits.sam")
    assert tool("samtools view -b hits.sam | samtools view") == records
    # calmd complains of each NM that it would change.
    tool("samtools sort -o hits.bam hits.sam; samtools index hits.bam")
    assert len(tool("samtools calmd hits.bam texts.fa | samtools view")) == len(records)
    restored = bash("samtools fastq hits.sam").out.split("\n")
    assert restored[1::4] == list(reads.values())


def test_nm_is_the_cost_where_calmd_counts_ambiguity_codes() -> None:
    write("t.fa", ">t\nGGACRTNACAAC\n")
    (record,) = table("sam", "-pggacRuNaYaac", "-k0", "t.fa")
    assert (record[5], record[9], record[11]) == ("12=", "GGACRTNAYAAC", "NM:i:0")
    table("sam", "-pGGACRTNAYAAC", "-k0", "t.fa", "-o", "hits.sam")
    assert "NM:i:2" in bash("samtools calmd hits.sam t.fa").out


def test_sam_complements_every_code() -> None:
    (record,) = table("sam", "-pACGTURYSWKMBDHVN", "-k0", write("t", ">t\nNBDHVKMWSRYAACGT\n"))
    assert (record[1], record[9]) == ("16", "NBDHVKMWSRYAACGT")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_sam_keeps_qualities_and_skipped_patterns(line_end: str) -> None:
    content = (
        "@plus\nGATTACA\n+\n1234567\n@short\nG\n+\n#\n@minus\nTGTAATC\n+\nabcdefg\n@\n\n+\n\n"
        "@wrapped\nTGTA\nATC\n+\nABC\n@EFG\n@typed\n5'-GATTACA\n+\n0123456789\n"
        "@last\nGATTACA\n+\n7654321"
    )
    words = ["-k1", "-pGATTACA", "-f", write("q", content.replace("\n", line_end))]
    records = table("sam", *words, "-f", write("a", ">fa\nGATTACA\n"), write("t", ">t\nGATTACA\n"))
    assert [(r[0], r[1], r[9], r[10]) for r in records] == [
        ("GATTACA", "0", "GATTACA", "*"),
        ("plus", "0", "GATTACA", "1234567"),
        ("short", "4", "G", "#"),
        ("minus", "16", "GATTACA", "gfedcba"),
        ("*", "4", "*", "*"),
        ("wrapped", "16", "GATTACA", "GFE@CBA"),
        ("typed", "0", "GATTACA", "*"),
        ("last", "0", "GATTACA", "7654321"),
        ("fa", "0", "GATTACA", "*"),
    ]


def test_the_header_of_sam() -> None:
    texts = [write("a b", ">x\nACGT\n>empty\n>\nAC\n"), index(write("c", ">y\nACGTA\n>empty\n"))]
    result = search("-t1", "--format=sam", "-pGGG", "-e.10", "--global", "--engine=scan", *texts)
    version = search("--version").out.split()[1]
    assert result.out.splitlines()[:-1] == [
        "@HD\tVN:1.6\tSO:unsorted\tGO:query",
        "@SQ\tSN:x\tLN:4",
        "@SQ\tSN:unnamed\tLN:2",
        "@SQ\tSN:y\tLN:5",
        f"@PG\tID:dulse\tPN:dulse\tVN:{version}\t"
        r"CL:dulse search -p GGG -e 0.10 --global --format sam a\x20b index",
    ]


def test_sam_refuses_texts_of_one_name() -> None:
    result = search("--format=sam", "-pAC", "-k0", write("t", ">x\nAC\n>y\nAC\n>x\nGG\n"))
    result.assert_error("t: two texts are named 'x'")
    assert result.out == ""


def test_no_name_breaks_a_row() -> None:
    names = ["", "a\x01b", "*", "=x", "#1", "track7", "(é),\\", "n" * 300 + "1", "n" * 300 + "2"]
    write("t", fasta([(name, "GATTACA") for name in names]).replace(" a note", ""))
    write("p", 'name,sequence\n"@é a\tb",GATTACA\n' + "q" * 300 + ",GATTACA\n")
    words = ["-k0", "-f", "p", "t"]

    bed = table("bed", *words)
    assert all(re.fullmatch(r"[!-~]{1,255}", r[0]) and len(r[3]) <= 255 for r in bed)
    assert len({row[0] for row in bed}) == len(names)
    escaped = ["unnamed", r"a\x01b", "*", "=x", r"\x231", r"\x74rack7", "(\\xC3\\xA9),\\"]
    assert [row[0] for row in bed[:14:2]] == escaped
    assert bed[0][3] == r"@\xC3\xA9 a\x09b"
    table("bed", *words, "-o", "hits.bed")
    assert sorted(tool("bedtools sort -i hits.bed")) == sorted(bed)

    paf = table("paf", *words)
    assert {len(row) for row in paf} == {14}
    assert [row[5] for row in paf[::2]] == ["*", r"a\x01b", *names[2:]]

    sam = table("sam", *words)
    assert all(re.fullmatch(r"[!-?A-~]{1,254}", row[0]) for row in sam)
    assert sam[0][0] == r"\x40\xC3\xA9\x20a\x09b"
    escaped = ["unnamed", "a%01b", "%2A", "%3Dx", "#1", "track7", "%28%C3%A9%29%2C%5C"]
    assert [row[2] for row in sam[:9]] == escaped + names[7:]
    table("sam", *words, "-o", "hits.sam")
    assert tool("samtools view -b hits.sam | samtools view") == sam


@pytest.mark.parametrize("form", FORMATS)
def test_what_makes_no_sense_is_refused(form: str) -> None:
    words = ["--format", form, "-pAC", "-k0"]
    search(*words, "--count").assert_error(f"--format {form}", "--count")
    search(*words, "--report=ranges").assert_error(f"--format {form}", "--report ranges")
    assert search(*words, "--alphabet=text").status == (2 if form == "sam" else 0)


@pytest.mark.usefixtures("reads")
@pytest.mark.parametrize("form", FORMATS)
def test_the_bytes_depend_on_neither_machine_nor_container(form: str) -> None:
    expected = search("--format", form, *MAPPING).out
    for threads, isa in enumerate(ISAS, 1):
        assert search("--format", form, *MAPPING, f"-t{threads}", "--isa", isa).out == expected
    one, two = (write(name, fasta([(name, letters)])) for name, letters in TEXTS.items())
    for report in ("hits", "best", "best-per-text"):
        words = ["--report", report, *MAPPING[:-1]]
        rows = table(form, *words, "texts.fa")
        assert table(form, *words, index(one), two) == rows
        assert table(form, *words, one, index(two)) == rows


@pytest.mark.parametrize("report", ["hits", "best", "best-per-text"])
def test_texts_beyond_one_window(report: str) -> None:
    pattern, filler = random_dna(30, 4), random_dna(10**5) * 30
    sites = [substituted(pattern, 9)] * 6 + [pattern]
    texts = [(f"t{i}", filler[i:] + site) for i, site in enumerate(sites)]
    words = ["-p", pattern, "-k1", "--report", report, write("t", fasta(texts, 10**7))]
    shown = texts[6:] if report == "best" else texts
    assert [(r[5], int(r[6])) for r in table("paf", *words)] == [(n, len(t)) for n, t in shown]
    pretty = search("--format=pretty", "--stats", *words)
    assert re.findall(r"text +\d+ (\w+)", pretty.out) == [text[-30:] for _, text in shown]
    stats = stats_of(pretty)
    assert (stats["patterns"], sum(stats["engines"].values())) == (1, 1)
    assert stats["text_letters"] == sum(len(text) for _, text in texts)


def test_patterns_beyond_one_batch() -> None:
    genome, count = random_dna(41_000), 40_000
    patterns = [(str(i), genome[i : i + 100]) for i in range(count)]
    words = ["-k0", "-f", write("p", fastq(patterns)), write("t", fasta([("g", genome)]))]
    assert [(r[0], r[6], r[7]) for r in table("paf", *words)] == [
        (str(i), "41000", str(i)) for i in range(count)
    ]
    assert [(r[0], int(r[3]) - 1, r[9], r[10]) for r in table("sam", *words)] == [
        (name, int(name), letters, "I" * 100) for name, letters in patterns
    ]


def test_pretty_marks_each_kind_of_edit() -> None:
    write("t", ">t\nTTTTTTTTGACCTAGCAtgCAGGTTCAGC\n")
    write("p", ">plus\nGACGTAGCTGCAGGATTCAGC\n>minus\nGCTGAACCTGCA\n")
    assert search("--format=pretty", "-e0.15", "-f", "p", "t").out == (
        "plus in t at 8..29, strand +, cost 3\n"
        "  pattern  0 GACGTAGC-TGCAGGATTCAGC 21\n"
        "             |||X||||D||||||I||||||\n"
        "  text     8 GACCTAGCAtgCAGG-TTCAGC 29\n\n"
        "minus in t at 17..29, strand -, cost 0\n"
        "  pattern 12 TGCAGGTTCAGC 0\n"
        "             ||||||||||||\n"
        "  text    17 tgCAGGTTCAGC 29\n\n"
    )


def test_pretty_wraps_and_hides_control_characters() -> None:
    text = random_dna(130)
    lines = search("--format=pretty", "-k0", "-p", text, write("t", ">t\n" + text)).out.split("\n")
    assert [line.split()[1:] for line in lines[3::4]] == [
        [str(at), text[at : at + 60], str(min(at + 60, 130))] for at in (0, 60, 120)
    ]
    words = ["--format=pretty", "--raw", "--alphabet=bytes", "-k2", "-pab__cd"]
    assert "  text    0 ab..cd 6\n" in search(*words, write("raw", "ab\n\x1bcd")).out


@pytest.mark.parametrize(("no_color", "coloured"), [(None, True), ("", True), ("1", False)])
def test_pretty_is_coloured_only_on_a_terminal(no_color: str | None, coloured: bool) -> None:
    words = [DULSE, "search", "--format=pretty", "-pGATTACA", "-k1", write("t", ">t\nGATCACA\n")]
    environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
    if no_color is not None:
        environment["NO_COLOR"] = no_color
    screen, terminal = pty.openpty()
    for more in ([], ["-o", "plain"]):
        subprocess.run(words + more, stdout=terminal, env=environment, timeout=TIMEOUT, check=True)
    shown = ""
    while not shown.endswith("\n\n"):
        shown += os.read(screen, 4096).decode().replace("\r", "")
    os.close(screen)
    os.close(terminal)
    assert ("GAT\x1b[1;31mC\x1b[0mACA" in shown) == coloured
    assert (re.sub(r"\x1b\[[\d;]*m", "", shown) if coloured else shown) == Path("plain").read_text()
