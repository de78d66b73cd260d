"""Searches in memory, and their results."""

import doctest
import io
import pickle
import sys
import tracemalloc
from pathlib import Path
from random import Random

import numpy
import oracle
import pytest

import dulse

SOURCE = Path(__file__).resolve().parents[2]
TEXT = "CCGATCACACC"


def test_the_examples_in_the_manual(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    (tmp_path / "examples").symlink_to(SOURCE / "examples")
    monkeypatch.chdir(tmp_path)
    for page in "docs/python.md", "README.md", "python/dulse/__init__.py":
        text = (SOURCE / page).read_text().replace("```", "").replace('"""', "")
        examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
        failed, tried = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(
            examples
        )
        assert (failed, tried > 0) == (0, True)


@pytest.mark.parametrize("mode", [None, "mismatches", "end_to_end", "pairs"])
@pytest.mark.parametrize("kind", [str, str.encode, dulse.String])
def test_against_dynamic_programming(mode, kind) -> None:
    rng = Random(str(mode))
    patterns = ["".join(rng.choices("ACGT", k=rng.randint(5, 12))) for _ in range(6)]
    texts = [oracle.mutated(pattern, 1, rng) * (i % 3 + 1) for i, pattern in enumerate(patterns)]
    flags = {None: [], "end_to_end": ["--global"]}.get(mode, [f"--{mode}"])
    wanted = oracle.hits([*enumerate(patterns)], [*enumerate(texts)], 2, flags)
    searcher = dulse.Searcher(map(kind, patterns), 2, **({mode: True} if mode else {}))
    texts = [*map(kind, texts)]
    assert wanted
    assert [hit[:6] for hit in searcher.search(texts)] == wanted
    costs = [[hit[5] for hit in wanted if hit[0] == i] for i in range(6)]
    assert list(searcher.count(texts)) == [*map(len, costs)]
    assert list(searcher.costs(texts)) == [min(some, default=-1) for some in costs]


class LikeBiopythonSeq:
    def __bytes__(self) -> bytes:
        return TEXT.encode()

    def __iter__(self):
        return iter(TEXT)


@pytest.mark.parametrize(
    "texts",
    [
        LikeBiopythonSeq(),
        bytearray(TEXT.encode()),
        memoryview(b"GG" + TEXT.encode())[2:],
        numpy.frombuffer(TEXT.encode(), numpy.uint8),
        numpy.frombuffer(TEXT.encode(), numpy.uint8).reshape(1, -1),
        numpy.array([TEXT]),
        numpy.array([TEXT.encode()]),
        numpy.array([TEXT], dtype=object),
        (TEXT, ""),
    ],
)
def test_kinds_of_text(texts) -> None:
    assert dulse.search("GATTACA", texts, k=1) == [(0, 0, "+", 2, 9, 1, "", "3=1X3=")]


def test_letters_are_borrowed_and_given_back() -> None:
    pattern, text = bytearray(b"GATTACA"), "C" * 10**7
    searcher = dulse.Searcher([pattern], 1)
    with pytest.raises(BufferError):
        pattern.append(65)
    references = sys.getrefcount(text)
    tracemalloc.start()
    assert searcher.search([text]) == searcher.search({"t": text}) == searcher.search(text) == []
    assert tracemalloc.get_traced_memory()[1] < 10**5
    tracemalloc.stop()
    assert sys.getrefcount(text) == references
    del searcher
    pattern.append(65)


def test_empty_batches() -> None:
    assert dulse.search([], TEXT, k=1) == dulse.search("ACGT", [], k=1) == []
    assert list(dulse.Searcher([], 1).count(TEXT)) == []
    assert dulse.search("ACGT", "", k=1).to_pandas().shape == (0, 8)


def test_an_error_rate_is_decimal() -> None:
    assert list(dulse.pair_costs("A" * 100, "A" * 71, error_rate=0.29)) == [29]
    assert list(dulse.pair_costs("A" * 100, "A" * 70, error_rate=0.29)) == [-1]


def test_reports_strands_and_engines() -> None:
    patterns, texts = ["GATTACA", "TGTGATC"], [TEXT, "GATTACA"]
    for engine in "auto", "scan", "seed", "lv", "pillar", "seaweed":
        assert len(dulse.search(patterns, texts, k=1, engine=engine)) == 4
    assert [hit[:2] for hit in dulse.search(patterns, texts, k=1, report="best")] == [
        (1, 0),
        (0, 1),
    ]
    assert [hit[:2] for hit in dulse.search(patterns[0], texts, k=1, report="best-per-text")] == [
        (0, 0),
        (0, 1),
    ]
    assert [hit.start for hit in dulse.search("GATTACA", "CGATTACA", k=1, report="all")] == [
        0,
        1,
        2,
    ]
    assert {hit.strand for hit in dulse.search(patterns, texts, k=1, strand="reverse")} == {"-"}
    assert [len(dulse.search("ab", "AB", k=0, alphabet=a)) for a in ("text", "bytes")] == [1, 0]
    assert [len(dulse.search("AC", "AN", k=0, alphabet=a)) for a in ("dna", "iupac")] == [0, 1]


def test_rows_are_a_sequence_that_pickles() -> None:
    searcher = dulse.Searcher("AC", 0)
    for rows in searcher.search({"é": "ACCAC", "b": "GT"}), searcher.ranges(["ACACAC", "GT"]):
        listed = list(rows)
        assert (rows[-1], rows[::-1], rows[5:]) == (listed[-1], listed[::-1], [])
        assert pickle.loads(pickle.dumps(rows)) == rows != listed[1:]
        assert pickle.loads(pickle.dumps(listed)) == listed
        assert [*rows.to_pandas().itertuples(index=False)] == listed
        with pytest.raises(IndexError):
            rows[len(rows)]


def test_columns_take_no_object_for_each_hit() -> None:
    hits = dulse.search("AA", "A" * 200_001, k=0)
    hits.to_pandas()
    tracemalloc.start()
    frame = hits.to_pandas()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (frame.start == numpy.arange(200_000)).all()
    assert peak < 8 * 8 * 200_000


def test_strings_behave_as_bytes_do() -> None:
    rng, plain = Random(1), b"GATTACA"
    string = dulse.String(plain)
    for _ in range(200):
        a, b, times = rng.randint(-300, 300), rng.randint(-300, 300), rng.randint(-1, 3)
        plain, string = (b"T" + s[a:] + s[:b] * times for s in (plain[:500], string[:500]))
        assert (bytes(string), string[-1]) == (plain, plain[-1])
        assert string == dulse.String(plain) != string + "A"
        assert (string + "A").common_prefix(string + "C") == len(plain)


MISTAKES = [
    (TypeError, "either k", lambda: dulse.search("A", "A")),
    (TypeError, "either k", lambda: dulse.search("A", "A", k=0, error_rate=0.1)),
    (TypeError, "integer", lambda: dulse.search("A", "A", k=0.1)),
    (ValueError, "0 or more", lambda: dulse.search("A", "A", k=-1)),
    (ValueError, "below 1", lambda: dulse.search("A", "A", error_rate=5)),
    (ValueError, "'dna', 'iupac'", lambda: dulse.search("A", "A", k=0, alphabet="rna")),
    (ValueError, "no reverse", lambda: dulse.Searcher("A", 0, alphabet="text", strand="both")),
    (ValueError, "pattern 1 .*IUPAC", lambda: dulse.search(["A", "hello"], "A", k=0)),
    (ValueError, "ASCII", lambda: dulse.search("A", "naïve", k=0)),
    (ValueError, "contiguous", lambda: dulse.search("A", memoryview(b"AAAA")[::2], k=0)),
    (TypeError, "a text must be", lambda: dulse.search("A", ["A", None], k=0)),
    (TypeError, "a text must be", lambda: dulse.search("A", numpy.arange(4), k=0)),
    (TypeError, "a pattern must be", lambda: dulse.search({"A": 1}, "A", k=0)),
    (TypeError, "a text must be", lambda: dulse.search("A", io.StringIO(">t\nA\n"), k=0)),
    (FileNotFoundError, "A", lambda: dulse.search(Path("A"), "A", k=0)),
    (ValueError, "number", lambda: dulse.pair_costs(["A", "C"], ["A"], k=0)),
    (ValueError, "engine", lambda: dulse.search("N", "A", k=0, engine="lv")),
    (OverflowError, "", lambda: dulse.String("AC") * 2**62),
    (TypeError, "unsupported", lambda: dulse.String("AC") + 1),
    (IndexError, "range", lambda: dulse.String("AC")[2]),
]


@pytest.mark.parametrize(("kind", "phrase", "call"), MISTAKES)
def test_mistakes(kind, phrase, call) -> None:
    with pytest.raises(kind, match=phrase or None):
        call()
