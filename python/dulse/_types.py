"""What the functions take."""

import os
from collections.abc import Iterable, Mapping
from mmap import mmap
from typing import Literal, NamedTuple, Protocol, SupportsBytes, TypeAlias, TypedDict

from ._native import Stored, String


class Buffer(Protocol):
    def __buffer__(self, flags: int, /) -> memoryview: ...


class Pattern(NamedTuple):
    """One of a file. Without a name there, it is named by its letters."""

    name: str
    letters: bytes | String


class Record(Protocol):
    """Such as Biopython's SeqRecord."""

    @property
    def seq(self) -> object: ...


Letters: TypeAlias = str | bytes | bytearray | memoryview | mmap | Buffer | SupportsBytes | String
Source: TypeAlias = Letters | Pattern | Record | os.PathLike[str] | Stored
Texts: TypeAlias = Source | Iterable[Source] | Mapping[str, Letters | Record]
Patterns: TypeAlias = Texts
FileName: TypeAlias = str | os.PathLike[str]

# In the order of the enums in dulse.h.
Alphabet: TypeAlias = Literal["dna", "iupac", "text", "bytes"]
Strand: TypeAlias = Literal["default", "forward", "reverse", "both"]

Report: TypeAlias = Literal["hits", "all", "best", "best-per-text"]
REPORT_NUMBERS = (0, 1, 2, 4)


class Options(TypedDict, total=False):
    """The keywords of Searcher."""

    error_rate: float | None
    alphabet: Alphabet
    strand: Strand
    report: Report
    loci: bool
    mismatches: bool
    end_to_end: bool
    pairs: bool
    engine: str
    threads: int | None
