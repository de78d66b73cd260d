"""What the functions take, and the library's numbers for the words among that."""

import os
from collections.abc import Iterable, Mapping
from mmap import mmap
from typing import Any, Literal, Protocol, SupportsBytes, TypeAlias, TypedDict, get_args

from ._native import Stored, String, engines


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
    engine: str
    threads: int | None


def number_of(keyword: str, word: str, choices: Any) -> int:
    """The choices are a list or a Literal."""
    words = choices if isinstance(choices, list) else get_args(choices)
    if word not in words:
        raise ValueError(f"{keyword} must be one of {', '.join(map(repr, words))}, not {word!r}")
    return words.index(word)


def search_numbers(
    alphabet: Alphabet = "dna",
    strand: Strand = "default",
    report: Report = "hits",
    mismatches: bool = False,
    end_to_end: bool = False,
    pairs: bool = False,
    engine: str = "auto",
    threads: int | None = None,
) -> tuple[int, tuple[int, ...]]:
    """The alphabet, and the fields of dulse_options."""
    if threads is not None and threads < 1:
        raise ValueError(f"threads must be 1 or more, not {threads}")
    if strand in ("reverse", "both") and alphabet in ("text", "bytes"):
        raise ValueError(f"alphabet {alphabet!r} has no reverse strand")
    return number_of("alphabet", alphabet, Alphabet), (
        REPORT_NUMBERS[number_of("report", report, Report)],
        number_of("strand", strand, Strand),
        number_of("engine", engine, engines),
        bool(pairs) | bool(end_to_end) << 1 | bool(mismatches) << 2,
        threads or 0,
    )
