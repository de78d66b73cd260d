"""Whole jobs from files to files, as the command does them."""

import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from enum import IntEnum
from typing import Any, Literal, NamedTuple, TypeAlias, Unpack

from . import _native
from ._native import Stored, String
from ._searcher import allowed_edits
from ._types import Alphabet, FileName, Options, number_of, search_numbers

FileNames: TypeAlias = FileName | Iterable[FileName]
PatternSource: TypeAlias = str | bytes | os.PathLike[str]
PatternSources: TypeAlias = PatternSource | Iterable[PatternSource]
Mates: TypeAlias = Literal["none", "paired", "interleaved"]  # in the order of dulse_mates


class Role(IntEnum):
    """As dulse_role."""

    INPUT, PATTERN, PATTERN_FILE, OUTPUT, OUTPUT2, REST, REST2, REFERENCE = range(8)


class Pattern(NamedTuple):
    """One of a file. Without a name there, it is named by its letters."""

    name: str
    letters: bytes | String


class Summary(NamedTuple):
    """What a job did, as the command's --stats tells it. The last two are 0 except for a filter."""

    patterns: int
    rows: int
    records: int
    kept: int


def each(items: PatternSources) -> Iterable[PatternSource]:
    if isinstance(items, Mapping | Stored | String) or hasattr(items, "read"):
        raise TypeError(f"a job takes str, bytes and paths, not {type(items).__name__}")
    return [items] if isinstance(items, str | bytes | os.PathLike) else items


def describe(
    patterns: PatternSources,
    inputs: FileNames,
    files: dict[Role, FileName | None],
    k: int | None,
    options: Options,
    raw: bool = False,
) -> tuple[object, ...]:
    """The job, as the native functions take it."""
    words: list[tuple[Role, PatternSource]]
    words = [(role, path) for role, path in files.items() if path is not None]
    words += [(Role.INPUT, path) for path in each(inputs)]
    for pattern in each(patterns):
        is_file = isinstance(pattern, os.PathLike)
        words.append((Role.PATTERN_FILE if is_file else Role.PATTERN, pattern))
    others: dict[str, Any] = dict(options)
    error_rate = others.pop("error_rate", None)
    edits = allowed_edits(k, error_rate)
    alphabet, numbers = search_numbers(**others)
    return (
        tuple((role, os.fsencode(word)) for role, word in words),
        alphabet,
        raw,
        0 if callable(edits) else min(edits, 2**64 - 1),
        None if error_rate is None else format(Decimal(str(error_rate)), "f"),
        numbers,
    )


def read_patterns(path: FileName, *, alphabet: Alphabet = "dna") -> list[Pattern]:
    """The patterns of a table, a list, FASTA, FASTQ, an index or an archive, as -f reads them.

    Those of an archive are Strings. Empty ones are skipped, with a warning.
    """
    job = describe((), (), {Role.PATTERN_FILE: path}, 0, {"alphabet": alphabet})
    return list(map(Pattern._make, _native.read_patterns(job)))


def write_hits(
    patterns: PatternSources,
    texts: FileNames,
    output: FileName,
    k: int | None = None,
    *,
    format: str = "tsv",
    count: bool = False,
    raw: bool = False,
    **options: Unpack[Options],
) -> Summary:
    """Searches files and writes the rows to a file, as `dulse search` does.

    Args:
        patterns: One or many. A str or bytes is a pattern, and a pathlib.Path a file of them.
        texts: The names of one or more files.
        output: It appears only when complete, and is compressed if named .gz, .zst, .xz or .bz2.
        k: Searcher explains this and the other options. It must be below the patterns' lengths.
        format: As for the command's --format, such as "sam", "bed" or "paf".
        count: Writes how many hits each pattern has, in place of the hits.
        raw: Each file is one text, named by its path.
    """
    job = describe(patterns, texts, {Role.OUTPUT: output}, k, options, raw)
    return Summary(*_native.search_job(job, format, count))


def filter_reads(
    reads: FileNames,
    output: FileName,
    k: int | None = None,
    *,
    patterns: PatternSources = (),
    reference: FileName | None = None,
    invert: bool = False,
    rest: FileName | None = None,
    mates: Mates = "none",
    both_mates: bool = False,
    output2: FileName | None = None,
    rest2: FileName | None = None,
    **options: Unpack[Options],
) -> Summary:
    """Copies the reads that have a hit to a file, byte for byte, as `dulse filter` does.

    Args:
        reads: The names of one or more FASTA or FASTQ files.
        output: As for write_hits. Either all the outputs appear, or none.
        k: Searcher explains this and the other options.
        patterns: To search for in each read, as for write_hits.
        reference: In place of patterns, a file in which to search for each read.
        invert: Keeps the reads that have no hit.
        rest: Gets the reads that are not kept.
        mates: "paired" for two files of first and second mates, or "interleaved" for one of both.
        both_mates: Mates have a hit only if both do, not either.
        output2: Gets the second mates that are kept, which otherwise follow their first ones.
        rest2: The same for the rest.
    """
    files = {
        Role.OUTPUT: output,
        Role.OUTPUT2: output2,
        Role.REST: rest,
        Role.REST2: rest2,
        Role.REFERENCE: reference,
    }
    job = describe(patterns, reads, files, k, options)
    modes = bool(invert) | bool(both_mates) << 1
    return Summary(*_native.filter_job(job, number_of("mates", mates, Mates), modes))
