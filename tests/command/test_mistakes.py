"""Slips that would cost a file, or end with status 0 and without the answer."""

import gzip
import os
import subprocess
from pathlib import Path

import pytest
from command import DULSE, TIMEOUT, bash, fasta, index, random_dna, run, search, write

GENOME = fasta([("g", random_dna(3000))])
SITE = random_dna(3000)[100:130]
SEQUENCE_FILES = {
    "fasta": GENOME.encode(),
    "protein": b"\n>p\nMKVLE\n",
    "fastq": b"@r\nAC\n+\nII\n",
    "gzip": gzip.compress(b">t\nAC\n"),
    "utf-16": ">t\nAC\n".encode("utf-16"),
    "genbank": b"LOCUS       x\n",
    "table": f"name,sequence\np,{SITE}\n".encode(),
}


@pytest.mark.parametrize("command", ["index", "compress"])
@pytest.mark.parametrize("kind", SEQUENCE_FILES)
def test_a_sequence_file_is_never_replaced(command: str, kind: str) -> None:
    Path("genome").write_bytes(SEQUENCE_FILES[kind])
    os.symlink("genome", "link")
    for name in "genome", "link":
        run(command, "-o", name, stdin=b">t\nACGT\n").assert_error(name, "holds sequences")
    assert Path("genome").read_bytes() == SEQUENCE_FILES[kind]


def test_an_index_or_archive_may_replace_either() -> None:
    for command in "index", "index", "compress", "compress", "index":
        assert run(command, "-o", "stored", stdin=GENOME.encode()).status == 0


@pytest.mark.parametrize("command", ["index", "compress", "search -pAC -k0", "filter -pAC -k0"])
@pytest.mark.parametrize("path", ["read-only", "no/folder", "loop"])
def test_an_output_fails_before_any_input_is_read(command: str, path: str) -> None:
    Path(write("read-only", "old")).chmod(0o444)
    os.symlink("loop", "loop")
    words = [DULSE, *command.split(), "-o", path]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        assert child.wait(TIMEOUT) == 2
    assert Path("read-only").read_text() == "old"


@pytest.mark.parametrize("command", ["index", "compress", "search -pAC -k0"])
def test_a_link_to_a_new_file_stays_a_link(command: str) -> None:
    os.symlink("target", "link")
    assert run(*command.split(), "-o", "link", stdin=GENOME.encode()).status == 0
    assert Path("link").is_symlink() and Path("target").stat().st_size > 0


@pytest.mark.parametrize(
    "name", ["Track1", "BROWSER", "visibility2", "chrom", "Chrom", "#1", "!x", ">y"]
)
def test_bedtools_keeps_every_row(name: str) -> None:
    write("text", f">{name}\n{SITE}\n")
    result = bash(f"dulse search -p {SITE} -k0 --format bed text | bedtools merge -i -")
    assert len(result.out.splitlines()) == 1
    assert f"the name '{name}' is written as" in result.err


@pytest.mark.parametrize("kind", ["tsv", "bed", "paf", "sam"])
def test_a_name_that_can_stay_draws_no_warning(kind: str) -> None:
    text = write("text", f">chromosome1\n{SITE}\n>chrom2\n{SITE}\n")
    result = search("-p", SITE, "-k0", "--format", kind, text)
    assert ("chromosome1\t" in result.out, result.err) == (True, "")


def test_a_changed_name_is_announced_once() -> None:
    patterns = write("p", f"name,sequence\nmy probe,{SITE}\nyour probe,{SITE}\n")
    result = search("-f", patterns, "-k0", "--format=sam", write("text", GENOME))
    assert result.err.count("is written as") == 1 and "'my probe'" in result.err


def test_two_primary_records_of_one_name() -> None:
    reads = write("reads", f"@r 1\n{SITE}\n+\n{'I' * 30}\n")
    words = ["-k0", "--format=sam", write("text", GENOME)]
    assert "primary records" in search("-f", reads, "-f", reads, *words).err
    assert search("-f", reads, *words).err == ""


@pytest.mark.parametrize("text", ["short", "index", "-"])
def test_swapped_arguments(text: str) -> None:
    short = write("short", f">p\n{SITE}\n")
    index(short)
    result = search("-f", write("genome", GENOME), "-k2", text, stdin=Path(short).read_bytes())
    assert result.rows() == [] and "swapped" in result.err
    assert search("-p", "A" * 30, "-k0", short).err == ""


def test_a_genome_given_as_a_pattern_of_a_filter() -> None:
    reads = write("reads", f">r\n{SITE}\n")
    assert "--reference" in run("filter", "-f", write("genome", GENOME), "-k2", reads).err
    assert run("filter", "--reference", "genome", "-k2", reads).err == ""


@pytest.mark.parametrize("words", ["search -pAC -k0", "index -o out", "compress -o out"])
def test_no_text(words: str) -> None:
    result = run(*words.split())
    assert result.status == 0 and "no text was read" in result.err


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("search -o hits.sam", "add --format sam"),
        ("search -o hits.BED.gz", "add --format bed"),
        ("search --format sam -o hits.bam", "samtools"),
        ("search -o hits.csv", "its name says csv"),
        ("filter -o kept.fq", "as fasta"),
        ("filter -o kept --rest rest.bam", "rest.bam"),
        ("search -o hits.tsv.zst", ""),
        ("search --format sam -o sam", ""),
        ("search -o hits.txt", ""),
        ("filter -o kept.fna.gz", ""),
    ],
)
def test_an_output_that_names_another_format(words: str, advice: str) -> None:
    result = run(*words.split(), "-p", SITE, "-k0", write("text", GENOME))
    assert result.status == 0 and advice in result.err and bool(advice) == bool(result.err)


@pytest.mark.parametrize("command", ["index --alphabet text", "compress"])
def test_stored_protein_searched_as_dna(command: str) -> None:
    run(*command.split(), "-o", "stored", stdin=b">p\nMKVLEQPILFEAGHACGT\n")
    assert "looks like protein" in search("-pACGT", "-k0", "stored").err
    assert search("-pACGT", "-k0", "--alphabet=text", "stored").err == ""


def test_a_read_of_n_is_found_anywhere_with_a_warning() -> None:
    reads = write("reads", f">good\nN{SITE[1:]}\n>failed\n{'N' * 35}\n")
    result = run("filter", "--reference", write("genome", GENOME), "-e0.05", reads)
    assert result.out == Path(reads).read_text()
    assert "line 3" in result.err and "1 read is mostly N" in result.err


@pytest.mark.parametrize(
    "setting", ["OMP_THREAD_LIMIT=1", "OMP_MAX_ACTIVE_LEVELS=0", "OMP_PROC_BIND=spread"]
)
def test_two_fifos_need_no_thread_from_openmp(setting: str) -> None:
    script = f"""mkfifo one two
        {{ exec 4> two 3> one; printf '>r\\nAC\\n' >&3; printf '>r\\nGG\\n' >&4; }} &
        {setting} dulse filter -pAC -k0 --paired one two"""
    assert bash(script).out == ">r\nAC\n>r\nGG\n"
