"""The workflow under Snakemake's local executor, and the job array as Slurm would call it."""

import gzip
import lzma
import os
from pathlib import Path

import pytest
from project import BUILD, SOURCE, output_of

CLUSTER = SOURCE / "examples/cluster"
TEXT = SOURCE / "examples/lambda.fa"

# At its first try, shard 2 reads a pipe that never ends, and is killed with its output open.
UNLUCKY = f"""#!/bin/bash
echo "$*" >> calls
if [[ $* == *" 2/3 "* ]] && mkfifo endless 2>/dev/null; then
    "{BUILD}/dulse" "$@" endless &
    exec 3> endless
    kill -KILL $!
    wait $!
    exit
fi
exec "{BUILD}/dulse" "$@"
"""


@pytest.fixture
def whole(tmp_path: Path) -> list[str]:
    (tmp_path / "my primers").write_text("GGGCGGCGACCT\nGATTACAGATT\n")
    words = ["search", "-f", "my primers", "-k", "3", TEXT]
    return output_of(BUILD / "dulse", *words, cwd=tmp_path).splitlines()


def test_the_workflow_survives_a_killed_shard(whole: list[str], tmp_path: Path) -> None:
    (tmp_path / "unlucky").write_text(UNLUCKY)
    (tmp_path / "unlucky").chmod(0o755)
    config = ["patterns=my primers", f"text={TEXT}", "options=-k 3", "shards=3", "dulse=./unlucky"]
    words = ["snakemake", "-s", CLUSTER / "Snakefile", "--cores", "2", "--config", *config]
    output_of(*words, cwd=tmp_path)
    calls = (tmp_path / "calls").read_text()
    assert [calls.count(f" {i}/3 ") for i in (1, 2, 3)] == [1, 2, 1]
    header, *rows = (tmp_path / "hits.tsv").read_text().splitlines()
    assert len(rows) > 100
    assert (header, sorted(rows)) == (whole[0], sorted(whole[1:]))


def test_the_job_array(whole: list[str], tmp_path: Path) -> None:
    rows = []
    for i in 1, 2, 3:
        environment = ["env", f"PATH={BUILD}:{os.environ['PATH']}", f"SLURM_ARRAY_TASK_ID={i}"]
        words = [CLUSTER / "job_array.sh", "3", "parts", "-f", "my primers", "-k3", TEXT]
        output_of(*environment, *words, cwd=tmp_path)
        rows += (tmp_path / f"parts/{i}.tsv").read_text().splitlines()[1:]
    assert sorted(rows) == sorted(whole[1:])


@pytest.mark.parametrize(
    ("output", "options", "kind"),
    [("k=2.tsv", "", "tsv"), ("hits.sam.gz", "", "sam"), ("rows.xz", "--format=bed", "bed")],
)
def test_the_workflow_writes_what_is_asked(
    output: str, options: str, kind: str, tmp_path: Path
) -> None:
    (tmp_path / "p").write_text("GGGCGGCGACCT\nGATTACAGATT\n")
    config = ["patterns=p", f"text={TEXT}", f"options=-k 2 {options}", f"output={output}"]
    words = ["-s", CLUSTER / "Snakefile", "-c2", "--config", "shards=2", f"dulse={BUILD}/dulse"]
    output_of("snakemake", *words, *config, cwd=tmp_path)
    opener = {".gz": gzip.open, ".xz": lzma.open, ".tsv": open}[Path(output).suffix]
    with opener(tmp_path / output, "rt") as file:
        got = file.read()
    wanted = output_of(
        BUILD / "dulse", "search", "-fp", "-k2", "--format", kind, TEXT, cwd=tmp_path
    )
    got_rows, wanted_rows = (
        sorted(line for line in text.splitlines() if not line.startswith("@PG"))
        for text in (got, wanted)
    )
    assert got_rows == wanted_rows and len(got_rows) > 5
