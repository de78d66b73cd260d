"""Each option reaches the library, and each kind of row comes back right."""

import pytest
from command import HITS_HEADER, ISAS, fasta, random_dna, search, stats_of, write

# GATTACA at 2, with a substitution at 13, and its reverse complement in the second text.
TEXT = b">s first\nCCGATTACACCCCGATCACACC\n>t\nGGTGTAATCGG\n"
EXACT = "GATTACA s + 2 9 0 7="
SUBSTITUTED = "GATTACA s + 13 20 1 3=1X3="
REVERSED = "GATTACA t - 2 9 0 7="


def lines(*words: str, text: bytes = TEXT) -> list[str]:
    return [" ".join(row) for row in search(*words, stdin=text).rows()]


def test_hits_are_the_default() -> None:
    result = search("-p", "GATTACA", "-k", "1", stdin=TEXT)
    rows = "".join(f"{row}\n" for row in (EXACT, SUBSTITUTED, REVERSED)).replace(" ", "\t")
    assert (result.status, result.out, result.err) == (0, HITS_HEADER + rows, "")


def test_no_hits_is_success() -> None:
    result = search("-pAAAAAAA", "-k0", stdin=TEXT)
    assert (result.status, result.out) == (0, HITS_HEADER)


def test_strands() -> None:
    assert lines("-pGATTACA", "-k0", "--strand=both") == [EXACT, REVERSED]
    assert lines("-pGATTACA", "-k0", "--strand=forward") == [EXACT]
    assert lines("-pGATTACA", "-k0", "--strand=reverse") == [REVERSED]


def test_report_all() -> None:
    assert lines("-pGATTACA", "-k1", "--report=all", "--strand=forward") == [
        "GATTACA s + 1 9 1 1D7=",
        EXACT,
        "GATTACA s + 3 9 1 1I6=",
        SUBSTITUTED,
    ]


def test_report_best_spans_files() -> None:
    worse = write("worse.fa", ">w\nGATCACA\n")
    assert lines("-pGATTACA", "-k1", "--report=best", worse, "-") == [EXACT, REVERSED]


def test_report_ranges() -> None:
    result = search("-pACGA", "-k0", "--report=ranges", stdin=b">r\nT" + b"ACG" * 50)
    assert result.out.startswith("pattern\ttext\tstrand\tfirst\tstep\tcount\n")
    assert {tuple(row[:3]) for row in result.rows()} == {("ACGA", "r", "+")}
    starts = [int(r[3]) + i * int(r[4]) for r in result.rows() for i in range(int(r[5]))]
    assert starts == list(range(1, 146, 3))


@pytest.mark.parametrize(("report", "count"), [("hits", 3), ("best", 2), ("all", 7), ("ranges", 7)])
def test_count(report: str, count: int) -> None:
    result = search("-pAAAAAAA", "-pGATTACA", "-k1", "--count", "--report", report, stdin=TEXT)
    assert result.out == f"pattern\tcount\nAAAAAAA\t0\nGATTACA\t{count}\n"


@pytest.mark.parametrize(
    ("alphabet", "texts"),
    [("dna", "abce"), ("iupac", "abcde"), ("text", "ae"), ("bytes", "a")],
)
def test_alphabets(alphabet: str, texts: str) -> None:
    text = b">a\nCCRTT\n>b\nCCATT\n>c\nccguu\n>d\nCCNTT\n>e\nccrtt\n>f\nCC-TT\n"
    rows = search("-pCCRTT", "-k0", "--alphabet", alphabet, "--strand=forward", stdin=text).rows()
    assert "".join(row[1] for row in rows) == texts


@pytest.mark.parametrize(
    ("rate", "k"), [("0.29", 29), (".07", 7), ("0.2899999999999999999999", 28), ("0", 0)]
)
def test_the_error_rate_is_decimal(rate: str, k: int) -> None:
    pattern = random_dna(100)
    text = fasta([(str(edits), "-" * edits + pattern[edits:]) for edits in (k, k + 1)])
    rows = search("-p", pattern, "-e", rate, stdin=text.encode()).rows()
    assert {(row[1], row[5]) for row in rows} == {(str(k), str(k))}


def test_the_error_rate_gives_each_pattern_its_own_k() -> None:
    rows = search("-pGATGACA", "-pCCGATGACACC", "-e0.1", "--count", stdin=TEXT).rows()
    assert rows == [["GATGACA", "0"], ["CCGATGACACC", "3"]]


def test_the_bytes_do_not_depend_on_how_the_search_runs() -> None:
    path = write("text", fasta([(f"t{i}", random_dna(7**i, i)) for i in range(8)]))
    words = ("-pACGTTGCAAC", "-pGGATCNTTAGC", "-k2", path)
    expected = search(*words)
    assert len(expected.rows()) > 1000
    for isa in ISAS:
        for threads in ("1", "2", "5"):
            assert search(*words, "--isa", isa, "-t", threads, "--engine=scan") == expected


def test_control_characters_in_names_are_escaped() -> None:
    assert lines("-pACG", "-k0", text=b">a\x01\x1bb\nACG") == ["ACG a\\x01\\x1Bb + 0 3 0 3="]
    path = write("x\ty\n", "a\tb")
    assert lines("--raw", "--alphabet=bytes", "-pa\tb", "-k0", path) == [
        "a\\x09b x\\x09y\\x0A + 0 3 0 3="
    ]


@pytest.mark.parametrize("isa", ISAS)
def test_stats(isa: str) -> None:
    result = search("-pGATTACA", "-pAAAAAAA", "-k1", "--stats", "-t2", "--isa", isa, stdin=TEXT)
    stats = stats_of(result)
    counters = stats.pop("counters")
    searching, wall = stats.pop("search_seconds"), stats.pop("wall_seconds")
    serial = stats.pop("serial_seconds")
    assert stats == {
        "isa": isa,
        "threads": 2,
        "engines": {"scan": 2},
        "text_letters": 33,
        "patterns": 2,
        "rows": 3,
    }
    assert {"lcp_calls", "seaweed_products", "puzzle_queries"} <= set(counters)
    assert 0 < searching <= wall
    assert list(serial) == ["setup", "reading", "writing"]
    assert all(0 < seconds <= wall for seconds in serial.values())
