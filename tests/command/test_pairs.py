"""--pairs, --global, --mismatches and --report best-per-text."""

from random import Random

import pytest
from command import (
    ISAS,
    Records,
    fasta,
    fastq,
    files,
    index,
    random_dna,
    search,
    stats_of,
    substituted,
    write,
)
from oracle import hits, hits_of, mutated

MODES = [[], ["--global"], ["--mismatches"], ["--global", "--mismatches"]]


def candidates(count: int) -> tuple[Records, Records]:
    """Near and far pairs, among them empty texts and patterns that k = 2 skips."""
    random = Random(count)
    patterns, texts = [], []
    for i in range(count):
        pattern = random_dna(random.choice([0, 2, 9, 14, 14, 20, 20]), i)
        flank = random_dna(random.choice([0, 0, 5]), -i - count)
        patterns.append((f"p{i}", pattern))
        text = flank + mutated(pattern, random.randrange(4), random) + flank
        texts.append((f"t{i}", "" if i % 17 == 3 else text))
    return patterns, texts


@pytest.mark.parametrize("modes", MODES, ids=" ".join)
def test_pairs_match_the_dynamic_program(modes: list[str]) -> None:
    patterns, texts = candidates(150)
    expected = hits(patterns, texts, 2, ["--pairs", *modes])
    assert len(expected) > 10
    words = ["--pairs", *modes, "-k2", "-f", write("patterns", fastq(patterns))]
    result = search(*words, stdin=fasta(texts).encode())
    assert hits_of(result.rows()) == expected
    assert f"skipped {sum(len(letters) <= 2 for _, letters in patterns)} patterns" in result.err

    parts = [write("a", fasta(texts[:40])), write("none", ""), write("b", fastq(texts[40:70]))]
    parts += [index(write("c", fasta(texts[70:120]))), write("d", fasta(texts[120:]))]
    for isa in ISAS:
        assert search(*words, "--isa", isa, *parts).out == result.out

    names = [hit[0] for hit in expected]
    counts = [[name, str(names.count(name))] for name, letters in patterns if len(letters) > 2]
    assert search(*words, "--count", *parts).rows() == counts


@pytest.mark.parametrize("report", ["best", "best-per-text"])
def test_the_best_of_each_pair(report: str) -> None:
    patterns, texts = candidates(60)
    every = hits(patterns, texts, 4, ["--pairs"])
    best = [hit for hit in every if hit[5] == min(h[5] for h in every if h[0] == hit[0])]
    words = ["-f", write("p", fasta(patterns)), write("t", fasta(texts))]
    assert hits_of(search("--pairs", "-k4", "--report", report, *words).rows()) == best != every


@pytest.mark.parametrize("modes", MODES[1:], ids=" ".join)
def test_modes_without_pairs(modes: list[str]) -> None:
    patterns, texts = candidates(60)
    result = search(*modes, "-k2", "-f", write("p", fasta(patterns)), write("t", fasta(texts)))
    assert hits_of(result.rows()) == hits(patterns, texts, 2, modes) != []


@pytest.mark.parametrize("form", ["tsv", "paf", "sam"])
@pytest.mark.parametrize("indexed", [False, True])
def test_pairs_stay_in_step_over_batches(form: str, indexed: bool) -> None:
    letters, count = random_dna(41_000), 40_000
    patterns = [(f"p{i}", letters[i : i + 100] if i % 7 else "") for i in range(count)]
    texts = [(f"t{i}", letters[i : i + 100 + i % 5]) for i in range(count)]
    path = index(write("t", fasta(texts))) if indexed else write("t", fasta(texts))
    words = ["--pairs", "--global", "-k2", "--stats", "--format", form]
    result = search(*words, "-f", write("p", fasta(patterns)), path)
    lines = [line.split("\t") for line in result.out.splitlines() if line[0] != "@"]
    near = [i for i in range(count) if i % 7 and i % 5 <= 2]
    if form == "tsv":
        assert [(r[0], r[1], r[5]) for r in lines[1:]] == [
            (f"p{i}", f"t{i}", str(i % 5)) for i in near
        ]
    elif form == "paf":
        assert [(r[0], r[5], int(r[6])) for r in lines] == [
            (f"p{i}", f"t{i}", 100 + i % 5) for i in near
        ]
    else:
        places = {i: f"t{i}" for i in near}
        assert [(r[0], r[2]) for r in lines] == [
            (f"p{i}", places.get(i, "*")) for i in range(count)
        ]
    searched = [i for i in range(count) if i % 7]
    stats = stats_of(result)
    assert (stats["patterns"], stats["rows"]) == (len(searched), len(near))
    assert stats["text_letters"] == sum(100 + i % 5 for i in searched)


def test_a_long_pair_in_each_batch() -> None:
    """Each batch numbers its texts from 0, so a writer must not go by the number alone."""
    texts = [(name, "A" * 5_000_000 + "GATTACA") for name in "xy"]
    words = ["--pairs", "-k0", "-pGATTACA", "-pGATTACA", write("t", fasta(texts, 10**7))]
    assert [row[1] for row in search(*words).rows()] == ["x", "y"]
    assert [line[0] for line in search(*words, "--format=bed").out.splitlines()] == ["x", "y"]


@pytest.mark.parametrize("letters", ["ACGT", ""])
def test_unequal_counts_are_an_error(letters: str) -> None:
    two = write("two", fasta([("a", "ACGT"), ("b", "ACGT")]))
    three = write("three", fasta([("a", "ACGT"), ("b", "ACGT"), ("c", letters)]))
    words = ["--pairs", "-k1", "-o", "rows", "-f"]
    search(*words, three, two).assert_error("three: line 5: pattern 3, 'c', has no text", "only 2")
    search(*words, two, three).assert_error("three: text 3, 'c', has no pattern", "only 2")
    search(*words, two, index(three)).assert_error("index: text 3, 'c', has no pattern")
    search(*words, two, write("none", "")).assert_error("pattern 1, 'a', has no text", "only 0")
    assert "rows" not in files()
    assert search("--pairs", "-k1", "-f", "none", "none").rows() == []


@pytest.mark.parametrize("modes", [[], ["--mismatches"]], ids=" ".join)
def test_best_per_text_matches_the_dynamic_program(modes: list[str]) -> None:
    random = Random(5)
    barcodes = [(f"b{i}", random_dna(8, i)) for i in range(5)]
    reads = [
        (f"r{i}", random_dna(6, 100 + i) + mutated(random.choice(barcodes)[1], i % 4, random))
        for i in range(60)
    ]
    every = hits(barcodes, reads, 3, modes)
    best = [hit for hit in every if hit[5] == min(h[5] for h in every if h[1] == hit[1])]
    assert len(every) > len(best) > len({hit[1] for hit in best})
    words = ["--report=best-per-text", *modes, "-k3", "-f", write("b", fasta(barcodes))]
    words.append(write("r", fastq(reads)))
    assert hits_of(search(*words).rows()) == best
    names = [hit[0] for hit in best]
    assert search(*words, "--count").rows() == [[b, str(names.count(b))] for b, _ in barcodes]


def test_best_per_text_weighs_more_patterns_than_a_batch_holds() -> None:
    text, others = random_dna(100), random_dna(41_000, 2)
    patterns = [(str(i), others[i : i + 100]) for i in range(40_000)]
    patterns = [("near", substituted(text, 50)), *patterns, ("exact", text)]
    words = ["-k1", "-f", write("p", fasta(patterns)), write("t", fasta([("t", text)]))]
    assert [row[0] for row in search(*words).rows()] == ["near", "exact"]
    assert [row[0] for row in search(*words, "--report=best-per-text").rows()] == ["exact"]
