"""What the functions take, and the library's numbers for the words among that."""

import os
from collections.abc import Iterable, Mapping
from mmap import mmap
from typing import Any, Literal, Protocol, SupportsBytes, TypeAlias, TypedDict, get_args

from ._native import Stored, String


class Buffer(Protocol):
    def __buffer__(self, flags: int, /) -> memoryview: ...


Letters: TypeAlias = str | bytes | bytearray | memoryview | mmap | Buffer | SupportsBytes | String
Patterns: TypeAlias = Letters | Iterable[Letters]
Source: TypeAlias = Letters | os.PathLike[str] | Stored
Texts: TypeAlias = Source | Iterable[Source] | Mapping[str, Letters]
FileName: TypeAlias = str | os.PathLike[str]

# In the order of the enums in dulse.h.
Alphabet: TypeAlias = Literal["dna", "iupac", "text", "bytes"]
Strand: TypeAlias = Literal["default", "forward", "reverse", "both"]
Engine: TypeAlias = Literal["auto", "scan", "seed", "lv", "pillar", "seaweed"]

Report: TypeAlias = Literal["hits", "all", "best", "best-per-text"]
REPORT_NUMBERS = (0, 1, 2, 4)


class Options(TypedDict, total=False):
    """The keywords of Searcher."""

    error_rate: float | None
    alphabet: Alphabet
    strand: Strand
    report: Report
    mismatches: bool
    end_to_end: bool
    pairs: bool
    engine: Engine
    threads: int | None


def number_of(keyword: str, word: str, choices: Any) -> int:
    words = get_args(choices)
    if word not in words:
        raise ValueError(f"{keyword} must be one of {', '.join(map(repr, words))}, not {word!r}")
    return words.index(word)
