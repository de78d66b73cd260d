"""Names reach the results, which become tables and can be pickled."""

import gc
import pickle
import threading
from array import array
from collections.abc import Generator
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import pandas
import pytest
from command import fasta, search, write

import dulse

pytestmark = pytest.mark.filterwarnings("error")

PATTERNS = {"fwd": "GATTACA", "café": "CCCCGG"}
TEXTS = {"read": "TCCCCGGT", "columns": "TTGATTACAGATTACA"}
NAMES = [("café", "read"), ("fwd", "columns"), ("fwd", "columns")]


@dataclass
class LikeSeqRecord:
    id: str
    seq: str
    name: str = "<unknown name>"

    def __bytes__(self) -> bytes:
        return self.seq.encode()


def in_file(named: dict[str, str]) -> Path:
    return Path(write(next(iter(named)), fasta(list(named.items()))))


FORMS = [
    dict,
    pandas.Series,
    in_file,
    lambda named: dulse.read_patterns(in_file(named)),
    lambda named: (LikeSeqRecord(*item) for item in named.items()),
    lambda named: {name: LikeSeqRecord("other", seq) for name, seq in named.items()},
    lambda named: [SimpleNamespace(name=name, sequence=seq) for name, seq in named.items()],
]
STORED = [
    lambda named: dulse.Index.build(f"{next(iter(named))}.index", named),
    lambda named: dulse.Archive.build(f"{next(iter(named))}.archive", named),
]


def names_of(rows) -> list[tuple[str, str]]:
    return [(row.pattern_name, row.text_name) for row in rows]


def round_trip(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("form", FORMS + STORED)
def test_names_survive(form) -> None:
    searcher = dulse.Searcher(form(PATTERNS), k=0)
    for each in searcher, round_trip(searcher):
        hits = each.search(form(TEXTS))
        assert names_of(hits) == names_of(round_trip(hits)) == NAMES
        assert names_of(round_trip(list(hits))) == NAMES
        assert set(names_of(each.ranges(form(TEXTS)))) == set(NAMES)
        assert names_of(hit for block in each.stream(form(TEXTS)) for hit in block) == NAMES


@pytest.mark.parametrize("form", FORMS)
def test_names_reach_a_file(form) -> None:
    dulse.write_hits(form(PATTERNS), in_file(TEXTS), "out", k=0)
    assert Path("out").read_text() == search("-k0", "-f", in_file(PATTERNS), "read").out
    assert dulse.filter_reads("read", "out", k=0, patterns=form({"p": "GATTACA"})).kept == 1


def test_single_items_tables_and_labels() -> None:
    record = LikeSeqRecord("r", "GATTACA")
    assert names_of(dulse.search(dulse.Pattern("GAT", b"GATTACA"), record, k=0)) == [("GAT", "r")]
    table = Path(write("table", "name,sequence\np,GATTACA\n"))
    labelled = pandas.Series(["GATTACA"], index=[7])
    assert names_of(dulse.search(["TTACA", table], labelled, k=0)) == [("p", "7"), ("TTACA", "7")]
    files = pandas.Series([in_file(TEXTS)])
    assert names_of(dulse.search(PATTERNS, files, k=0)) == NAMES
    assert dulse.search("A", {"\udcff": "A"}, k=0)[0].text_name == "\udcff"


def test_a_pattern_without_a_name_has_its_letters() -> None:
    buffer = bytearray(b"CA")
    hits = dulse.search(["AA", b"AC", buffer, dulse.String("AG")], "AACAG", k=0)
    buffer.clear()
    assert [hit.pattern_name for hit in hits] == ["AA", "AC", "CA", ""]
    assert len(hits[0]) == len(hits.to_pandas().columns) == 8


def test_every_result_has_to_pandas() -> None:
    searcher = dulse.Searcher(PATTERNS, k=0)
    hits = searcher.search(TEXTS)
    frame = hits.to_pandas()
    assert [*frame.itertuples(index=False)] == [(*hit, hit.pattern_name) for hit in hits]
    found = dulse.search_file(PATTERNS, in_file(TEXTS), k=0)
    for same in hits[:], round_trip(hits[:]), searcher.stream(TEXTS), found:
        assert same.to_pandas().equals(frame)
    for empty in hits[:0], found, searcher.search(""):
        assert empty.to_pandas().shape == (0, 9)
    assert [*searcher.ranges(TEXTS).to_pandas().pattern_name][:2] == ["café", "fwd"]

    counts, costs = searcher.count(TEXTS), dulse.pair_costs(PATTERNS, ["GATACA", ""], k=1)
    assert (counts, repr(costs)) == (array("Q", [2, 1]), "array('i', [1, -1])")
    assert round_trip(counts).to_pandas().values.tolist() == [[0, 2, "fwd"], [1, 1, "café"]]
    assert [*costs.to_pandas().cost] == [1, -1]
    assert dict(dulse.read_patterns(in_file(PATTERNS)).to_pandas().values) == PATTERNS
    assert dulse.write_hits(PATTERNS, "read", "out", k=0).to_pandas().rows[0] == 3


def test_a_stream_is_still_a_generator() -> None:
    hits = dulse.search_file(PATTERNS, in_file(TEXTS), k=0)
    assert isinstance(hits, Generator) and next(hits).pattern_name == "café"
    assert [*hits.to_pandas().start] == [2, 9]

    dulse.Archive.build("giant", dulse.String("AC") * 10**15)
    threads = threading.active_count()
    gc.disable()
    next(dulse.search_file("AC", "giant", k=0))
    gc.enable()
    assert threading.active_count() == threads


def test_a_pickled_searcher_keeps_its_options() -> None:
    giant = dulse.String("xy") * 10**12
    assert round_trip(giant) == giant
    patterns = iter([b"caf\xe9", bytearray(b"abcd"), dulse.String("bcda")])
    searcher = dulse.Searcher(patterns, error_rate=0.25, alphabet="bytes", mismatches=True)
    text = b"caf\xe9 abxd bcda bcd"
    hits = list(searcher.search(text))
    assert {hit.pattern for hit in hits} == {0, 1, 2}
    assert round_trip(searcher).search(text) == hits
