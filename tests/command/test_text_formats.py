"""BAM, 2bit, GenBank and EMBL serve wherever FASTA does, or give a precise error."""

import gzip
import lzma
import os
import shutil
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest
from command import (
    SPELL,
    WINDOW,
    Result,
    fasta,
    index,
    random_dna,
    run,
    search,
    search_trickled,
    spelled,
    write,
)
from text_formats import Read, bam, bgzf, bgzf_block, embl, genbank, plain_bam, two_bit

RECORDS = [("one", random_dna(333)), ("two", "G"), ("three", random_dna(120, 2))]
PLAIN = fasta(RECORDS[::2])
HAS_HTSLIB = os.environ.get("DULSE_HAS_HTSLIB") != "0"
needs_htslib = pytest.mark.skipif(not HAS_HTSLIB, reason="built without htslib")
WRITERS = [
    pytest.param(bam, marks=needs_htslib),
    two_bit,
    pytest.param(lambda records: two_bit(records, ">"), id="big-endian"),
    pytest.param(lambda records: two_bit(records, "<", 1), id="version 1"),
    pytest.param(lambda records: two_bit(records, ">", 1, backwards=True), id="backwards"),
    genbank,
    embl,
]
writers = pytest.mark.parametrize("writer", WRITERS)
flat_writers = pytest.mark.parametrize("writer", [genbank, embl])


def copied(content: bytes | str, *words: str) -> Result:
    """Every record, as `dulse filter` writes it."""
    return run("filter", "-v", "-k0", "-pGGGGGGG", *words, write("input", content))


# ---- Every format ----


@writers
def test_as_a_file_or_a_pipe_compressed_or_joined(writer) -> None:
    content = writer(RECORDS)
    for packed in (content, gzip.compress(content), lzma.compress(content)):
        result = search(*SPELL, write("input", packed), "-", stdin=packed * 2)
        assert spelled(result) == RECORDS * 3
        assert "warning" not in result.err
    assert spelled(search_trickled(*SPELL, stdin=content)) == RECORDS


@writers
def test_in_every_role(writer) -> None:
    def answers(path: str) -> list[Result]:
        index(path)
        assert run("compress", "-o", "archive", path).status == 0
        return [
            *(search("-f", "plain", "-e0.1", text) for text in (path, "index", "archive")),
            search("-f", path, "-e0.1", "plain"),
            search("-f", path, "-k0", "--alphabet=text", "plain"),
            search("-f", path, "-k0", "--pairs", path),
            run("filter", "--reference", path, "-k0", "plain"),
        ]

    assert answers(write("plain", PLAIN)) == answers(write("input", writer(RECORDS[::2])))


@writers
def test_records_larger_and_more_than_a_window(writer) -> None:
    records = [("long", random_dna(3 * WINDOW + 1)), *((f"r{i}", "ACCGT") for i in range(9000))]
    patterns = write("patterns", fasta([records[0], ("short", "ACCGT")]))
    rows = search("-f", patterns, "-k0", "--global", write("input", writer(records))).rows()
    assert [row[1] for row in rows] == [name for name, _ in records]


@pytest.mark.parametrize(
    ("whole", "start"),
    [
        pytest.param(plain_bam(Read("a", "ACGTA")), len(plain_bam()) + 1, marks=needs_htslib),
        pytest.param(plain_bam(), 4, marks=needs_htslib),
        (two_bit([("a", "ACnnGT"), ("b", "TTGCA")]), 4),
        (b"LOCUS       a 4 bp\nORIGIN\n  1 acgt\n//", 18),
        (b"ID   a; 4 BP.\nSQ\n  acgt 4\n//", 13),
    ],
    ids=["BAM record", "BAM header", "2bit", "GenBank", "EMBL"],
)
def test_every_cut_is_an_error(whole: bytes, start: int) -> None:
    assert copied(whole).status == 0
    for length in range(start, len(whole)):
        copied(whole[:length]).assert_error("input: ", "cut off")


@writers
def test_fasta_that_was_joined_on_is_an_error(writer) -> None:
    copied(writer(RECORDS) + PLAIN.encode()).assert_error("input: ")


@writers
def test_raw_is_the_fault_and_not_the_alphabet(writer) -> None:
    result = search("--raw", "-pGATTACA", "-k0", write("input", writer(RECORDS)))
    assert "leave out --raw" in result.err
    assert "--alphabet" not in result.err


# ---- 2bit ----


def test_two_bit_keeps_its_blocks_of_n_and_lower_case() -> None:
    r = Random(1)
    runs = [
        (r.choice(["N", "n", "acgt", "ACGT"]), r.choice([1, 3, 59, 60, 200])) for _ in range(99)
    ]
    letters = "".join("".join(r.choices(kind, k=length)) for kind, length in runs)
    records = [("a", letters), ("empty", ""), ("b", "nAC"), ("c", "ACGT")]
    expected = fasta(records).replace(" a note", "").replace("\n\n", "\n")
    assert copied(two_bit(records) + b"\0\n") == Result(0, expected, "")


@pytest.mark.parametrize(
    ("place", "byte", "cause"),
    [
        (4, 2, "version 2"),
        (8, 0, "more after the last record"),
        (17, 10, "control byte"),
        (18, 21, "'a' does not start where"),
        (18, 23, "'a' does not start where"),
        (34, 9, "runs past its end"),
    ],
)
def test_damaged_two_bit(place: int, byte: int, cause: str) -> None:
    content = bytearray(two_bit([("a", "ACNNGT")]))
    content[place] = byte
    copied(bytes(content)).assert_error("input: ", cause)


# ---- GenBank and EMBL ----


@flat_writers
def test_flat_files_are_written_as_fasta(writer) -> None:
    records = [(name, letters.lower()) for name, letters in RECORDS]
    expected = fasta(records).replace("a note", "A made-up sequence")
    text = writer(records).decode()
    for shape in (
        text,
        text[:-1],
        text.replace("\n", "\r\n"),
        text.replace("\n", "\r"),
        "\n" + text.replace("\n", " \n\n"),
        text.encode("utf-16"),
        b"".join(writer([record]).decode().encode("utf-8-sig") for record in records),
    ):
        assert copied(shape) == Result(0, expected, "")


NAMES = [
    ("LOCUS       L 4 bp\nACCESSION   A1 A2\nVERSION     A1.3  GI:7\nORIGIN", "A1.3"),
    ("LOCUS       L 4 bp\nACCESSION   A1 A2\nORIGIN", "A1"),
    ("LOCUS       L 4 bp\nDEFINITION  .\nACCESSION   .\nVERSION     .\nORIGIN", "L"),
    ("LOCUS       L 4 bp\nACCESSION   <unknown id>\nVERSION\nORIGIN", "L"),
    ("LOCUS       L\nORIGIN", "L"),
    ("LOCUS       N_cov_1.254 bp\nFEATURES\n     source          1..4\nORIGIN", "N_cov_1.25"),
    ("GBPHG1.SEQ          Genetic Sequence Data Bank\n  Phages\n\nLOCUS  L 4 bp\nORIGIN", "L"),
    ("ID   X1; SV 2; linear; 4 BP.\nAC   X1; X0;\nAC   W9;\nSQ", "X1.2"),
    ("ID   OLD standard; DNA; 4 BP.\nAC   X1;\nSV   X1.5\nSQ", "X1.5"),
    ("ID   CYC_HUMAN  Reviewed;  4 AA.\nAC   P99999; A4;\nSQ", "P99999"),
    ("ID   XXX; XXX; linear; XXX; 4 BP.\nAC   XXX;\nAC * _contig1\nSQ", "contig1"),
]


@pytest.mark.parametrize(("head", "name"), NAMES)
def test_names_of_flat_records(head: str, name: str) -> None:
    assert copied(head + "\n  acgt\n//\n") == Result(0, f">{name}\nacgt\n", "")


@pytest.mark.parametrize(
    "body", ["CONTIG join(A1:1..9)", "ORIGIN", "ORIGIN\nCONTIG join(A1,\n B1)"]
)
def test_records_without_a_sequence_draw_one_warning(body: str) -> None:
    result = search(*SPELL, stdin=f"LOCUS  e 9 bp\n{body}\n//\n".encode() * 2 + genbank(RECORDS))
    assert spelled(result) == RECORDS
    assert result.err.count("warning") == 1
    assert "line 1: record 'e' has no sequence (records without one: 2 of 5)" in result.err


@flat_writers
def test_messages_give_the_line_of_the_flat_file(writer) -> None:
    good = writer([("good", "ACGT" * 50)] * 2000)
    line = f"input: line {len(good.splitlines()) + 1}: "
    protein, last = writer([("p", "MKVLAEGFIPQ")]), writer([("last", "ACGTACGT")])
    search("-f", write("input", good + protein), "-k0").assert_error(line, "'p'")
    copied(good + last.replace(b"acgtacgt", b"acgt")).assert_error(line, "4 letters", "says 8")
    copied(good + last[:-3] + last).assert_error(line, "'last' is cut off")
    copied(good + last[:90] + b"\n" + last).assert_error(line, "'last' is cut off")
    line = f"input: line {len((good + last).splitlines()) - 1}: "
    copied(good + last.replace(b"acgtacgt", b"acgt>cgt")).assert_error(line, "0x3E")


@pytest.mark.parametrize(
    "heading", ["ID   sequence", "LOCUS       sequence", "ID\tsequence\t20 bp"]
)
def test_a_table_is_not_taken_for_a_flat_file(heading: str) -> None:
    row = "\t" if "\t" in heading else "   "
    table = write("table", f"{heading}\nAC1{row}{RECORDS[0][1][:20]}\n")
    assert search("-f", table, "-k0", write("plain", PLAIN)).rows()[0][:2] == ["AC1", "one"]


# ---- BAM ----

ALIGNED = [
    Read("forward", "AACGR", 0, bytes([1, 2, 3, 4, 5]), "5M"),
    Read("reverse", "ACMGRSVTWYHKDBN", 16, bytes(range(15)), "15M"),
    Read("reverse", "", 256, cigar="15M"),
    Read("reverse", "AC", 2048, cigar="2M13H"),
    Read("pair", "TTG", 1 + 4 + 64),
    Read("pair", "GGA", 1 + 16 + 128, b"\0\1\x5d", "3M"),
    Read("failed", "T", 4 + 512),
]
AS_SEQUENCED = (
    '@forward\nAACGR\n+\n"#$%&\n@reverse\nNVHMDRWABSYCKGT\n+\n/.-,+*)(\'&%$#"!\n'
    '@pair/1\nTTG\n+\nIII\n@pair/2\nTCC\n+\n~"!\n@failed\nT\n+\nI\n'
)


@needs_htslib
def test_aligned_reads_come_once_and_as_sequenced() -> None:
    result = copied(bgzf(plain_bam(*ALIGNED)))
    assert result.out == AS_SEQUENCED
    assert result.err.count("record 1, 'forward', is aligned") == result.err.count("\n") == 1


@pytest.mark.skipif(not shutil.which("samtools"), reason="samtools is not installed")
def test_samtools_agrees() -> None:
    words = ["samtools", "fastq", write("input", bgzf(plain_bam(*ALIGNED)))]
    assert subprocess.check_output(words, text=True) == AS_SEQUENCED


@needs_htslib
def test_mates_are_interleaved_and_keep_their_qualities() -> None:
    content = bgzf(plain_bam(Read("p", "ACGT", 77, b"\1\2\3\4"), Read("p", "GG", 141)))
    assert copied(content, "--interleaved", "-o", "1", "-O", "2") == Result(0, "", "")
    assert Path("1").read_text() + Path("2").read_text() == copied(content).out
    assert Path("2").read_text() == "@p/2\nGG\n+\nII\n"
    sam = search("-f", "input", "-k0", "--format=sam", write("text", ">t\nAACGTC\n"))
    assert '\tACGT\t"#$%' in sam.out


@needs_htslib
def test_a_first_mate_comes_before_its_neighbouring_second() -> None:
    names = ["a/2", "a/1", "a/1", "a/2", "a/1", "a/2", "b/2", "c/1", "d/2", "e/2"]
    reads = [Read(name[0], "A", 77 if name[2] == "1" else 141) for name in names]
    written = copied(plain_bam(*reads)).out.split()[::4]
    assert written == [f"@{name}" for name in ["a/1", "a/2", *names[2:]]]


BARE, USUAL = Read("a", "AC", qualities=b"\xff\xff"), Read("b", "GT")


@needs_htslib
@pytest.mark.parametrize(
    ("reads", "out", "warning"),
    [
        ([], "", "no read was read"),
        ([BARE, BARE], ">a\nAC\n" * 2, ""),
        ([Read("e", ""), USUAL], "@e\n\n+\n\n@b\nGT\n+\nII\n", ""),
        ([USUAL, BARE], '@b\nGT\n+\nII\n@a\nAC\n+\n""\n', "record 2, 'a', has no qualities"),
        ([BARE, USUAL], ">a\nAC\n>b\nGT\n", "record 2, 'b', has qualities"),
        ([Read("h", "A", qualities=b"\x70")], "@h\nA\n+\n~\n", "above 93"),
        ([Read("c", "A", 0, cigar="1M5H")], "@c\nA\n+\nI\n", "hard-clipped"),
        ([Read("t", "A", tags=b"RGZx\0")], "@t\nA\n+\nI\n", "without the reads' tags"),
    ],
)
def test_what_fastq_cannot_hold_is_announced(reads: list[Read], out: str, warning: str) -> None:
    result = copied(bgzf(plain_bam(*reads)))
    assert (result.status, result.out) == (0, out)
    assert warning in result.err if warning else not result.err


@needs_htslib
def test_tags_draw_no_warning_in_a_search() -> None:
    assert search("-pACGT", "-k0", stdin=plain_bam(Read("t", "A", tags=b"RGZx\0"))).err == ""


@needs_htslib
def test_faults_of_bam() -> None:
    copied(plain_bam(USUAL, Read("e", "A=", 0, cigar="2M"))).assert_error("record 2", "'='")
    copied(plain_bam(USUAL, Read("a\nb", "A"))).assert_error("record 2", "control byte")
    assert "may be cut off" in copied(bgzf_block(plain_bam(USUAL))).err


@needs_htslib
def test_a_joined_header_meets_the_edge_of_a_block_of_htslib() -> None:
    spare = 65536 - len(plain_bam(Read("a", "AC", tags=b"XXZ\0")))
    for shift in range(6):
        first = plain_bam(Read("a", "AC", tags=b"XXZ" + b"x" * (spare - shift) + b"\0"))
        assert spelled(search(*SPELL, stdin=first + plain_bam(USUAL))) == [("a", "AC"), ("b", "GT")]


@pytest.mark.skipif(sys.platform != "linux", reason="it needs LD_LIBRARY_PATH")
def test_only_bam_needs_htslib(monkeypatch: pytest.MonkeyPatch) -> None:
    """Another library under its name stands in for a missing one."""
    maps = Path("/proc/self/maps").read_text().split()
    Path("libhts.so.3").symlink_to(next(word for word in maps if "/libm." in word))
    monkeypatch.setenv("LD_LIBRARY_PATH", str(Path.cwd()))
    assert copied(PLAIN) == Result(0, PLAIN, "")
    copied(bam(RECORDS)).assert_error("BAM", "htslib", "samtools fastq")
