"""--engine, and what --stats says of the engines and their work."""

import pytest
from command import (
    ISAS,
    fasta,
    index,
    random_dna,
    reverse_complement,
    search,
    stats_of,
    substituted,
    write,
)

GENOME = random_dna(300_000)
STARTS = range(0, 300_000, 1500)


def write_reads() -> list[list[str]]:
    """Writes `genome` and `reads`, and returns the rows at k = 2."""
    reads, rows = [], []
    for start in STARTS:
        read = substituted(GENOME[start : start + 100], 30, 70)
        strand = "+-"[len(reads) % 2]
        reads.append((f"r{start}", read if strand == "+" else reverse_complement(read)))
        rows.append([f"r{start}", "g", strand, str(start), str(start + 100), "2", "30=1X39=1X29="])
    write("genome", fasta([("g", GENOME)]))
    write("reads", fasta(reads))
    return rows


@pytest.mark.parametrize("isa", ISAS)
@pytest.mark.parametrize(("engine", "used"), [("auto", "seed"), ("seed", "seed"), ("scan", "scan")])
def test_reads(engine: str, used: str, isa: str) -> None:
    rows = write_reads()
    result = search("-freads", "-k2", "--stats", "--engine", engine, "--isa", isa, "genome")
    assert result.rows() == rows
    stats = stats_of(result)
    assert stats["engines"] == {used: len(rows)}
    assert (stats["patterns"], stats["rows"]) == (len(rows), len(rows))
    assert stats["counters"]["candidates"] >= len(rows)
    assert stats["counters"]["index_queries"] == stats["counters"]["handovers"] == 0


def test_the_counters() -> None:
    assert set(stats_of(search("-pACGT", "-k0", "--stats"))["counters"]) == {
        "lcp_calls",
        "candidates",
        "index_queries",
        "handovers",
        "seaweed_products",
        "puzzle_queries",
        "seaweed_pushes",
        "seaweed_strands",
        "window_letters",
        "ipm_calls",
        "suffix_tables",
        "break_cases",
        "repetitive_cases",
        "periodic_cases",
    }


@pytest.mark.parametrize("report", ["hits", "all", "best", "ranges"])
def test_seed_serves_patterns_too_short_or_vague_to_filter(report: str) -> None:
    text = fasta([("t", GENOME[:2000] + "N" * 9 + "A" * 50)]).encode()
    words = ("-pACG", "-pNNNNNN", "-pRYRYKMSWAC", "-pAAAAAAAAAA", "-k2", "--report", report)
    seeded = search(*words, "--engine=seed", "--stats", stdin=text)
    assert stats_of(seeded)["engines"] == {"seed": 4}
    assert seeded.rows() == search(*words, "--engine=scan", stdin=text).rows() != []


def test_auto_gives_each_pattern_its_own_engine() -> None:
    rows = write_reads()
    result = search("-freads", "-pGATTACA", "-k2", "--stats", "genome")
    assert stats_of(result)["engines"] == {"scan": 1, "seed": len(rows)}
    assert [row for row in result.rows() if row[0] != "GATTACA"] == rows


@pytest.mark.parametrize("engine", ["auto", "seed", "scan"])
def test_an_index_is_queried_unless_the_scan_is_forced(engine: str) -> None:
    path = index(stdin=fasta([("g", GENOME)]).encode())
    result = search("-p", GENOME[5000:5100], "-k3", "--stats", "--engine", engine, path)
    assert [row[1:] for row in result.rows()] == [["g", "+", "5000", "5100", "0", "100="]]
    stats = stats_of(result)
    assert stats["engines"] == {"scan" if engine == "scan" else "seed": 1}
    assert (stats["counters"]["index_queries"] > 0) == (engine != "scan")
    assert stats["text_letters"] == len(GENOME)


@pytest.mark.parametrize("engine", ["auto", "seed"])
def test_only_auto_hands_a_flooded_filter_over_to_the_scan(engine: str) -> None:
    tailed = [(str(i), random_dna(50, i + 2) + "A" * 50) for i in range(64)]
    write("patterns", fasta(tailed))
    write("text", fasta([("t", GENOME[:100_000] + tailed[7][1] + "A" * 100_000)]))
    result = search("-fpatterns", "-k3", "--stats", "--engine", engine, "text")
    assert result.rows() == [["7", "t", "+", "100000", "100100", "0", "100="]]
    assert stats_of(result)["engines"] == {"seed": 64}
    assert (stats_of(result)["counters"]["handovers"] > 0) == (engine == "auto")
