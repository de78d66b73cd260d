"""The engines lv, pillar and seaweed: their rows on repeats, and the letters that they refuse."""

from pathlib import Path

import pytest
from command import Result, fasta, fastq, files, random_dna, run, search, stats_of, write

UNIT = "TTAGGG"
ENGINES = ["lv", "pillar", "seaweed"]


def repeat(copies: int, edited: dict[int, str] | None = None) -> str:
    """Copies of the unit, some of which are replaced."""
    return "".join((edited or {}).get(i, UNIT) for i in range(copies))


def write_tandem_repeat() -> None:
    """Writes `pattern`, and a `text` that is long enough to be shared between two threads."""
    write("pattern", fasta([("p", repeat(100, {20: "TTCGGG", 70: "TTAGG"}))]))
    edited = {30: "TTCGGG", 80: "TTAGG", 150: "TTAAGGG", 160: "TAGGG", 300: "CTAGGG"}
    array = repeat(400, edited)
    flanked = random_dna(130_000) + array + random_dna(130_000, 2) + array
    write("text", fasta([("flanked", flanked), ("reverse", "CCCTAA" * 150), ("short", UNIT)]))


@pytest.mark.parametrize("report", ["hits", "all", "best", "best-per-text", "ranges"])
def test_the_bytes_are_those_of_the_scan(report: str) -> None:
    write_tandem_repeat()
    words = ("-fpattern", "-k4", "--report", report, "--stats", "text")
    scanned = search(*words, "--engine=scan", "-t1")
    assert scanned.rows()
    for engine in ENGINES:
        for threads in (1, 2):
            result = search(*words, "--engine", engine, f"-t{threads}")
            assert result.out == scanned.out, (engine, threads)
            stats = stats_of(result)
            assert (stats["engines"], stats["threads"]) == ({engine: 1}, threads)


@pytest.mark.parametrize("engine", ENGINES)
def test_only_seaweed_uses_the_puzzle_for_a_small_k(engine: str) -> None:
    write_tandem_repeat()
    counters = stats_of(search("-fpattern", "-k4", "--engine", engine, "--stats", "text"))[
        "counters"
    ]
    for name in ("puzzle_queries", "seaweed_products", "seaweed_pushes", "seaweed_strands"):
        assert (counters[name] > 0) == (engine == "seaweed"), name


def test_auto_gives_only_the_periodic_pattern_to_pillar() -> None:
    periodic = repeat(1000, {200: "TTCGGG", 700: "TTAGG"})
    write("patterns", fasta([("periodic", periodic), ("random", random_dna(6000))]))
    write("text", fasta([("t", repeat(20_000))]))
    result = search("-fpatterns", "-k8", "--report=ranges", "--stats", "text")
    assert {row[0] for row in result.rows()} == {"periodic"}
    stats = stats_of(result)
    assert stats["engines"]["pillar"] == 1
    assert sum(stats["engines"].values()) == 2
    assert stats["counters"]["periodic_cases"] > 0
    assert stats["counters"]["lcp_calls"] > 0


@pytest.mark.parametrize("engine", ["auto", "pillar", "seaweed"])
def test_a_large_repeat_has_few_ranges(engine: str) -> None:
    pattern, text = repeat(20_000, {5000: "TTCGGG"}), UNIT * 500_000
    write("pattern", f">p\n{pattern}\n")
    write("text", f">t\n{text}\n")
    words = ("-fpattern", "-k2", "--engine", engine, "text")
    # One edit is the pattern's own. The other lets a start lie one letter out of phase.
    last = len(text) - len(pattern) + 1
    phases = [range(first, last + 1, len(UNIT)) for first in (0, 1, 5)]

    count = [["p", str(sum(map(len, phases)))]]
    assert search(*words, "--report=all", "--count").rows() == count
    assert search(*words, "--report=ranges", "--count").rows() == count

    rows = search(*words, "--report=ranges").rows()
    assert len(rows) < 10
    found, expected = bytearray(len(text)), bytearray(len(text))
    for first, step, size in (map(int, row[3:]) for row in rows):
        found[first : first + step * size : step] = b"\1" * size
    for phase in phases:
        expected[phase.start : phase.stop : phase.step] = b"\1" * len(phase)
    assert found == expected


def assert_refused(result: Result, cause: str) -> None:
    assert result.status == 3, result.err
    assert result.err == f"dulse: error: {cause}; use --engine auto, scan or seed\n"


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("action", ["search", "filter"])
@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--alphabet=iupac -pGATTACA", "--engine {} cannot serve --alphabet iupac"),
        ("--alphabet=iupac -fplain", "--engine {} cannot serve --alphabet iupac"),
        ("-pGATYACA", "pattern 'GATYACA': --engine {} cannot serve the ambiguity code Y"),
        ("-fmixed", "pattern 'vague': --engine {} cannot serve the ambiguity code N"),
    ],
)
def test_ambiguity_codes_are_refused(words: str, cause: str, action: str, engine: str) -> None:
    write("plain", fasta([("plain", "GATTACA")]))
    write("mixed", fasta([("plain", "GATTACA"), ("vague", "GATNACA")]))
    write("reads", fastq([("r", "CCGATTACACC")]))
    before = files()
    command = (action, *words.split(), "-k1", "--engine", engine, "reads")
    assert_refused(run(*command), cause.format(engine))
    assert_refused(run(*command, "-oout"), cause.format(engine))
    assert files() == before


@pytest.mark.parametrize("engine", ENGINES)
def test_a_read_is_refused_as_a_pattern_and_an_older_output_stays(engine: str) -> None:
    write("reference", fasta([("t", "CCGATTACACC")]))
    write("reads", fastq([("plain", "GATTACA"), ("vague", "GATNACA")]))
    write("out", "older")
    result = run("filter", "--reference=reference", "-k1", "--engine", engine, "-oout", "reads")
    assert_refused(result, f"pattern 'vague': --engine {engine} cannot serve the ambiguity code N")
    assert Path("out").read_text() == "older"
    assert files() == {"reference", "reads", "out"}


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("words", ["-pGATTACA", "-pgauuaca", "--alphabet=text -pGATNACA"])
def test_other_letters_are_served(words: str, engine: str) -> None:
    text = fasta([("t", "CCGATNACACC")]).encode()
    served = search(*words.split(), "-k1", "--engine", engine, stdin=text)
    assert served.rows() == search(*words.split(), "-k1", "--engine=scan", stdin=text).rows() != []
