"""Paired reads stay in step through 'dulse filter'."""

import os
import subprocess
from itertools import chain

import pytest
from command import DULSE, TIMEOUT, Result, files, write
from filtering import ADAPTER, BY_ADAPTER, chosen, many_reads, sift, text_of

FIRSTS, FIRST_HITS = many_reads(5000, 1, "/1")
SECONDS, SECOND_HITS = many_reads(5000, 2, "/2")
PAIRS = [first + second for first, second in zip(FIRSTS, SECONDS, strict=True)]
HITS = list(zip(FIRST_HITS, SECOND_HITS, strict=True))


def paired(firsts: list[str], seconds: list[str]) -> list[str]:
    return ["--paired", write("one", "".join(firsts)), write("two", "".join(seconds))]


def interleaved(records: list[str]) -> list[str]:
    return ["--interleaved", write("both", "".join(records))]


@pytest.mark.parametrize("rule", ["", "-v", "--both-mates", "-v --both-mates"])
@pytest.mark.parametrize("threads", ["-t1", "-t4"])
def test_mates_are_kept_together(rule: str, threads: str) -> None:
    kept = [(all(hits) if "both" in rule else any(hits)) != ("-v" in rule) for hits in HITS]
    for inputs in (paired(FIRSTS, SECONDS), interleaved(PAIRS)):
        words = [*BY_ADAPTER, threads, *rule.split(), *inputs, "--rest=rest"]
        assert sift(*words) == Result(0, chosen(PAIRS, kept), "")
        assert text_of("rest") == chosen(PAIRS, kept, False)
        assert sift(*words, "-O", "kept2", "--rest2=rest2") == Result(0, chosen(FIRSTS, kept), "")
        assert text_of("kept2") == chosen(SECONDS, kept)
        assert text_of("rest") == chosen(FIRSTS, kept, False)
        assert text_of("rest2") == chosen(SECONDS, kept, False)


@pytest.mark.parametrize(
    ("names", "agree"),
    [
        (("a 1:N:0", "a 2:N:0"), True),
        (("a/1", "a/3"), True),
        (("SRR1.7.1", "SRR1.7.2"), True),
        (("a_R1", "a_R2"), True),
        (("", ""), True),
        (("SRR1.2", "SRR1.3"), False),
        (("read1", "read2"), False),
        (("a/1", "b/2"), False),
        (("a", "ab"), False),
    ],
)
def test_names(names: tuple[str, str], agree: bool) -> None:
    result = sift(*BY_ADAPTER, *interleaved([f">{name}\nACGT\n" for name in names]))
    assert (result.status, "is not the mate of" in result.err) == (0 if agree else 2, not agree)


def test_any_mate_names() -> None:
    first, second = f">run#G/1\n{ADAPTER}\n", ">run#A/2\nACGT\n"
    for inputs in (paired([first], [second]), interleaved([first, second])):
        sift(*BY_ADAPTER, *inputs).assert_error("--any-mate-names")
        assert sift(*BY_ADAPTER, *inputs, "--any-mate-names") == Result(0, first + second, "")
    uneven = paired([first, first], [second])
    sift(*BY_ADAPTER, *uneven, "--any-mate-names").assert_error("has no mate")
    sift(*BY_ADAPTER, "one", "--any-mate-names").assert_error("--any-mate-names needs mates")


@pytest.mark.parametrize("threads", ["-t1", "-t4"])
def test_mates_out_of_step(threads: str) -> None:
    def assert_error(inputs: list[str], *phrases: str) -> None:
        sift(*BY_ADAPTER, threads, "-oa", "-Ob", *inputs).assert_error(*phrases)
        assert files() <= {"one", "two", "both"}

    assert_error(
        paired(FIRSTS, SECONDS[:3000] + SECONDS[3001:]),
        "two: line 12001: record 'r3001/2' is not the mate of 'r3000/1' (one, line 12001)",
    )
    assert_error(paired(FIRSTS, SECONDS[:3000]), "one: line 12001: record 'r3000/1' has no mate")
    assert_error(paired(FIRSTS[:3000], SECONDS), "two: line 12001: record 'r3000/2' has no mate")
    assert_error(paired([], SECONDS), "two: line 1: ", "one has fewer records")
    assert_error(paired(FIRSTS, [*SECONDS[:3000], "@r3000/2\nA"]), "two: line 12001", "cut off")
    assert_error(interleaved([*PAIRS, FIRSTS[0]]), "both: line 40001: record 'r0/1' has no mate")
    assert_error([*interleaved(FIRSTS[:1]), write("two", SECONDS[0])], "both: line 1: ", "odd")


def test_mates_of_two_formats_need_two_outputs() -> None:
    first, second = f">a\n{ADAPTER}", "@a\nC\n+\nI"
    words = [*BY_ADAPTER, *paired([first], [second])]
    sift(*words).assert_error("two: this is FASTQ and its mates are FASTA", "-O FILE")
    sift(*words, "-Okept2", "--rest=rest").assert_error("--rest2 FILE")
    assert (sift(*words, "-Okept2").out, text_of("kept2")) == (first + "\n", second + "\n")


def test_mates_against_a_reference() -> None:
    firsts = [">a\nAGATCGGAAG\n", ">b\nTTTTTTTTTT\n", ">c\nTTTTTTTTTT\n"]
    seconds = [">a\nTTTTTTTTTT\n", ">b\nGACGTGTGCT\n", ">c\n"]
    write("ref", f">ref\n{ADAPTER}\n")
    result = sift("--reference=ref", "-k1", "-v", *paired(firsts, seconds))
    assert result.out == firsts[2] + seconds[2]
    assert "two: line 5: 1 read has no more letters" in result.err


def test_one_program_may_feed_both_pipes() -> None:
    """Batches under --reference outgrow a pipe, and the second FIFO is opened first."""
    write("ref", ">ref\n" + "A" * 4_000_000)
    os.mkfifo("one")
    os.mkfifo("two")
    words = [DULSE, "filter", "--reference=ref", "-v", "-k0", "--paired", "one", "two"]
    record = ">" + "n" * 2000 + f"\n{ADAPTER}\n"
    with subprocess.Popen([*words, "-o", "kept"]) as child:
        with open("two", "w") as two, open("one", "w") as one:
            for _ in range(2000):
                one.write(record)
                two.write(record)
        assert child.wait(TIMEOUT) == 0
    assert text_of("kept") == record * 4000


def test_one_program_may_read_both_pipes() -> None:
    record = ">" + "n" * 2000 + f"\n{ADAPTER}\n"
    write("ref", ">ref\n" + "A" * 4_000_000)
    os.mkfifo("kept1")
    os.mkfifo("kept2")
    words = [DULSE, "filter", "--reference=ref", "-v", "-k0", *interleaved([record] * 4000)]
    with subprocess.Popen([*words, "-okept1", "-Okept2"]) as child:
        with open("kept1") as one, open("kept2") as two:
            lines = list(chain.from_iterable(zip(one, two, strict=True)))
        assert child.wait(TIMEOUT) == 0
    assert "".join(lines[::2]) == "".join(lines[1::2]) == record * 2000
