"""Whole jobs from files to files, as the command does them."""

import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from enum import IntEnum
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias, Unpack

from . import _native
from ._kinds import is_open_file, is_series, is_table
from ._mistakes import Place, as_file_name, warn
from ._native import Stored, String
from ._options import allowed_edits, file_name, flag, number_of, search_numbers, whole_number
from ._rows import decode
from ._types import Alphabet, FileName, Options, Pattern, Patterns

if TYPE_CHECKING:
    import pandas

FileNames: TypeAlias = FileName | Iterable[FileName]
Column: TypeAlias = str | int | None  # a heading, or a number from 1
Mates: TypeAlias = Literal["none", "paired", "interleaved"]  # in the order of dulse_mates

LARGEST_NUMBER = 2**64 - 1
PATTERNS_CHECKED = 16
PLAIN_LETTERS = re.compile(rb"[^\x00- >;\x7f-\xff]*")


class Role(IntEnum):
    """As dulse_role."""

    INPUT, PATTERN, PATTERN_FILE, OUTPUT, OUTPUT2, REST, REST2, REFERENCE = range(8)


class PatternList(list[Pattern]):
    """The patterns of a file."""

    def to_pandas(self) -> "pandas.DataFrame":
        """The columns name and letters. The letters are str, or an archive's Strings."""
        import pandas

        rows = [(name, decode(p) if isinstance(p, bytes) else p) for name, p in self]
        return pandas.DataFrame(rows, columns=Pattern._fields)


class Summary(NamedTuple):
    """What a job did, as the command's --stats tells it. The last two are 0 except for a filter."""

    patterns: int
    rows: int
    records: int
    kept: int

    def to_pandas(self) -> "pandas.DataFrame":
        """One row."""
        import pandas

        return pandas.DataFrame([self])


Word: TypeAlias = tuple[Role, str | bytes | os.PathLike[str]]


def input_words(keyword: str, files: FileNames) -> list[Word]:
    kind = type(files)
    is_many = issubclass(kind, Iterable) and not (
        issubclass(kind, str | bytes | Mapping) or is_open_file(kind) or is_table(kind)
    )
    if not is_many:
        return [(Role.INPUT, file_name(keyword, files))]
    return [(Role.INPUT, file_name(f"{keyword}[{i}]", f)) for i, f in enumerate(files)]  # type: ignore[arg-type]


def write_fasta(patterns: Any, alphabet: int, path: Path) -> None:
    """A job takes names only from files."""
    # Held to the ends of a text, an empty pattern draws no warning here. The job gives its own.
    searcher = _native.Searcher(patterns, 0, alphabet, search_numbers(end_to_end=True)[1])
    renamed = None
    with path.open("wb") as file:
        for i, (name, pattern) in enumerate(
            zip(searcher._names, searcher._recipe()[0], strict=True)
        ):
            place = Place("pattern", alphabet, i, decode(name))
            if isinstance(pattern, String):
                raise TypeError(f"{place} is a String; pass the pathlib.Path of an archive of it")
            letters = pattern.encode() if isinstance(pattern, str) else bytes(pattern)
            if not PLAIN_LETTERS.fullmatch(letters):
                raise ValueError(
                    f"{place} has letters that FASTA cannot hold; pass it with no name"
                )
            word = "_".join(decode(name).split())
            if word != decode(name):
                renamed = renamed or f"{place} is named {word!r}"
            file.write(b">%s\n%s\n" % (word.encode(errors="surrogateescape"), letters))
    if renamed:
        warn(f"{renamed} in the output, where no name has white space")


@contextmanager
def pattern_words(patterns: Any, options: Options) -> Iterator[list[Word]]:
    alphabet = number_of("alphabet", options.get("alphabet", "dna"), Alphabet)
    kind = type(patterns)
    if issubclass(kind, Stored | String):
        raise TypeError(f"patterns: a job takes the pathlib.Path of a file, not {kind.__name__}")
    is_batch = issubclass(kind, Iterable) and not (
        issubclass(kind, str | bytes | Pattern) or hasattr(kind, "__bytes__")
    )
    if not (issubclass(kind, Mapping) or is_series(kind) or is_table(kind) or is_open_file(kind)):
        patterns = list(patterns) if is_batch else [patterns]
        if all(isinstance(p, str | bytes | os.PathLike) for p in patterns):
            check_for_file_names(patterns, alphabet)
            yield [
                (Role.PATTERN_FILE if isinstance(p, os.PathLike) else Role.PATTERN, p)
                for p in patterns
            ]
            return
    with tempfile.TemporaryDirectory() as folder:
        write_fasta(patterns, alphabet, path := Path(folder, "patterns"))
        yield [(Role.PATTERN_FILE, path)]


def check_for_file_names(patterns: list[object], alphabet: int) -> None:
    """Under nucleotides the job would fail too, but with the command's cure."""
    for i, pattern in enumerate(patterns[:PATTERNS_CHECKED]):
        place = Place("pattern", alphabet, i)
        is_word = isinstance(pattern, str) and (not place.holds_nucleotides or "." in pattern)
        if is_word and (
            fault := as_file_name(place, os.fsencode(str(pattern)), len(patterns) == 1)
        ):
            if place.holds_nucleotides:
                raise ValueError(f"{place} {fault}")
            warn(f"{place} {fault}")


def describe(
    words: list[Word], k: int | None, options: Options, **keywords: object
) -> dict[str, object]:
    """The job, as the native functions take it. make_job in jobs.c lists the keywords."""
    for keyword in options.keys() - Options.__annotations__:
        raise TypeError(f"unexpected keyword argument {keyword!r}")
    others: dict[str, Any] = dict(options)
    error_rate = others.pop("error_rate", None)
    edits = allowed_edits(k, error_rate, options.get("mismatches"))
    alphabet, numbers = search_numbers(**others)
    return {
        "words": tuple((role, os.fsencode(word)) for role, word in words),
        "alphabet": alphabet,
        "edits": 0 if callable(edits) else edits,
        "error_rate": None if error_rate is None else format(Decimal(str(error_rate)), "f"),
        "search": numbers,
        **keywords,
    }


def columns(sequence_column: Column, name_column: Column) -> dict[str, str]:
    given = {"sequence_column": sequence_column, "name_column": name_column}
    return {keyword: str(column) for keyword, column in given.items() if column is not None}


def column_list(names: str | Iterable[str]) -> str | None:
    """As --with takes it."""
    try:
        return (names if isinstance(names, str) else ",".join(names)) or None
    except TypeError:
        raise TypeError(f"with_columns must be names such as 'match', not {names!r}") from None


def read_patterns(
    path: FileName,
    *,
    alphabet: Alphabet = "dna",
    sequence_column: Column = None,
    name_column: Column = None,
) -> PatternList:
    """The patterns of a table, a list, FASTA, FASTQ, an index or an archive, as -f reads them.

    Those of an archive are Strings. Empty ones are skipped, with a warning. A column of a table is
    chosen by its heading, or by its number from 1.
    """
    job = describe(
        [(Role.PATTERN_FILE, file_name("path", path))],
        0,
        {"alphabet": alphabet},
        **columns(sequence_column, name_column),
    )
    return PatternList(map(Pattern._make, _native.read_patterns(job)))


def write_hits(
    patterns: Patterns,
    texts: FileNames,
    output: FileName,
    k: int | None = None,
    *,
    format: str = "tsv",
    count: bool = False,
    with_columns: str | Iterable[str] = (),
    flank: int = 0,
    read_group: str | None = None,
    mates: Mates = "none",
    any_mate_names: bool = False,
    max_length: int | None = None,
    raw: bool = False,
    sequence_column: Column = None,
    name_column: Column = None,
    **options: Unpack[Options],
) -> Summary:
    """Searches files and writes the rows to a file, as `dulse search` does.

    Args:
        patterns: As for Searcher. A str or bytes is a pattern, and a pathlib.Path a file of them.
        texts: The names of one or more files.
        output: It appears only when complete, and is compressed if named .gz, .zst, .xz or .bz2.
        k: Searcher explains this and the other options. It must be below the patterns' lengths.
        format: As for the command's --format, such as "sam", "bed" or "paf".
        count: Writes how many hits each pattern has, in place of the hits.
        with_columns: For "tsv", any of "match", "aligned", "substitutions", "gaps" and "file".
        flank: For "fasta", so many more letters on each side of a hit.
        read_group: For "sam", the @RG line of all the reads.
        mates: For "sam", "paired" if the patterns are two files of first and second mates, or
            "interleaved" if each first mate is followed by its second.
        any_mate_names: Mates go by their order alone.
        max_length: The longest fragment of a proper pair of mates; by default 1,000.
        raw: Each file is one text, named by its path.
        sequence_column, name_column: As for read_patterns.
    """
    if not isinstance(format, str):
        raise TypeError(f"format must be a str such as 'sam', not {format!r}")
    if not isinstance(read_group, str | None):
        raise TypeError(f"read_group must be a str that begins with @RG, not {read_group!r}")
    layout = (
        format,
        flag("count", count),
        column_list(with_columns),
        min(whole_number("flank", flank, 0), LARGEST_NUMBER),
        read_group,
        number_of("mates", mates, Mates),
        flag("any_mate_names", any_mate_names),
        0 if max_length is None else min(whole_number("max_length", max_length, 1), LARGEST_NUMBER),
    )
    words = [*input_words("texts", texts), (Role.OUTPUT, file_name("output", output))]
    with pattern_words(patterns, options) as more:
        job = describe(
            words + more, k, options, raw=flag("raw", raw), **columns(sequence_column, name_column)
        )
        return Summary(*_native.search_job(job, *layout))


def filter_reads(
    reads: FileNames,
    output: FileName,
    k: int | None = None,
    *,
    patterns: Patterns = (),
    reference: FileName | None = None,
    invert: bool = False,
    rest: FileName | None = None,
    mates: Mates = "none",
    both_mates: bool = False,
    any_mate_names: bool = False,
    output2: FileName | None = None,
    rest2: FileName | None = None,
    sequence_column: Column = None,
    name_column: Column = None,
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
        any_mate_names: Mates go by their order alone.
        sequence_column, name_column: As for read_patterns.
    """
    files = {
        Role.OUTPUT: output,
        Role.OUTPUT2: output2,
        Role.REST: rest,
        Role.REST2: rest2,
        Role.REFERENCE: reference,
    }
    words = input_words("reads", reads)
    for role, path in files.items():
        if path is not None:
            words.append((role, file_name(role.name.lower(), path)))
    modes = flag("invert", invert) | flag("both_mates", both_mates) << 1
    with pattern_words(patterns, options) as more:
        job = describe(words + more, k, options, **columns(sequence_column, name_column))
        any_names = flag("any_mate_names", any_mate_names)
        return Summary(*_native.filter_job(job, number_of("mates", mates, Mates), modes, any_names))
