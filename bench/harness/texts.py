"""The texts that the workloads search, all from Debian packages."""

import functools
import gzip
from dataclasses import dataclass
from pathlib import Path

from .system import BenchError, unpacked_package


@dataclass(frozen=True)
class Source:
    name: str
    package: str
    files: str  # a glob for the gzipped files that are joined, in order of path
    suffix: str
    copies: int = 1


GENOMES = Source("genomes", "ragout-examples", "references/*.fasta.gz", "fa")
GENOME = Source("genome", "ragout-examples", "references/DH1.fasta.gz", "fa")
NANOPORE = Source("nanopore", "qcat-examples", "barcode_1k.fastq.gz", "fq")
ILLUMINA = Source("illumina", "gasic-examples", "SRR059298_subset.fastq.gz", "fq", copies=8)


@dataclass(frozen=True)
class Text:
    names: list[str]
    sequences: list[str]
    file: Path  # for commands: as published, but not compressed
    lines_file: Path  # for the in-memory programs: one sequence per line


def split_records(content: str) -> list[tuple[str, str]]:
    """The header and letters of each record of FASTA, or of FASTQ with four lines a record."""
    if content.startswith("@"):
        lines = content.splitlines()
        return [(lines[i][1:], lines[i + 1]) for i in range(0, len(lines), 4)]
    records = (record.partition("\n") for record in content[1:].split("\n>"))
    return [(header, letters.replace("\n", "")) for header, _, letters in records]


@functools.cache
def load_text(source: Source, cache: Path) -> Text:
    paths = sorted(unpacked_package(source.package, cache).rglob(source.files))
    if not paths:
        raise BenchError(f"the package {source.package} holds no {source.files}")
    # One of the genomes lacks its last newline.
    content = "".join(gzip.decompress(p.read_bytes()).decode().rstrip("\n") + "\n" for p in paths)
    content *= source.copies
    records = split_records(content)
    text = Text(
        names=[header.split()[0] for header, _ in records],
        sequences=[letters for _, letters in records],
        file=cache / f"{source.name}.{source.suffix}",
        lines_file=cache / f"{source.name}.lines",
    )
    text.file.write_text(content)
    text.lines_file.write_text("".join(f"{letters}\n" for letters in text.sequences))
    return text
