"""Files, indexes and archives give what the command does."""

import gzip
import pickle
import threading
from pathlib import Path

import pytest
from command import fasta, fastq, random_dna, search

import dulse

RECORDS = [(f"t{i}", random_dna(n, i)) for i, n in enumerate((700_000, 0, 300))]


@pytest.fixture(autouse=True)
def files(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    Path("fasta").write_text(fasta(RECORDS))
    Path("fastq").write_bytes(gzip.compress(fastq(RECORDS).encode(), 1))


def test_every_kind_of_file_gives_the_rows_of_the_command() -> None:
    index = dulse.Index.build("index", Path("fasta"))
    archive = dulse.Archive.build("archive", dict(RECORDS))
    searcher = dulse.Searcher("GATTACAG", k=1)
    hits = searcher.search(dict(RECORDS))
    rows = [["GATTACAG", hit.text_name, *map(str, hit[2:6]), hit.cigar] for hit in hits]
    assert len(rows) > 100
    for name in "fasta", "fastq", "index", "archive":
        assert search("-pGATTACAG", "-k1", name).rows() == rows
        assert searcher.search(Path(name)) == hits == list(dulse.search_file("GATTACAG", name, k=1))
    for stored in index, archive, pickle.loads(pickle.dumps(index)):
        assert searcher.search(stored) == hits
        assert [
            *zip(stored.names, (bytes(text).decode() for text in stored), strict=True)
        ] == RECORDS
    assert searcher.count([index, Path("fastq"), "GATTACAG", archive])[0] == 3 * len(hits) + 1


def test_closing_a_stream_ends_its_search() -> None:
    threads = threading.active_count()
    blocks = dulse.Searcher("AC", 0).stream(dulse.String("AC") * 10**15)
    assert next(blocks)[1].start == 2
    blocks.close()
    assert threading.active_count() == threads


def test_bad_files() -> None:
    Path("cut").write_bytes(Path("fastq").read_bytes()[:-999])
    dulse.Index.build("index", "ACGT")
    Path("damaged").write_bytes(Path("index").read_bytes()[:-1])
    for name, kind in ("missing", FileNotFoundError), ("cut", ValueError), ("damaged", ValueError):
        with pytest.raises(kind, match=name):
            list(dulse.search_file("GATTACA", name, k=1))
        with pytest.raises(kind, match=name):
            dulse.Index(name)
    with pytest.raises(ValueError, match="is an index"):
        dulse.Archive("index")
    with pytest.raises(FileNotFoundError):
        dulse.Archive.build("missing/archive", "ACGT")
    with pytest.raises(ValueError, match="overwritten"):
        dulse.Index.build("fasta", Path().glob("fast?"))


def test_a_reader_warns() -> None:
    Path("protein").write_text(">p\nMEEPQSDPSVEPPLSQETFSDLWKLLPEN\n")
    with pytest.warns(UserWarning, match="protein"):
        dulse.search("ACGT", Path("protein"), k=0)
