"""Each mistake gets a warning or an error with its cure, and ordinary use gets neither."""

import gzip
import io
from pathlib import Path

import numpy
import pandas
import pytest

import dulse

pytestmark = pytest.mark.filterwarnings("error")

SITE, TEXT = "GATTACA", "CCGATCACACC"
FASTA, FASTQ = f">t\n{TEXT}\n", f"@t\n{TEXT}\n+\n{'I' * len(TEXT)}\n"
TABLE = pandas.DataFrame({"tag": ["p"], "bc": [SITE]})


@pytest.fixture(autouse=True)
def genome(work_in_empty_folder: None) -> None:
    for name in "genome.fa", "genome", "cat.dat":
        Path(name).write_text(FASTA)


@pytest.mark.parametrize("method", ["search", "count", "costs", "ranges", "stream"])
@pytest.mark.parametrize(
    ("texts", "phrase"),
    [
        ("genome.fa", r"texts: the text looks like the name .*Path\('genome.fa'\)"),
        ("genome", "name of a file"),
        ("cat.dat", "name of a file"),
        (b"genome.fa", "name of a file"),
        ("~/data/missing.fq.gz", "name of a file"),
        ([TEXT] * 100 + ["genome.fa"], "text 100 looks like the name"),
        ({"g": "genome.fa"}, r"text 0 \('g'\) looks like the name"),
        (FASTA, "content of a FASTA file"),
        ("\n  " + FASTA * 10**4, "content of a FASTA file"),
        (FASTQ.encode(), "content of a FASTQ file"),
        (gzip.compress(FASTA.encode()), "compressed file"),
        (FASTA.splitlines(), "header line"),
        (("ACGT" * 20 + "\n") * 5, "line breaks"),
        ("MEEPQSDPSVEPPLSQETFSDLWKLLPEN", 'alphabet="text"'),
        (numpy.arange(4, dtype=numpy.uint8), "does not look like DNA"),
    ],
    ids=lambda value: str(value)[:20].encode("ascii", "replace").decode(),
)
def test_texts_that_are_no_letters(method: str, texts, phrase: str) -> None:
    with pytest.warns(UserWarning, match=phrase) as caught:
        list(getattr(dulse.Searcher(SITE, k=1), method)(texts))
    assert len(caught) == 1
    assert method == "stream" or caught[0].filename == __file__


WARNED = [
    ("name of a file", lambda: dulse.search("MKV", "proteins.faa", k=0, alphabet="text")),
    ("name of a file", lambda: dulse.search("MKV", "cat.dat", k=0, alphabet="bytes")),
    ("FASTA", lambda: dulse.search("MKV", ">p\nMKVL\n", k=0, alphabet="text")),
    ("patterns: .*name of a file", lambda: dulse.Searcher("cat.dat", 0, alphabet="text")),
    ("name of a", lambda: dulse.write_hits("cat.dat", "genome", "o", k=0, alphabet="text")),
    ("pattern 1 is empty", lambda: dulse.Searcher([SITE, ""], k=0)),
    ("is empty", lambda: dulse.Searcher(dulse.String(""), error_rate=0.1)),
    ("no more than k letters", lambda: dulse.Searcher("AC", k=2).count(TEXT)),
    ("'nan', which looks like an empty cell", lambda: dulse.Searcher([SITE, "nan"], k=0)),
    ("patterns come first", lambda: dulse.search(TEXT, SITE, k=1)),
    ("k=1, mismatches=True", lambda: dulse.search(SITE, TEXT, k=0, mismatches=1)),
    ("k=2, mismatches=True", lambda: dulse.write_hits(SITE, "genome", "o", k=0, mismatches=2)),
    ("pairs='no' is taken for True", lambda: dulse.Searcher(SITE, k=0, pairs="no")),
    ("invert=2", lambda: dulse.filter_reads("genome", "o", k=0, patterns=SITE, invert=2)),
    ("is named 'a_b'", lambda: dulse.write_hits({"a b": SITE}, "genome", "o", k=0)),
]


@pytest.mark.parametrize(("phrase", "call"), WARNED)
def test_warnings(phrase, call) -> None:
    with pytest.warns(UserWarning, match=phrase):
        call()
    with pytest.raises(UserWarning):
        call()


def test_a_warning_keeps_the_result() -> None:
    with pytest.warns(UserWarning):
        assert dulse.search(SITE, FASTA, k=1)[0].start == 5
        assert len(dulse.search("", "ACG", k=0, strand="forward")) == 4
        assert dulse.search(SITE, TEXT, k=0, mismatches=1) == []


REFUSED = [
    (TypeError, "patterns is a table", lambda: dulse.search(TABLE, TEXT, k=0)),
    (TypeError, "texts is a table", lambda: dulse.search(SITE, TABLE, k=0)),
    (TypeError, "texts is a table", lambda: dulse.Index.build("o", TABLE)),
    (TypeError, "patterns is a table", lambda: dulse.write_hits(TABLE, "genome", "o", k=0)),
    (TypeError, "texts must be a file", lambda: dulse.write_hits(SITE, TABLE, "o", k=0)),
    (TypeError, r"reads\[1\]", lambda: dulse.filter_reads(["genome", 1], "o", 0, patterns=SITE)),
    (TypeError, "argument 'kk'", lambda: dulse.write_hits(SITE, "genome", "o", 0, kk=1)),
    (TypeError, "k=2, mismatches=True", lambda: dulse.search(SITE, TEXT, mismatches=2)),
    (TypeError, "k must be .* error_rate", lambda: dulse.search(SITE, TEXT, k=0.1)),
    (TypeError, "threads must be", lambda: dulse.search(SITE, TEXT, k=0, threads="2")),
    (TypeError, "error_rate must be", lambda: dulse.search(SITE, TEXT, error_rate="5%")),
    (TypeError, "pathlib.Path", lambda: dulse.search(SITE, io.StringIO(FASTA), k=0)),
    (TypeError, r"dict\(patterns\)", lambda: dulse.Searcher([("p", SITE)], k=0)),
    (TypeError, "files in a list", lambda: dulse.search(SITE, {"g": Path("genome")}, k=0)),
    (TypeError, "patterns: the pattern is 3", lambda: dulse.Searcher(3, k=0)),
    (
        TypeError,
        r"texts: text 1 \('b'\) is nan.*dropna",
        lambda: dulse.search(SITE, pandas.Series({"a": TEXT, "b": numpy.nan}), k=0),
    ),
    (
        ValueError,
        r"pattern 1 \('b'\).* 'J' is no",
        lambda: dulse.Searcher({"a": "A", "b": "AJ"}, 0),
    ),
    (ValueError, "white space", lambda: dulse.Searcher([SITE + "\n"], k=0)),
    (ValueError, r"texts: text 1 .*ASCII", lambda: dulse.search(SITE, [TEXT, "é"], k=0)),
    (ValueError, "null character", lambda: dulse.search(SITE, {"a\0": TEXT}, k=0)),
    (ValueError, r"Path\('primers.csv'\)", lambda: dulse.search("primers.csv", TEXT, k=0)),
    (ValueError, r"Path\('p.csv'\)", lambda: dulse.write_hits("p.csv", "genome", "o", k=0)),
    (ValueError, "content of a FASTA", lambda: dulse.search(FASTA, TEXT, k=0)),
    (
        ValueError,
        "FASTA cannot hold",
        lambda: dulse.write_hits({"p": "a b"}, "genome", "o", k=0, alphabet="text"),
    ),
]


@pytest.mark.parametrize(("kind", "phrase", "call"), REFUSED)
def test_errors(kind, phrase, call) -> None:
    with pytest.raises(kind, match=phrase):
        call()
    assert not Path("o").exists()


@pytest.mark.parametrize("kind", [dulse.Index, dulse.Archive])
@pytest.mark.parametrize("alphabet", ["dna", "text"])
@pytest.mark.parametrize("texts", ["genome.idx", "genome", [FASTA, "a.fa"], "genome.index"])
def test_a_files_name_is_never_stored(kind, alphabet: str, texts) -> None:
    with pytest.raises(ValueError, match="name of a file"):
        kind.build("genome.fa", texts, alphabet=alphabet)
    assert Path("genome.fa").read_text() == FASTA


def test_ordinary_use_draws_no_warning() -> None:
    Path(TEXT).touch()
    dulse.search(SITE, [TEXT, "", "acgun", "NNRY", "AC--GT", "AC..GT*", TEXT + "\r\n"], k=1)
    dulse.search(["NN", "NA", "NGG"], TEXT, k=0, mismatches=numpy.True_)
    dulse.search("word", ["A word.", "> quoted\n> words", "@you", "cat.dat"], 1, alphabet="text")
    dulse.search("fa", [b"genome.fa", FASTA.encode()], k=0, alphabet="bytes")
    dulse.search(SITE, TEXT, k=99, report="best")
    dulse.pair_costs(SITE, TEXT, k=99)
    dulse.search(["", TEXT], SITE, k=99, end_to_end=True)
    dulse.Searcher(TEXT, k=0).search("ACG")
    dulse.Index.build("o", TEXT)
    dulse.Index.build("o", "GATTACAGATTACAGATTACA[A/G]GATTACAGATTACA")
    dulse.Index.build("o", ["started", "wrote logs.gz", "logs.gz"], alphabet="text")
