"""Options, checked and turned into the library's numbers."""

import operator
import os
import reprlib
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, get_args

from ._mistakes import warn
from ._native import engines
from ._types import REPORT_NUMBERS, Alphabet, Report, Strand


def whole_number(keyword: str, value: Any, least: int, cure: str = "") -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{keyword} must be an integer, not {reprlib.repr(value)}{cure}") from None
    if number < least:
        raise ValueError(f"{keyword} must be {least} or more, not {value}")
    return number


def flag(keyword: str, value: object, cure: str = "") -> bool:
    """NumPy's bool and None pass too."""
    if value is True or value is False:
        return value
    if value is not None and type(value).__name__ not in ("bool", "bool_"):
        taken = f"{keyword}={reprlib.repr(value)} is taken for {bool(value)}"
        warn(f"{taken}, since {keyword} is only True or False{cure}")
    return bool(value)


def file_name(keyword: str, value: Any) -> str:
    if not isinstance(value, str | bytes | os.PathLike):
        raise TypeError(f"{keyword} must be a file's name or path, not {type(value).__name__}")
    return os.fsdecode(value)


def edits_at_rate(numerator: int, denominator: int, length: int) -> int:
    return length * numerator // denominator


def allowed_edits(
    k: int | None, error_rate: float | None, mismatches: object = False
) -> int | Callable[[int], int]:
    if k is not None and error_rate is None:
        edits = whole_number("k", k, 0, "; for a share of the length, give error_rate")
        return min(edits, 2**64 - 1)
    if k is None and error_rate is None and type(mismatches) is int:
        raise TypeError(f"give either k or error_rate{mismatches_cure(mismatches)}")
    if k is not None or error_rate is None:
        raise TypeError("give either k (edits; 0 is exact) or error_rate")
    if not hasattr(error_rate, "__float__"):
        raise TypeError(f"error_rate must be a number, as 0.05 for 5%, not {error_rate!r}")
    if not 0 <= error_rate < 1:
        raise ValueError(f"error_rate must be from 0 to below 1, as 0.05 for 5%, not {error_rate}")
    rate = Fraction(str(error_rate))  # in binary, 0.29 * 100 falls short of 29
    return partial(edits_at_rate, rate.numerator, rate.denominator)


def mismatches_cure(given: object) -> str:
    number = given if hasattr(given, "__index__") else "N"
    return f"; for up to {number} mismatches and no gaps, give k={number}, mismatches=True"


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
    loci: bool = False,
) -> tuple[int, tuple[int, ...]]:
    """The alphabet, and the fields of dulse_options."""
    modes = 0
    if pairs is not False or end_to_end is not False:
        modes = flag("pairs", pairs) | flag("end_to_end", end_to_end) << 1
    if mismatches is not False:
        modes |= (
            mismatches is True or flag("mismatches", mismatches, mismatches_cure(mismatches))
        ) << 2
    if loci is not False and flag("loci", loci):
        if report == "all":
            raise ValueError("loci gives one hit for each site, and report='all' every start")
        modes |= 1 << 3
    if strand in ("reverse", "both") and alphabet in ("text", "bytes"):
        raise ValueError(f"alphabet {alphabet!r} has no reverse strand")
    return number_of("alphabet", alphabet, Alphabet), (
        REPORT_NUMBERS[number_of("report", report, Report)],
        number_of("strand", strand, Strand),
        number_of("engine", engine, engines),
        modes,
        0 if threads is None else whole_number("threads", threads, 1),
    )
