"""dulse index, and searching what it writes."""

import gzip
import os
import stat
from pathlib import Path

import pytest
from command import (
    HITS_HEADER,
    SPELL,
    Result,
    bash,
    fasta,
    fastq,
    files,
    index,
    random_dna,
    run,
    search,
    spelled,
    stats_of,
    substituted,
    write,
)

ALPHABETS = ["dna", "iupac", "text", "bytes"]
BLOCK = 1024
FIND = ("-pGATTACA", "-k0")
TEXT = ">t\nCCGATTACACC\n"
ROWS = [["GATTACA", "t", "+", "2", "9", "0", "7="]]
RECORDS = [("one", random_dna(5000)), ("two", "ACGT"), ("three", random_dna(300, 2))]

SITE = random_dna(40, 3)
VARIED = [
    ("exact", SITE + random_dna(30_000, 4) + SITE),
    ("empty", ""),
    ("edited", "TT" + substituted(SITE, 10) + "GG" + SITE[:20] + SITE[21:]),
    ("lower", SITE.lower()),
    ("vague", SITE[:9] + "NNN" + SITE[12:] + "**RY"),
    ("head", SITE[:20]),
    ("tail", SITE[20:]),
]


@pytest.mark.parametrize("report", ["hits", "all", "best", "ranges"])
@pytest.mark.parametrize("alphabet", ALPHABETS)
def test_an_index_gives_the_rows_of_its_text(alphabet: str, report: str) -> None:
    path = index("--alphabet", alphabet, write("text", fasta(VARIED)))
    words = ("-p", SITE, "-p", SITE[:30] + "N", "-k2", "--alphabet", alphabet, "--report", report)
    for counting in ((), ("--count",)):
        expected = search(*words, *counting, "text")
        assert len(expected.rows()) >= 2
        for engine in ("auto", "scan", "seed"):
            assert search(*words, *counting, "--engine", engine, path) == expected


@pytest.mark.parametrize("built_for", ALPHABETS)
def test_an_index_serves_every_alphabet(built_for: str) -> None:
    path = index("--alphabet", built_for, stdin=fasta(VARIED).encode())
    for alphabet, texts in {
        "dna": "exact exact lower",
        "iupac": "exact exact lower vague",
        "text": "exact exact lower",
        "bytes": "exact exact",
    }.items():
        result = search("-p", SITE, "-k0", "--alphabet", alphabet, "--engine=seed", "--stats", path)
        assert " ".join(row[1] for row in result.rows()) == texts
        sorts_alike = alphabet == built_for or {alphabet, built_for} == {"dna", "iupac"}
        assert (stats_of(result)["counters"]["index_queries"] > 0) == sorts_alike


@pytest.mark.parametrize(
    "words", ["fastq", "gzip", "", "-", "old", "first rest", "first-index rest", "first - none"]
)
def test_every_source_gives_the_same_file(words: str) -> None:
    whole, rest = fasta(RECORDS).encode(), fasta(RECORDS[1:]).encode()
    index(write("fasta", whole), output="old")
    index(write("first", fasta(RECORDS[:1])), output="first-index")
    write("fastq", fastq(RECORDS))
    write("gzip", gzip.compress(whole))
    write("rest", rest)
    write("none", "")
    path = index(*words.split(), stdin=rest if "first" in words else whole)
    assert Path(path).read_bytes() == Path("old").read_bytes()
    assert spelled(search(*SPELL, path)) == RECORDS


def test_raw_texts_keep_every_byte_and_are_named_by_their_paths() -> None:
    write("a b", b">x\n\0needle\r\n")
    write("c", gzip.compress(b"\xffneedle"))
    path = index("--raw", "--alphabet=bytes", "a b", "c")
    assert search("--alphabet=bytes", "-pneedle", "-k0", path).rows() == [
        ["needle", "a b", "+", "4", "10", "0", "6="],
        ["needle", "c", "+", "1", "7", "0", "6="],
    ]


def test_raw_searches_the_bytes_of_an_index() -> None:
    rows = search("--raw", "--alphabet=bytes", "-pdulseix", "-k0", index()).rows()
    assert rows == [["dulseix", "index", "+", "1", "8", "0", "7="]]


def test_names() -> None:
    names = ["", "twice", "twice", "größe", "a>b", "n" * 3 * BLOCK, "a\x01b"]
    path = index(stdin="".join(f">{name}\nGATTACA\n" for name in names).encode())
    assert [row[1] for row in search(*FIND, path).rows()] == [*names[:-1], "a\\x01b"]


@pytest.mark.parametrize("engine", ["scan", "seed"])
@pytest.mark.parametrize(
    ("text", "rows"), [("", []), (">a\n>b\n", []), (f">a\n>b\n{TEXT}>c\n", ROWS)]
)
def test_empty_input_and_empty_records(text: str, rows: list[list[str]], engine: str) -> None:
    result = search(*FIND, "--engine", engine, index(stdin=text.encode()))
    assert result.out.startswith(HITS_HEADER)
    assert result.rows() == rows
    assert "no text was read" in result.err if not text else result.err == ""


def test_indexes_mix_with_other_files_in_the_order_given() -> None:
    for name in "abcde":
        write(name, f">{name}\nCC{'GATTACA' if name in 'be' else 'GATCACA'}CC\n")
    paths = [index("a", output="A"), index("b", output="B"), "c", "-", index("d", output="D"), "e"]
    for report, texts in (("hits", "abctdea"), ("best", "bte")):
        rows = search("-pGATTACA", "-k1", "--report", report, *paths, "A", stdin=TEXT.encode())
        assert "".join(row[1] for row in rows.rows()) == texts


def test_an_index_may_hold_the_patterns() -> None:
    path = index(stdin=b">hit\nGATTACA\n>empty\n>miss\nAAAAAAA\n")
    result = search("-f", path, "-k0", "--count", stdin=TEXT.encode())
    assert result.rows() == [["hit", "1"], ["miss", "0"]]
    assert "skipped 1 pattern" in result.err


@pytest.mark.parametrize("name", ["", "-", "/dev/stdin"])
def test_an_index_may_be_redirected_to_standard_input(name: str) -> None:
    index(stdin=TEXT.encode())
    assert bash(f"dulse search -pGATTACA -k0 {name} < index").rows() == ROWS


@pytest.mark.parametrize(
    ("script", "name"),
    [
        ("cat index | dulse search -pACGT -k0", "standard input"),
        ("cat index | dulse search -f - -k0 text", "standard input"),
        ("cat index | dulse index -o out", "standard input"),
        ("dulse search -pACGT -k0 <(cat index)", "/dev/fd/"),
        ("gzip index; dulse search -pACGT -k0 index.gz", "index.gz"),
    ],
)
def test_an_index_cannot_be_piped_or_compressed(script: str, name: str) -> None:
    index(write("text", TEXT))
    bash(script).assert_error(name, "a dulse index, which cannot be piped or compressed")


def flipped(content: bytes, offset: int) -> bytes:
    return content[:offset] + bytes([content[offset] ^ 2]) + content[offset + 1 :]


def assert_damaged(result: Result, name: str = "bad") -> None:
    result.assert_error(f"{name}: the index is damaged or cut off; run 'dulse index' again")
    assert result.out in ("", HITS_HEADER)


@pytest.mark.parametrize("length", [8, 63, 64, BLOCK, 3 * BLOCK + 5, -BLOCK, -1])
def test_a_cut_off_index_is_refused(length: int) -> None:
    write("bad", Path(index(stdin=TEXT.encode())).read_bytes()[:length])
    assert_damaged(search(*FIND, "bad"))


def test_joined_indexes_are_refused() -> None:
    write("bad", Path(index(stdin=TEXT.encode())).read_bytes() * 2)
    assert_damaged(search(*FIND, "bad"))


def test_damage_is_refused_or_lies_where_the_search_does_not_read() -> None:
    content = Path(index(stdin=fasta([("t", random_dna(20_000))]).encode())).read_bytes()
    pattern = random_dna(20_000)[9000:9060]
    blocks = len(content) // BLOCK
    refused = set()
    for block in range(blocks + 1):
        write("bad", flipped(content, block * BLOCK + 12))
        result = search("-p", pattern, "-k1", "--engine=seed", "bad")
        if result.status == 0:
            assert result.rows() == [[pattern, "t", "+", "9000", "9060", "0", "60="]]
        else:
            assert_damaged(result)
            refused.add(block)
    header, records, names, letters_of_the_hit = 0, 1, 2, 3 + 9000 // BLOCK
    assert {header, records, names, letters_of_the_hit} < refused
    assert len(refused) < blocks


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("search -pGATTACA -k0 --engine=scan bad", "bad"),
        ("search -f bad -k0 text", "bad"),
        ("index -o out bad", "bad"),
        ("search -pGATTACA -k0 bad index", "one of the indexes"),
    ],
)
def test_damaged_letters_are_refused_by_every_reader(words: str, name: str) -> None:
    write("bad", flipped(Path(index(write("text", TEXT))).read_bytes(), 3 * BLOCK))
    assert_damaged(run(*words.split()), name)
    assert files() == {"text", "index", "bad"}


def test_a_later_version_is_refused() -> None:
    write("new", flipped(Path(index()).read_bytes(), 9))
    search(*FIND, "new").assert_error("new: the index was written by a later release", "upgrade")


MISTAKES = {
    "text": "name it with -o FILE",
    "-o - text": "name it with -o FILE",
    "text -o": "-o needs a value",
    "-o out -k1 text": "--edits is for 'dulse search'",
    "-o out -pACGT text": "--pattern is for 'dulse search'",
    "-o out --engine seed text": "--engine is for 'dulse search'",
    "-o out --alphabet rna text": "dna, iupac, text or bytes",
    "-o out --fast text": "unknown option '--fast'",
    "-o out text missing": "missing: cannot open",
    "-o out folder": "folder: this is a directory",
    "-o text text": "also the output",
    "-o link text": "also the output",
    "-o folder text": "folder: cannot write: Is a directory",
    "-o fifo text": "fifo: cannot write: an index must be a regular file",
    "-o missing/out text": "missing/out: cannot write: No such file",
}


@pytest.mark.parametrize("words", MISTAKES)
def test_mistakes_change_nothing(words: str) -> None:
    os.symlink(write("text", TEXT), "link")
    os.mkdir("folder")
    os.mkfifo("fifo")
    run("index", *words.split()).assert_error(MISTAKES[words])
    assert files() == {"text", "link", "folder", "fifo"}
    assert (Path("text").read_text(), os.listdir("folder")) == (TEXT, [])
    assert Path("fifo").is_fifo()


def test_a_new_index_follows_the_umask_and_a_replaced_one_keeps_its_links_and_mode() -> None:
    assert bash("umask 027; dulse index -o index /dev/null").status == 0
    os.symlink("index", "link")
    index(stdin=TEXT.encode(), output="link")
    assert search(*FIND, "index").rows() == ROWS
    assert stat.S_IMODE(os.stat("index").st_mode) == 0o640
    assert (files(), os.readlink("link")) == ({"index", "link"}, "index")


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("printf '@cut\\nAC' | dulse index -o index text -", "standard input"),
        ("ulimit -f 2; dulse index -o index text", "index: cannot write: File too large"),
        # All of this index fits but its checksums.
        ("ulimit -f 6; dulse index -o index text", "index: cannot write: File too large"),
    ],
)
def test_a_failed_run_leaves_the_old_file_and_nothing_else(script: str, cause: str) -> None:
    write("text", TEXT)
    write("index", "old")
    bash(script).assert_error(cause)
    assert (files(), Path("index").read_text()) == ({"text", "index"}, "old")
