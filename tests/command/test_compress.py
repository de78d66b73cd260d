"""dulse compress and decompress, and archives as texts and as patterns."""

import gzip
import os
import struct
import subprocess
from pathlib import Path

import pytest
from command import (
    DULSE,
    Result,
    bash,
    fastq,
    files,
    index,
    peak_kb,
    random_dna,
    run,
    search,
    stats_of,
    substituted,
    wrap,
    write,
)

UNIT = random_dna(900)
TEXTS = [
    ("one", UNIT * 4),
    ("empty", ""),
    ("two", substituted(UNIT, 20, 130).lower() + "NNRY" + UNIT),
    ("", "ACG" * 40),
]
PATTERNS = [("short", UNIT[10:34]), ("none", "AC"), ("", UNIT[100:230]), ("cycle", "ACG" * 6)]
FIND = ("-p", UNIT[10:34], "-k2")
TERA = 10**12


def compress(*words: str, stdin: bytes = b"", output: str = "archive") -> str:
    assert run("compress", "-o", output, *words, stdin=stdin) == Result(0, "", "")
    return output


def archive_of(records: list[tuple[str, str]], output: str = "archive") -> str:
    return compress("--alphabet=bytes", stdin=fasta(records).encode(), output=output)


def fasta(records: list[tuple[str, str]]) -> str:
    """As decompress writes it."""
    return "".join(f">{name}\n{wrap(text, 60) if text else ''}" for name, text in records)


def packed(*numbers: int) -> bytes:
    return struct.pack(f"<{len(numbers)}I", *numbers)


def write_power(name: str, unit: str, copies: int) -> str:
    """The grammar of a repeat of two letters, by doubling."""
    bits = range(copies.bit_length())
    write(name + ".R", packed(256, *unit.encode(), *(256 + i for i in bits for _ in "lr")))
    write(name + ".C", packed(*(256 + i for i in bits if copies >> i & 1)))
    return name


def repeat(name: str, letters: int, unit: str = "AC") -> str:
    return compress("--from-repair", write_power(name, unit, letters // 2), output=name)


def without_command_line(result: Result) -> list[str]:
    assert result.status == 0, result.err
    return [line for line in result.out.splitlines() if not line.startswith("@PG")]


# ---- Compressing and decompressing ----


def test_every_kind_of_input_goes_into_one_archive() -> None:
    text = write("text.gz", gzip.compress(fasta(TEXTS).encode()))
    compress(text, index(text), "-", archive_of(PATTERNS, "old"), stdin=fastq(TEXTS[:3]).encode())
    assert run("decompress", "archive", "old").out == fasta(2 * TEXTS + TEXTS[:3] + 2 * PATTERNS)
    assert run("decompress", "--raw", "old").out == "".join(text for _, text in PATTERNS)
    assert run("decompress", "-o", "out.gz", "old") == Result(0, "", "")
    assert gzip.decompress(Path("out.gz").read_bytes()).decode() == fasta(PATTERNS)
    assert run("compress", "-o", "empty").status == 0
    assert run("decompress", "empty") == Result(0, "", "")


def test_raw_bytes_come_back() -> None:
    content = bytes(range(256)) * 300
    compress("--raw", "--alphabet=bytes", write("binary", content))
    assert run("decompress", "--raw", "-o", "out", "archive").status == 0
    assert Path("out").read_bytes() == content


@pytest.mark.parametrize("content", ["A\nC", "A C", "A>C", "A\0", ";AC", "#AC", "\ufeffAC"])
def test_what_fasta_would_lose_is_refused(content: str) -> None:
    compress("--raw", "--alphabet=bytes", write("raw", content))
    run("decompress", "-o", "out", "archive").assert_error("archive: record 'raw'", "--raw")
    assert files() == {"raw", "archive"}


def test_a_name_that_fasta_would_cut_is_refused() -> None:
    run("decompress", compress("--raw", write("a b", "ACGT"))).assert_error("in a name", "--raw")


def test_no_line_starts_like_a_comment() -> None:
    letters = "A" * 60 + ";#\ufeff" + "C;" * 40000
    written = run("decompress", compress("--raw", "--alphabet=text", write("odd", letters))).out
    compress("--alphabet=text", stdin=written.encode())
    assert run("decompress", "--raw", "archive").out == letters


@pytest.mark.parametrize("words", [(), ("--raw",)])
def test_a_giant_record_streams(words: tuple[str, ...]) -> None:
    command = [DULSE, "decompress", *words, repeat("giant", TERA)]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
        assert child.stdout
        assert b"AC" * 30 in child.stdout.read(20_000_000)
        assert "DULSE_SANITIZED" in os.environ or peak_kb(child) < 15_000
        child.stdout.close()
    assert child.returncode == 0


def test_a_failure_leaves_the_old_archive() -> None:
    before = Path(archive_of(TEXTS)).read_bytes()
    run("compress", "-o", "archive", stdin=b"@cut\nACGT\n").assert_error("cut off")
    script = "ulimit -f 0; echo '>new' | dulse compress -o archive"
    bash(script).assert_error("archive: cannot write")
    assert (files(), Path("archive").read_bytes()) == ({"archive"}, before)


MISTAKES = {
    "compress text": "an archive must go to a file",
    "compress -o text text": "text: this input is also the output",
    "compress -o /dev/null text": "must be a regular file",
    "compress -o g.R --from-repair g": "g.R: this input is also the output",
    "compress -o ./g.C --from-repair g": "g.C: this input is also the output",
    "compress -o out --from-repair g text": "cannot go with TEXT",
    "compress -o out --from-repair g --from-repair g": "given twice",
    "compress -o out --from-repair absent": "absent.R: cannot open",
    "index -o out --from-repair g": "is for 'dulse compress'",
    "decompress text": "text: this is not an archive",
    "decompress -o g g": "g: this input is also the output",
    "filter -pACGT -k0 g": "g: this is an archive",
    "index -o out g": "cannot be indexed",
    "search -pACGT -k0 --format sam g": "use --format paf",
}


@pytest.mark.parametrize("words", MISTAKES)
def test_mistakes(words: str) -> None:
    write("text", fasta(TEXTS))
    repeat("g", 2**60)
    run(*words.split()).assert_error(MISTAKES[words])
    assert files() == {"text", "g", "g.R", "g.C"}


# ---- RePair ----


def test_a_grammar_is_one_record_named_after_its_files() -> None:
    os.mkdir("folder")
    write("folder/g.x.R", packed(85, 86, ord("T"), *b"GA"))
    write("folder/g.x.C", packed(85, ord("T"), ord("A"), ord("C"), 86))
    assert run("decompress", compress("--from-repair", "folder/g.x")).out == ">g.x\nGATTACGA\n"


def test_a_grammar_a_million_rules_deep() -> None:
    letters = random_dna(1000).encode() * 1000
    pairs = [0] * (2 * len(letters))
    pairs[0::2] = [ord("A"), *range(256, 255 + len(letters))]
    pairs[1::2] = letters
    write("deep.R", packed(256, *pairs))
    write("deep.C", packed(255 + len(letters)))
    assert run("decompress", "--raw", compress("--from-repair=deep")).out == "A" + letters.decode()


BAD_GRAMMARS = {
    "g.R: the rules form a cycle": (packed(256, 65, 257, 256, 65), packed(256)),
    "g.R: symbol 300 is not defined": (packed(256, 65, 300), packed(256)),
    "g.C: symbol 257 is not defined": (packed(256, 65, 65), packed(257)),
    "g.C: symbol 300 is a letter but no byte": (packed(1000), packed(300)),
    "g.R: its 0 bytes": (b"", packed(65)),
    "g.R: its 8 bytes": (packed(256, 65), packed(65)),
    "g.C: its 3 bytes": (packed(256), b"A\0\0"),
    "g.C: it is empty": (packed(256, 65, 65), b""),
}


@pytest.mark.parametrize("message", BAD_GRAMMARS)
def test_bad_grammars(message: str) -> None:
    write("g.R", BAD_GRAMMARS[message][0])
    write("g.C", BAD_GRAMMARS[message][1])
    run("compress", "-o", "out", "--from-repair", "g").assert_error(message)
    assert "out" not in files()


@pytest.mark.parametrize("letters", [2**62 + 2, 2**63, 2**70])
def test_a_grammar_of_too_many_letters(letters: int) -> None:
    write_power("g", "AC", letters // 2)
    run("compress", "-o", "out", "--from-repair", "g").assert_error("g.C: ", "2^62 letters")


# ---- Searching ----

QUESTIONS = [
    *(f"--report={report}" for report in ("all", "best", "best-per-text", "ranges --count")),
    *(f"--format={name}" for name in ("tsv", "bed", "paf", "sam", "pretty")),
    *(f"--pairs --format={name}" for name in ("tsv", "paf", "sam", "pretty")),
    *(f"--alphabet={name}" for name in ("iupac", "text", "bytes")),
    "--report=best --format=pretty",
    "--count",
    "--mismatches",
    "--global",
    "--engine=pillar",
]


@pytest.mark.parametrize("question", QUESTIONS)
def test_the_same_bytes_as_from_plain_files(question: str) -> None:
    def answer(patterns: str, *texts: str) -> list[str]:
        result = search("-f", patterns, "-k2", *question.split(), *texts)
        assert "skipped 1 pattern" in result.err
        return without_command_line(result)

    expected = answer(write("patterns", fasta(PATTERNS)), write("text", fasta(TEXTS)))
    assert answer("patterns", compress("text")) == expected
    assert answer(compress("patterns", output="packed"), "text") == expected
    mixed = archive_of(TEXTS[:2]), write("third", fasta(TEXTS[2:3])), archive_of(TEXTS[3:], "last")
    assert answer("packed", *mixed) == expected


def test_ranges_cover_the_same_starts() -> None:
    def starts(text: str) -> set[tuple[str, str, int]]:
        rows = search("-pACGACGACG", "-k1", "--report=ranges", text).rows()
        return {(r[1], r[2], int(r[3]) + i * int(r[4])) for r in rows for i in range(int(r[5]))}

    assert starts(archive_of(TEXTS)) == starts(write("text", fasta(TEXTS))) != set()


def test_archives_among_other_patterns() -> None:
    long = random_dna(70_000, seed=2)
    text = write("text", fasta([*TEXTS, ("long", substituted(long, 5))]))
    plain = write("plain", fasta([("long", long), *PATTERNS]))
    packed_patterns = compress(plain)
    words = (*FIND, "-f", "{}", "-p", UNIT[:30], "-f", "{}", "--format=paf", text)
    assert search(*(word.format(packed_patterns) for word in words)).out == (
        search(*(word.format(plain) for word in words)).out
    )


def test_index_and_filter_take_archives() -> None:
    expected = search(*FIND, write("text", fasta(TEXTS)))
    assert search(*FIND, index(compress("text"))) == expected
    assert bash(f"dulse search {' '.join(FIND)} < archive") == expected
    reads = [("in", UNIT[50:100]), ("out", random_dna(50, seed=3))]
    write("reads", fasta(reads))
    assert run("filter", "--reference", "archive", "-k1", "reads").out == fasta(reads[:1])
    assert run("filter", "-f", archive_of(reads[1:]), "-k1", "reads").out == fasta(reads[1:])


@pytest.mark.parametrize("words", ["search -pACGT -k0", "search text -k0 -f", "decompress"])
def test_archives_that_cannot_be_read(words: str) -> None:
    good = Path(compress(write("text", fasta(TEXTS)))).read_bytes()
    damaged = ("bad: the archive is damaged or cut off; run 'dulse compress' again",)
    for content, phrases in (
        (good[:8], damaged),
        (good[:-1], damaged),
        (good[:99] + bytes([good[99] ^ 1]) + good[100:], damaged),
        (good[:8] + b"\2" + good[9:], ("bad: the archive was written by a later", "upgrade")),
        (gzip.compress(good), ("bad: this is a dulse archive, which cannot be piped",)),
    ):
        run(*words.split(), write("bad", content)).assert_error(*phrases)
    run(*words.split(), "-", stdin=good).assert_error("archive, which cannot be piped")


def test_bad_letters_and_forced_engines() -> None:
    text = write("text", fasta(TEXTS))
    for copies in (1, 100):
        archive_of([("odd", UNIT * copies + "E")])
        search("-f", "archive", "-k1", text).assert_error("archive: pattern 'odd'", "alphabet text")
        result = search("-f", archive_of([("n", UNIT * copies + "N")]), "-k1", "--engine=lv", text)
        assert result.status == 3
        assert "ambiguity code" in result.err


def test_a_giant_text() -> None:
    result = search("-pACACAC", "-k0", "--count", "--stats", repeat("text", TERA))
    assert result.rows() == [["ACACAC", str(TERA // 2 - 2)]]
    assert stats_of(result)["text_letters"] == TERA
    assert stats_of(result)["counters"]["window_letters"] < 10**6


def test_formats_read_only_the_hit_of_a_giant_text() -> None:
    write_power("text", "AC", TERA // 2)
    write("text.C", Path("text.C").read_bytes() + packed(*b"GATTTAGA"))
    words = ("-pGATTTAGA", "-k0", compress("--from-repair=text"), "--format")
    assert f"{TERA} GATTTAGA {TERA + 8}\n" in search(*words, "pretty").out
    assert f"\ttext\t{TERA + 8}\t{TERA}\t{TERA + 8}\t" in search(*words, "paf").out


def test_a_giant_pattern() -> None:
    words = ("-f", repeat("pattern", TERA), repeat("text", 3 * TERA))
    assert search(*words, "-k0", "--count").rows() == [["pattern", str(TERA + 1)]]
    # An odd start costs one edit, and so does the first that leaves too few letters.
    assert search(*words, "-k1", "--count", "--report=ranges").rows()[0][1] == str(2 * TERA + 2)
    itself = search("-f", "pattern", "-k0", "--format=paf", "pattern").out
    assert itself.startswith(f"pattern\t{TERA}\t0\t{TERA}\t+\tpattern\t{TERA}\t0\t{TERA}\t")
    assert search("-f", "pattern", "-k1", write("plain", fasta(TEXTS))).rows() == []


def test_the_error_rate_of_the_longest_pattern() -> None:
    words = ("-f", repeat("pattern", 2**62), "--count", "--report=ranges", "pattern")
    assert search(*words, "-e", "0." + "0" * 18 + "9") == search(*words, "-k4")
    search(*words, "-e0.4").assert_error("pattern: pattern 'pattern'", "lower -k or -e")
    assert "skipped 1 pattern" in search(*words, f"-k{2**62}").err


LIMITS = {
    "--format=pretty": "shows at most 2^28",
    "--mismatches": "cannot be expanded, which --mismatches",
    "--engine=scan": "use --engine auto",
    "-f vague": "which ambiguity codes need",
}


@pytest.mark.parametrize("words", LIMITS)
def test_what_a_giant_pattern_rules_out(words: str) -> None:
    repeat("vague", TERA, "AN")
    patterns = () if "-f " in words else ("-f", repeat("pattern", TERA))
    search(*patterns, "-k0", *words.split(), repeat("text", TERA)).assert_error(LIMITS[words])


def test_a_count_that_would_overflow() -> None:
    texts = [repeat("text", 2**62, "AA")] * 5
    search("-pAA", "-k0", "--count", *texts).assert_error("a count would reach 2^64")
