"""The texts that the workloads search: from Debian packages, or generated."""

import functools
import gzip
import random
import re
from dataclasses import dataclass, replace
from pathlib import Path

from .edits import edited_repeat
from .system import BenchError, unpacked_package

LINE_LETTERS = 80


@dataclass(frozen=True)
class Packaged:
    name: str
    package: str
    files: str  # a glob for the gzipped files that are joined, in order of path
    suffix: str
    copies: int = 1
    without_n: bool = False  # for Sassy, to which an N is a wildcard or an error

    def content(self, cache: Path) -> str:
        paths = sorted(unpacked_package(self.package, cache).rglob(self.files))
        if not paths:
            raise BenchError(f"the package {self.package} holds no {self.files}")
        # One of the genomes lacks its last newline.
        files = (gzip.decompress(path.read_bytes()).decode().rstrip("\n") + "\n" for path in paths)
        content = "".join(files) * self.copies
        return re.sub(r"(?m)^(>.*)|[Nn]+", r"\1", content) if self.without_n else content


@dataclass(frozen=True)
class Repeat:
    """A unit repeated to a length, with random edits. The name is their seed."""

    name: str
    unit: str
    length: int
    edits: int
    suffix = "fa"

    def content(self, _cache: Path) -> str:
        letters = edited_repeat(self.unit, self.length, self.edits, random.Random(self.name))
        lines = (letters[i : i + LINE_LETTERS] for i in range(0, self.length, LINE_LETTERS))
        return "\n".join([f">{self.name}", *lines, ""])


Source = Packaged | Repeat


GENOMES = Packaged("genomes", "ragout-examples", "references/*.fasta.gz", "fa")
GENOME = Packaged("genome", "ragout-examples", "references/DH1.fasta.gz", "fa")
NANOPORE = Packaged("nanopore", "qcat-examples", "barcode_1k.fastq.gz", "fq")
ILLUMINA = Packaged("illumina", "gasic-examples", "SRR059298_subset.fastq.gz", "fq", copies=8)
HUMAN = Packaged("human", "smalt-examples", "hs37chrXtrunc.fa.gz", "fa")
MALARIA = Packaged("malaria", "smalt-examples", "genome_1.fa.gz", "fa")
MALARIA_BASES = replace(MALARIA, name="malaria-bases", without_n=True)
PROTEINS = Packaged("proteins", "mmseqs2-examples", "example-data/DB.fasta.gz", "fa")
SATELLITE = Repeat("satellite", "TTAGGG", 1_000_000, 160)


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
    content = source.content(cache)
    records = split_records(content)
    text = Text(
        names=[header.split()[0] for header, _ in records],
        sequences=[letters.upper() for _, letters in records],
        file=cache / f"{source.name}.{source.suffix}",
        lines_file=cache / f"{source.name}.lines",
    )
    cache.mkdir(exist_ok=True)
    text.file.write_text(content)
    text.lines_file.write_text("".join(f"{letters}\n" for letters in text.sequences))
    return text
