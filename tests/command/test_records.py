"""FASTA and FASTQ in every shape give the records of the clean file, or a precise error."""

import io
import tarfile
import zipfile
from gzip import compress
from random import Random

import pytest
from command import (
    HITS_HEADER,
    ISAS,
    SPELL,
    WINDOW,
    fasta,
    fastq,
    random_dna,
    search,
    search_trickled,
    spelled,
    stats_of,
    write,
)

RECORDS = [("one", random_dna(333)), ("twö🧬", "G"), ("3|x", random_dna(128, 2)), ("4", "TTGA")]
FASTA, FASTQ = fasta(RECORDS), fastq(RECORDS)
LINE_ENDS = ["\n", "\r\n", "\r"]


def edit_sequence_lines(text: str, old: str, new: str) -> str:
    lines = text.split("\n")
    return "\n".join(s.replace(old, new) if set(s) <= set("ACGT") else s for s in lines)


def shapes_of(text: str) -> dict[str, bytes]:
    mark = text[0]
    return {
        "clean": text.encode(),
        "crlf": text.replace("\n", "\r\n").encode(),
        "cr": text.replace("\n", "\r").encode(),
        "crlf converted twice": text.replace("\n", "\r\r\n").encode(),
        "bom": text.encode("utf-8-sig"),
        "boms of joined files": text.replace(mark, "\ufeff" + mark).encode(),
        "utf-16le": ("\ufeff" + text.replace("\n", "\r\n")).encode("utf-16le"),
        "utf-16be": ("\ufeff" + text).encode("utf-16be"),
        "bare utf-16le": text.encode("utf-16le"),
        "bare utf-16be": text.encode("utf-16be"),
        "no final newline": text[:-1].encode(),
        "final ctrl-z": text.encode() + b"\x1a",
        "blank lines": ("\n \n" + text.replace("\n", "\n\n")).encode(),
        "trailing blanks": text.replace("\n", " \t\n").encode(),
        "indented": (" " + text.replace("\n", "\n  ")).encode(),
        "spaces": edit_sequence_lines(text, "A", "A ").encode(),
        "no-break spaces": edit_sequence_lines(text, "C", "C\u00a0").encode(),
        "lower case": edit_sequence_lines(text, "A", "a").encode(),
        "comments": text.replace(mark, "; ACGT > @\n" + mark).replace("e\n", "e\n;A\n").encode(),
        "marks in headers": text.replace("a note", "a >note\t@ + ;").encode(),
        "tab after the name": text.replace(" a note", "\tnote").encode(),
        "space before the name": text.replace(mark, mark + " ").encode(),
        "no descriptions": text.replace(" a note", "").encode(),
    }


SHAPES = {
    **{f"fasta {name}": data for name, data in shapes_of(FASTA).items()},
    **{f"fastq {name}": data for name, data in shapes_of(FASTQ).items()},
    **{f"fasta width {w}": fasta(RECORDS, w).encode() for w in (1, 63, 64, 65, 999)},
    **{f"fastq width {w}": fastq(RECORDS, w).encode() for w in (1, 64, 100)},
    **{f"fastq qualities {q}": fastq(RECORDS, 50, q).encode() for q in "@+>;#!~"},
    "fasta hash comments": FASTA.replace(">", "# ACGT\n>").encode(),
    "fastq repeated headers": "".join(
        f"@{n} note\n{s}\n+{n}{' note' * (len(s) % 2)}\n{'I' * len(s)}\n" for n, s in RECORDS
    ).encode(),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_records(shape: str) -> None:
    for isa in ISAS:
        result = search(*SPELL, "--isa", isa, write("text", SHAPES[shape]))
        assert spelled(result) == RECORDS
        assert "warning" not in result.err


@pytest.mark.parametrize("shape", [s for s in SHAPES if s.split()[1] in ("crlf", "cr", "boms")])
def test_a_pipe_may_deliver_one_byte_at_a_time(shape: str) -> None:
    assert spelled(search_trickled(*SPELL, stdin=SHAPES[shape] * 2)) == RECORDS * 2


def test_utf16_may_arrive_one_byte_at_a_time() -> None:
    assert spelled(search_trickled(*SPELL, stdin=(FASTQ * 2).encode("utf-16"))) == RECORDS * 2


@pytest.mark.parametrize("isa", ISAS)
@pytest.mark.parametrize("line_end", LINE_ENDS)
@pytest.mark.parametrize("kind", [fasta, fastq])
def test_every_byte_of_a_record_meets_the_edge_of_the_window(kind, line_end, isa) -> None:
    records = [("first", "ACGTT"), ("second", "GGATC"), ("third", "TA")]
    body = (kind(records[:2]) + kind(records[2:], 1)).replace("\n", line_end)
    paths = [write(f"{n}", ";" * (WINDOW - n) + line_end + body) for n in range(len(body) + 4)]
    assert spelled(search(*SPELL, "--isa", isa, *paths)) == records * len(paths)


@pytest.mark.parametrize("isa", ISAS)
@pytest.mark.parametrize("line_end", LINE_ENDS)
@pytest.mark.parametrize("kind", [fasta, fastq])
def test_ragged_files_keep_their_letters_and_line_numbers(kind, line_end, isa) -> None:
    r = Random(7)
    lengths = [r.choice([1, 63, 64, 65, 127, 128, 129, r.randrange(1, 700)]) for _ in range(300)]
    records = [("n" * r.choice([1, 64, 300]), random_dna(n, i)) for i, n in enumerate(lengths)]
    text = "".join(kind([record], r.choice([1, 7, 62, 63, 64, 999, 999])) for record in records)
    assert len(text) > WINDOW / 2
    path = write("good", text.replace("\n", line_end))
    assert spelled(search(*SPELL, "--isa", isa, path)) == records

    path = write("bad", (text * 5 + text[0] + "x\nAC>y\n").replace("\n", line_end))
    line = 5 * text.count("\n") + 2
    search("-pACGTACGTACGT", "-k0", "--isa", isa, path).assert_error(f"bad: line {line}: ")


@pytest.mark.parametrize("isa", ISAS)
@pytest.mark.parametrize("kind", [fasta, fastq])
def test_records_span_the_pieces_of_a_search(kind, isa) -> None:
    """Each record is its own pattern, so one lost or doubled letter would lose a row."""
    long_ones = [(f"long{i}", random_dna(300_000, i)) for i in range(2)]
    records = [long_ones[0], *[(f"r{i}", "ACCGT" * 15) for i in range(9000)], long_ones[1]]
    patterns = write("patterns", fasta([*long_ones, ("short", "ACCGT" * 15)]))
    result = search("-f", patterns, "-k0", "--isa", isa, "--stats", write("text", kind(records)))
    assert [(row[1], row[3]) for row in result.rows()] == [(name, "0") for name, _ in records]
    assert stats_of(result)["text_letters"] == sum(len(letters) for _, letters in records)


@pytest.mark.parametrize("kind", [fasta, fastq])
def test_records_may_lack_a_name_or_letters(kind) -> None:
    text = kind([("a", ""), ("", "ACG"), ("b", ""), ("c", "T"), ("d", "")]).replace(" a note", "")
    assert spelled(search(*SPELL, stdin=text.encode())) == [("", "ACG"), ("c", "T")]


def test_a_name_may_be_longer_than_the_window() -> None:
    records = [("n" * (2 * WINDOW + 5), "AC")]
    assert spelled(search(*SPELL, write("text", fasta(records)))) == records


@pytest.mark.parametrize("content", [b"", b"\n\n", b"\xef\xbb\xbf", b"\xff\xfe", compress(b"")])
def test_an_empty_file_has_no_records(content: bytes) -> None:
    result = search("-pACGT", "-k1", stdin=content)
    assert (result.status, result.out) == (0, HITS_HEADER)
    assert result.err.count("\n") == 1 and "no text was read" in result.err


@pytest.mark.parametrize("isa", ISAS)
def test_gaps_and_stops_keep_their_positions(isa: str) -> None:
    text = fasta([("t", "-*.X?" * 30 + "GATTACA")])
    rows = search("-pGATTACA", "-k0", "--isa", isa, stdin=text.encode()).rows()
    assert rows == [["GATTACA", "t", "+", "150", "157", "0", "7="]]


GOOD = "@a\nACGT\n+\nIIII\n"
ERRORS = [
    (">a\nACGT>b\nACGT\n", 2, "'>' inside a sequence line"),
    (">a\n" + "A" * 64 + "  >b\n", 2, "'>' inside a sequence line"),
    (">a\nAC\n" + GOOD, 3, "FASTQ header among FASTA"),
    (">a\nAC" + GOOD, 2, "'@' inside a sequence line"),
    (">a\nAC\nG\0\0\0T\n", 3, "binary or damaged"),
    (">a b\0\0\0T\n", 1, "binary or damaged"),
    ("\nACGT\n", 2, "--raw"),
    ("r\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\tIIII\n", 1, "SAM without its header"),
    (GOOD + ">b\nACGT\n", 5, "separate files"),
    (GOOD + "@b", 5, "cut off"),
    (GOOD + "@b\nAC", 5, "cut off"),
    (GOOD + "@b\nACGT\n+\n", 8, "cut off"),
    (GOOD + "@b\nACGT\n+\nII", 8, "cut off"),
    (GOOD + "@b\nACGT\n+\nIII\n" + GOOD, 8, "3 qualities, 4 letters"),
    (GOOD + "@b\nACGT\n+\nIIIII\n" + GOOD, 8, "5 qualities, 4 letters"),
    (GOOD + "@b\nACGT\n+\nIIII" + GOOD, 8, "6 qualities, 4 letters"),
    (GOOD + "@b\n\n+\n####\n" + GOOD, 8, "expected a FASTQ header"),
    (GOOD + "@b\nACGT\n+\nI II\n" + GOOD, 8, "0x20 is no quality"),
    (GOOD + "@b\nACGT\n+\nII\x7fI\n" + GOOD, 8, "0x7F is no quality"),
    (GOOD + "@b\nACGT\n+c\nIIII\n" + GOOD, 7, "names another record"),
    (GOOD + "@b\nACGT\n+bb\nIIII\n" + GOOD, 7, "names another record"),
    (GOOD + "@b\n\n+c\n", 7, "names another record"),
    (GOOD + "@b\nACGT\n" + GOOD, 7, "before its '+' line"),
]


@pytest.mark.parametrize(("content", "line", "cause"), ERRORS)
def test_errors_give_file_line_and_cause(content: str, line: int, cause: str) -> None:
    for isa in ISAS:
        result = search("-pACGT", "-k0", "--isa", isa, write("ok", GOOD), write("bad", content))
        result.assert_error(f"bad: line {line}: ", cause)


def tar_file(tar_format: int) -> bytes:
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:gz", format=tar_format) as archive:
        archive.addfile(tarfile.TarInfo("genome.fa"))
    return packed.getvalue()


def xlsx_file() -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("xl/workbook.xml", "<workbook/>")
    return packed.getvalue()


FOREIGN = {
    "CRAM": b"CRAM\3\0",
    "SAM": b"@HD\tVN:1.6\n@SQ\tSN:a\tLN:4\n",
    "tar archive": tar_file(tarfile.GNU_FORMAT),
    "tar -xO": tar_file(tarfile.PAX_FORMAT),
    "xlsx": xlsx_file(),
    "xls": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
    "UTF-32": "\ufeff>a\nACGT\n".encode("utf-32le"),
}


@pytest.mark.parametrize("name", FOREIGN)
def test_other_formats_are_named(name: str) -> None:
    path = write("input", FOREIGN[name])
    search("-pACGT", "-k0", path).assert_error("input: ", name)
    search("-f", path, "-k0").assert_error("input: ", name)


def test_protein_draws_one_warning_unless_the_alphabet_is_text() -> None:
    text = fasta([("dna", "ACGT"), *[("p", "MKVLAEGFIPQTTRSDELLKQ")] * 2]).encode()
    result = search("-pACGT", "-k0", stdin=text)
    assert len(result.rows()) == 2
    assert result.err.count("line 3: 'p' looks like protein") == result.err.count("\n") == 1
    assert search("-pMKV", "-k0", "--alphabet=text", stdin=text).err == ""


@pytest.mark.parametrize(
    ("text", "words", "cure"),
    [
        (">a file of reads\nACGT\n", ["--raw"], "leave out --raw"),
        ("CRAM\3 of little people", ["--raw"], "leave out --raw"),
        ("\0life, piped", ["--raw"], "binary"),
        (f">a\nEscherichia coli plasmid, complete\n{random_dna(40)}\n", [], "header"),
    ],
)
def test_another_alphabet_is_not_advised_in_vain(text: str, words: list[str], cure: str) -> None:
    result = search("-pACGT", "-k0", *words, stdin=text.encode())
    assert cure in result.err
    assert "--alphabet" not in result.err


@pytest.mark.parametrize("gap", "-.")
def test_alignment_gaps_draw_one_warning(gap: str) -> None:
    text = fasta([("reference", "A" * 40_000), *[("s", "A" * 30_000 + gap + "C")] * 2]).encode()
    for alphabet in ("dna", "iupac"):
        err = search("-pACGT", "-k0", "--alphabet", alphabet, write("a", text), "a").err
        assert err.count("a: line 669: 's' has alignment gaps") == err.count("\n") == 1
    assert search("-pACGT", "-k0", "--alphabet=text", stdin=text).err == ""
    assert search("-pACGT", "-k0", stdin=fastq([("r", f"AC{gap}T")]).encode()).err == ""


def test_gaps_are_noticed_far_into_a_file() -> None:
    text = f">a\n{'A' * 5_000_000}\n>b\n{('A' * 49 + '-') * 2000}\n"
    assert "'b' has alignment gaps" in search("-pACGT", "-k0", stdin=text.encode()).err


def test_numbered_sequence_lines_draw_a_warning() -> None:
    assert "digits" in search("-pACGT", "-k0", stdin=b">a\n1 acgtacgtac\n11 acgt\n").err


def test_raw_files_are_decompressed_and_otherwise_taken_as_they_are() -> None:
    content = b">x\r\n\0" + b"-" * WINDOW + b"Word\n"
    paths = [write("a b", content), write("empty", ""), write("c.gz", compress(content))]
    rows = search("--raw", "--alphabet=text", "-pword", "-k0", *paths, "-", stdin=b"WORD").rows()
    start = str(WINDOW + 5)
    assert [(row[1], row[3]) for row in rows] == [("a b", start), ("c.gz", start), ("-", "0")]


def test_raw_utf16_draws_a_warning() -> None:
    assert "UTF-16" in search("--raw", "-pACGT", "-k0", stdin="ACGT".encode("utf-16")).err
