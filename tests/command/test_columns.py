"""--with, --format fasta, and the options that do not go with them or with --loci."""

import re
from pathlib import Path
from random import Random

import pytest
from command import bash, fasta, index, random_dna, reverse_complement, run, search, write
from oracle import mutated

EVERY = "--with=match,aligned,substitutions,gaps,file"
TEXTS = {f"t{i}": random_dna(400, i) for i in range(6)}
FILES = {"a.fa": ["t0", "t1"], "none.fa": [], "b.fa": ["t2"], "c": ["t3", "t4"], "d.fa": ["t5"]}


def make_files(store: str = "") -> dict[str, str]:
    """Returns the patterns: one for each text, on alternating strands."""
    for path, names in FILES.items():
        write(path, fasta([(name, TEXTS[name]) for name in names]))
    if store:
        assert run(store, "-o", "stored", "c").status == 0
        Path("stored").replace("c")
    random = Random(1)
    patterns = {}
    for i, text in enumerate(TEXTS.values()):
        letters = mutated(text[72 * i : 72 * i + 40], 3, random)
        patterns[f"p{i}"] = reverse_complement(letters) if i % 2 else letters
    write("patterns", fasta(list(patterns.items())))
    return patterns


def along(strand: str, letters: str) -> str:
    return letters if strand == "+" else reverse_complement(letters)


@pytest.mark.parametrize("store", ["", "index", "compress"])
@pytest.mark.parametrize("more", ["", "--report=best", "--report=all", "--pairs", "--mismatches"])
@pytest.mark.parametrize("shards", [1, 3])
def test_columns_and_fasta_show_each_hit(store: str, more: str, shards: int) -> None:
    patterns = make_files(store)
    seen = 0
    for shard in range(shards):
        words = ["-k4", "-fpatterns", *more.split(), f"--shard={shard + 1}/{shards}", *FILES]
        rows = search(*words, EVERY).rows()
        assert [row[:7] for row in rows] == search(*words).rows()
        assert [row[:7] + row[-1:] for row in rows] == search(*words, "--with=file").rows()
        records = ""
        for p, t, strand, start, end, cost, cigar, match, top, bottom, subs, gaps, file in rows:
            assert match == along(strand, TEXTS[t][int(start) : int(end)])
            assert (top.replace("-", ""), bottom.replace("-", "")) == (patterns[p], match)
            steps = "".join(kind * int(n) for n, kind in re.findall(r"(\d+)(.)", cigar))
            drawn = "".join(
                "D" if a == "-" else "I" if b == "-" else "=" if a == b else "X"
                for a, b in zip(top, bottom, strict=True)
            )
            assert drawn == (steps if strand == "+" else steps[::-1])
            assert (int(subs), int(gaps)) == (steps.count("X"), len(re.findall("[ID]", steps)))
            assert t in FILES[file]
            low, high = max(int(start) - 7, 0), min(int(end) + 7, 400)
            records += f">{t}:{low}-{high}({strand}) pattern={p} cost={cost}\n"
            records += along(strand, TEXTS[t][low:high]) + "\n"
        assert search(*words, "--format=fasta", "--flank=7").out == records
        seen += len(rows)
    assert seen >= 6 or more == "--mismatches"


@pytest.mark.parametrize("more", ["--with=file", "--with=match,file", "--with=file --shard=1/2"])
def test_the_file_is_known_across_batches_of_texts(more: str) -> None:
    letters = "GATTACAGATTACA" + "C" * 1_000_000
    paths = [write(f"f{i}", "".join(f">f{i}\n{letters}\n" for _ in range(5))) for i in range(4)]
    words = ["-pGATTACAGATTACA", "-k0", *more.split(), *paths, "-"]
    rows = search(*words, stdin=b">-\nGATTACAGATTACA\n").rows()
    assert len(rows) == 21 or "shard" in more
    assert len({row[1] for row in rows}) > 1
    assert all(row[1] == row[-1] for row in rows)


def test_the_columns_come_in_the_order_given() -> None:
    header = search("-pAC", "-k0", "--with=file,aligned,gaps").out
    assert header.endswith("\tcigar\tfile\taligned_pattern\taligned_match\tgaps\n")


def test_fasta_agrees_with_bedtools() -> None:
    text = random_dna(50_000).lower() + "NRYKM" + "GATTACAGATTACAGG" + random_dna(50_000, 2)
    words = ["-pCCTGTAATCTGTAATC", "-k0", "--format=fasta", write("t.fa", fasta([("t", text)]))]
    for flank, low, high in (0, 50_005, 50_021), (40_000, 10_005, 90_021), (2**64 - 1, 0, 100_021):
        write("t.bed", f"t\t{low}\t{high}\t.\t0\t-\n")
        result = search(*words, f"--flank={flank}")
        cut = bash("bedtools getfasta -s -fi t.fa -bed t.bed").out
        assert re.sub(" .*", "", result.out) == cut


def test_no_letter_breaks_a_row_or_a_record() -> None:
    words = ["--raw", "--alphabet=bytes", "-pab_cd", "-k1", write("a\tb", "ab\ncd")]
    assert search(*words, EVERY).rows()[0][7:] == [
        r"ab\x0Acd",
        "ab_cd",
        r"ab\x0Acd",
        "1",
        "0",
        r"a\x09b",
    ]
    search(*words, "--format=fasta").assert_error("byte 0x0A", "--with match")


def test_the_name_of_an_output_may_ask_for_fasta() -> None:
    words = ["-pGATTACA", "-k0", index(write("t", ">t\nGATTACA\n")), "-o", "hits.fa"]
    assert "add --format fasta" in search(*words).err
    assert search(*words, "--format=fasta").err == ""
    assert "copied as they are" in run("filter", "-pGATTACA", "-k0", "t", "-o", "t.fq").err


REFUSED = {
    "--with=match --count": "--count does not give",
    "--with=match --report=ranges": "--report ranges does not give",
    "--with=match --format=bed": "--with is for --format tsv, not bed",
    "--with=matches": "not 'matches'",
    "--with=": "not ''",
    "--with=gaps,": "not ''",
    "--with=gaps,file,gaps": "names gaps twice",
    "--with=gaps --with=file": "given twice",
    "--flank=3": "--flank is for --format fasta, not tsv",
    "--flank=0 --format=sam": "--flank is for --format fasta, not sam",
    "--flank=-1 --format=fasta": "a whole number",
    "--loci --report=all": "--report all gives every start",
    "--loci --report=ranges --count": "--report ranges gives every start",
}


@pytest.mark.parametrize("words", REFUSED)
def test_what_cannot_be_served_is_refused(words: str) -> None:
    result = search("-pACGT", "-k0", *words.split())
    result.assert_error(REFUSED[words])
    assert result.out == ""
