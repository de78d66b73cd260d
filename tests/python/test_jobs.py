"""Jobs from files to files give the bytes of the command."""

import gzip
import os
import signal
import threading
import time
import warnings
from pathlib import Path
from typing import Any

import pytest
from command import (
    fasta,
    fastq,
    files,
    random_dna,
    reverse_complement,
    run,
    search,
    stats_of,
    write,
)

import dulse

GENOME = random_dna(5000)
READS = [(f"r{i}", GENOME[40 * i :][:80] if i % 3 else random_dna(80, 9 + i)) for i in range(90)]
SITE = GENOME[100:120]
INPUTS = {"genome", "reads", "mates", "table"}


@pytest.fixture(autouse=True)
def inputs(work_in_empty_folder: None) -> None:
    write("genome", fasta([("g", GENOME)]))
    write("reads", gzip.compress(fastq(READS).encode()))
    write("mates", fastq([(name, GENOME[-80:] if name < "r5" else "AC" * 40) for name, _ in READS]))
    write("table", f"Primers\nname;sequence\ncaf\xe9;5'-{GENOME[500:520]}-3'\n".encode("utf-16"))


def test_a_table_of_patterns() -> None:
    assert dulse.read_patterns("table") == [dulse.Pattern("caf\xe9", GENOME[500:520].encode())]
    assert dulse.read_patterns(Path(write("words", "a b\n")), alphabet="text") == [("a b", b"a b")]
    with pytest.warns(UserWarning, match="skipped 1 pattern"):
        assert dulse.read_patterns(write("some", ">empty\n>p\nACGT\n")) == [("p", b"ACGT")]
    with pytest.raises(ValueError, match=r"bad: line 1: .* no IUPAC"):
        dulse.read_patterns(write("bad", ">p\nACGTJ\n"))


def test_many_patterns_and_those_of_an_archive() -> None:
    records = [(f"p{i}", GENOME[i:][:100]) for i in range(3000)]
    found = dulse.read_patterns(write("many", fasta(records)))
    assert [(name, bytes(letters).decode()) for name, letters in found] == records
    giant = dulse.String("ACGTT") * 10**12
    dulse.Archive.build("archive", {"giant": giant})
    assert dulse.read_patterns("archive") == [("giant", giant)]


@pytest.mark.parametrize("form", ["tsv", "bed", "paf", "sam", "pretty", "fasta"])
def test_the_formats(form: str) -> None:
    patterns = [SITE, Path("reads"), Path("table")]
    summary = dulse.write_hits(patterns, "genome", "out.gz", error_rate=0.05, format=form)
    words = ("-p", SITE, "-freads", "-ftable", "-e0.05", "--format", form, "--stats", "genome")
    wanted = search(*words)
    lines = [line.partition("\tCL:")[0] for line in wanted.out.splitlines()]
    assert gzip.decompress(Path("out.gz").read_bytes()).decode().splitlines() == lines
    assert summary == (92, stats_of(wanted)["rows"], 0, 0)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"k": 1, "count": True}, "-k1 --count"),
        ({"k": 1, "with_columns": ["aligned", "file"]}, "-k1 --with aligned,file"),
        ({"k": 1, "with_columns": "match"}, "-k1 --with match"),
        ({"k": 1, "format": "fasta", "flank": 9}, "-k1 --format fasta --flank 9"),
        ({"k": 2, "report": "all", "strand": "forward"}, "-k2 --report all --strand forward"),
        ({"error_rate": 1e-7, "engine": "lv", "threads": 1}, "-k0"),
        ({"k": 1, "raw": True, "alphabet": "bytes"}, "-k1 --raw --alphabet bytes"),
    ],
)
def test_the_options_of_a_search(options: dict[str, Any], words: str) -> None:
    dulse.write_hits(SITE.encode(), ["genome", Path("reads")], Path("out"), **options)
    assert Path("out").read_text() == search("-p", SITE, *words.split(), "genome", "reads").out


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"patterns": [SITE, Path("table")]}, f"-p {SITE} -f table"),
        ({"reference": "genome", "invert": True, "rest": "2"}, "--reference genome -v --rest 2"),
        (
            {"reference": "genome", "mates": "paired", "both_mates": True, "output2": "2.gz"},
            "--reference genome --paired --both-mates -O 2.gz",
        ),
        (
            {"patterns": SITE, "mates": "paired", "rest": "3", "rest2": "4"},
            f"-p {SITE} --paired --rest 3 --rest2 4",
        ),
    ],
)
def test_filtering(options: dict[str, Any], words: str) -> None:
    def take_outputs() -> dict[str, bytes]:
        contents = {name: Path(name).read_bytes() for name in files() - INPUTS}
        for name in contents:
            os.unlink(name)
        return contents

    stats = stats_of(run("filter", *words.split(), "-k2", "-o1", "--stats", "reads", "mates"))
    wanted = take_outputs()
    summary = dulse.filter_reads(["reads", "mates"], "1", 2, **options)
    assert take_outputs() == wanted
    assert summary.records == 180 and 0 < summary.kept == stats["kept"] < 180


def test_failures_leave_no_output() -> None:
    with pytest.raises(FileNotFoundError, match="missing"):
        dulse.write_hits(Path("missing"), "genome", "out", k=0)
    with pytest.raises(FileNotFoundError, match="no/rest: cannot write"):
        dulse.filter_reads("reads", "out", k=0, patterns=SITE, rest="no/rest")
    with pytest.raises(ValueError, match="no format named 'xml'"):
        dulse.write_hits(SITE, "genome", "out", k=0, format="xml")
    with pytest.raises(ValueError, match="also the output"):
        dulse.write_hits(SITE, "genome", "genome", k=0)
    with pytest.raises(ValueError, match="match everywhere"):
        dulse.write_hits(SITE, "genome", "out", k=10**30)
    with pytest.raises(ValueError, match="null byte"):
        dulse.write_hits("AC\0GT", "genome", "out", k=0)
    with pytest.raises(ValueError, match="nothing to filter by"):
        dulse.filter_reads("reads", "out", k=0)
    with pytest.raises(ValueError, match="is not the mate of"):
        dulse.filter_reads("reads", "out", k=0, patterns=SITE, mates="interleaved")
    with pytest.raises(TypeError, match="either k"):
        dulse.filter_reads("reads", "out", patterns=SITE)
    assert files() == INPUTS


def test_what_is_no_pattern_or_file_name_is_refused() -> None:
    """Most of these can be iterated, but not for what is wanted."""
    index = dulse.Index.build("index", GENOME)
    with open(write("list", SITE)) as lines:
        wrong: list[Any] = [[SITE, None], {"ACT": 1}, lines, index, dulse.String(SITE) * 10**6]
        for given in wrong:
            with pytest.raises(TypeError):
                dulse.write_hits(given, "genome", "out", k=0)
            with pytest.raises(TypeError):
                dulse.write_hits(SITE, given, "out", k=0)
    assert "out" not in files()


def test_a_warning_that_is_an_error_ends_the_call() -> None:
    patterns = Path(write("some", f">empty\n>p\n{SITE}\n"))
    protein = Path(write("protein", ">p\nMEEPFFQQILLK\n"))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(UserWarning, match="skipped 1 pattern"):
            dulse.read_patterns(patterns)
        with pytest.raises(UserWarning, match="skipped 1 pattern"):
            dulse.write_hits(patterns, "genome", "out", k=0)
        with pytest.raises(UserWarning, match="protein"):
            dulse.Searcher(SITE, k=0).search(protein)
    assert "out" not in files()


def test_ctrl_c_ends_a_job_whose_pipe_is_full() -> None:
    reading, writing = os.pipe()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    interrupt = (threading.get_ident(), signal.SIGINT)
    threading.Timer(1, signal.pthread_kill, interrupt).start()
    deadline = time.monotonic() + 20
    rescue = threading.Timer(20, os.close, [reading])
    rescue.start()
    with pytest.raises(KeyboardInterrupt):
        dulse.write_hits("A", ["genome"] * 100, f"/dev/fd/{writing}", k=0, threads=1)
    signal.signal(signal.SIGINT, previous)
    assert time.monotonic() < deadline
    rescue.cancel()
    os.close(writing)
    os.close(reading)


def test_a_closed_pipe() -> None:
    reading, writing = os.pipe()
    os.close(reading)
    with pytest.raises(BrokenPipeError):
        dulse.write_hits(SITE, "genome", f"/dev/fd/{writing}", k=0)
    os.close(writing)


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("job", ["search", "filter"])
def test_ctrl_c_ends_a_job(job: str, threads: int) -> None:
    """It would take an hour."""
    reads = [write("reads", fasta([(f"r{i}", random_dna(1000, i)) for i in range(1000)]))] * 10**4
    patterns = [random_dna(200, 2000 + i) for i in range(100)]
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        if job == "search":
            dulse.write_hits(patterns, reads, "out", k=40, threads=threads)
        else:
            dulse.filter_reads(reads, "out", k=40, patterns=patterns, threads=threads)
    signal.signal(signal.SIGINT, previous)
    assert files() == INPUTS


def test_chosen_columns_and_any_mate_names(tmp_path: Path) -> None:
    table, reads, out = tmp_path / "table", tmp_path / "reads", tmp_path / "out"
    table.write_text("id,forward,reverse\none,GATTACAGATTACA,CCCCGGGGCCCCGG\n")
    reads.write_text(">a\nCCCCGGGGCCCCGG\n>b\nTTTT\n")
    chosen = {"sequence_column": "reverse", "name_column": 1}
    assert dulse.read_patterns(table, **chosen) == [("one", b"CCCCGGGGCCCCGG")]
    assert dulse.write_hits(table, reads, out, k=0, **chosen).rows == 1
    summary = dulse.filter_reads(
        reads, out, 0, patterns=table, mates="interleaved", any_mate_names=True, **chosen
    )
    assert summary.kept == 2


def test_mates_in_sam() -> None:
    options: dict[str, Any] = {"mates": "paired", "max_length": 3000, "any_mate_names": True}
    write("others", fastq([("x", reverse_complement(GENOME[-80:]))] * len(READS)))
    patterns = [Path("reads"), Path("others")]
    dulse.write_hits(patterns, "genome", "out", 1, format="sam", read_group="@RG\tID:a", **options)
    words = r"--paired --max-length=3000 --any-mate-names --read-group=@RG\tID:a --format=sam -k1"
    wanted = search(*words.split(), "-freads", "-fothers", "genome").out.splitlines()
    assert Path("out").read_text().splitlines() == [line.partition("\tCL:")[0] for line in wanted]
    with pytest.raises(ValueError, match="is for --format sam"):
        dulse.write_hits(patterns, "genome", "out", 1, **options)


def test_loci_are_refused_where_they_mean_nothing() -> None:
    with pytest.raises(ValueError, match="one hit for each site"):
        dulse.search(SITE, GENOME, 1, loci=True, report="all")
    with pytest.raises(ValueError, match="one hit for each site"):
        dulse.Searcher(SITE, 1, loci=True).ranges(GENOME)
    with pytest.raises(ValueError, match="filter takes no --loci"):
        dulse.filter_reads("reads", "out", 1, patterns=SITE, loci=True)


def test_loci() -> None:
    read = "GTATGATGACGGACCACGACAGGCCCGCAGTT"
    genome = Path(__file__).resolve().parents[2] / "examples/lambda.fa"
    assert len(dulse.search(read, genome, 1)) == 2
    assert len(dulse.search(read, genome, 1, loci=True)) == 1
    assert dulse.write_hits(read, genome, "out", 1, loci=True).rows == 1
