"""Errors and warnings about patterns and texts. The native module calls these, never for
ordinary letters."""

import os
import re
import reprlib
import sys
import warnings
from typing import NamedTuple, NoReturn, TypeAlias

WHOLE_ARGUMENT = -1
NUCLEOTIDES = b"ACGTURYSWKMBDHVNacgturyswkmbdhvn"
GAPS = b"-.*"
PLACEHOLDERS = {b"na", b"nan", b"nd", b"tbd", b"tba"}

SEQUENCE_FILE = re.compile(
    rb"\S*[^\s.]\.(fa|fas|fasta|fna|faa|ffn|frn|fsa|mfa|pep|fq|fastq|2bit|u?bam|sam|cram|gb|gbk"
    rb"|gbff|embl|dulse|idx|index|gz|bgz|zst|xz|bz2)",
    re.IGNORECASE,
)
# An extension or a path, as against the gaps in AC..GT and the variant in AC[A/G]T.
ANY_FILE = re.compile(
    rb".*[^\s.]\.(?![acgtun]+$)[a-z0-9]{1,7}|(?=.*/)(?=.*[efijlopqxz0-9_]).*", re.IGNORECASE
)
FILE_CONTENTS = {
    "a FASTA file": re.compile(rb"(\xef\xbb\xbf)?\s*(;.*\n\s*)*>.*[\r\n]\s*[A-Za-z*-]+(\s|$)"),
    "a FASTQ file": re.compile(rb"\s*@.*\n[A-Za-z.\r\n]+(\n\+|[A-Za-z]{1000})"),
    "a GenBank or EMBL file": re.compile(rb"(LOCUS  |ID   ).*\n"),
    "a compressed file": re.compile(rb"\x1f\x8b|\x28\xb5\x2f\xfd|\xfd7zXZ|BZh[1-9]"),
}

PlaceFields: TypeAlias = tuple[str, int, int, object]


class Place(NamedTuple):
    """Where an object is among the arguments."""

    kind: str  # "pattern" or "text"
    alphabet: int
    position: int = WHOLE_ARGUMENT
    name: object = None

    @property
    def holds_nucleotides(self) -> bool:
        return self.alphabet < 2

    def __str__(self) -> str:
        if self.position == WHOLE_ARGUMENT:
            return f"{self.kind}s: the {self.kind}"
        name = "" if self.name is None else f" ({str(self.name)!r})"
        return f"{self.kind}s: {self.kind} {self.position}{name}"


def warn(message: str) -> None:
    """Points at the caller's line, however deep in the package this is."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def is_file_name(place: Place, letters: bytes, is_alone: bool) -> bool:
    """Words may well hold the names of files, so among others of them it takes more to tell."""
    if not place.holds_nucleotides:
        signs = bool(SEQUENCE_FILE.fullmatch(letters)) + is_alone
        return signs == 2 or (signs == 1 and os.path.isfile(letters))
    if ANY_FILE.fullmatch(letters):
        return True
    return bool(letters.translate(None, NUCLEOTIDES)) and os.path.isfile(letters)


def as_file_name(place: Place, letters: bytes, is_alone: bool) -> str | None:
    """This and the next tell what the letters are, and the cure, if they are that."""
    if not is_file_name(place, letters, is_alone):
        return None
    name = os.fsdecode(letters)
    cure = f"to read the file, pass pathlib.Path({name!r})"
    if not place.holds_nucleotides:
        cure += "; if the letters are meant, pass them as bytes"
    return f"looks like the name of a file, but a str is taken as letters; {cure}"


def as_file_content(place: Place, letters: bytes) -> str | None:
    cure = f"pass the file's pathlib.Path, or a dict from names to {place.kind}s"
    for kind, start in FILE_CONTENTS.items():
        if start.match(letters):
            return f"looks like the content of {kind}, all of which is taken as letters; {cure}"
    if place.holds_nucleotides and letters.startswith((b">", b"@")):
        return f"looks like a header line of a FASTA or FASTQ file; {cure}"
    return None


def as_no_nucleotides(letters: bytes) -> str | None:
    words = letters.split()
    others = b"".join(words).translate(None, NUCLEOTIDES + GAPS)
    if 10 * len(others) > len(letters):
        return 'does not look like DNA; for proteins or words, use alphabet="text"'
    if len(words) > 1:
        return (
            "has line breaks or spaces, each of which costs an edit and shifts the positions; "
            'remove them, as with "".join(text.split())'
        )
    return None


def review(
    suspects: list[tuple[PlaceFields, bytes, bool]], count: int, longest: int, is_stored: bool
) -> None:
    """Warns of the first suspect that is a mistake. Each is (place, first letters, is a str)."""
    warning = None
    for fields, letters, is_str in suspects:
        place, fault = Place(*fields), None
        if place.kind == "pattern" and place.holds_nucleotides:
            if letters.lower() in PLACEHOLDERS and longest > 2 * len(letters):
                fault = (
                    f"is {letters.decode()!r}, which looks like an empty cell but is searched as "
                    "ambiguity codes; remove it"
                )
        elif (is_str or place.holds_nucleotides) and not (fault := as_file_content(place, letters)):
            fault = as_file_name(place, letters, is_alone=count == len(suspects))
            if fault and is_stored:
                raise ValueError(f"{place} {fault}; the file to write comes first, then the texts")
            if not fault and place.holds_nucleotides:
                fault = as_no_nucleotides(letters)
        if fault and not warning:
            warning = f"{place} {fault}"
    if warning:
        warn(warning)


def refuse(fields: PlaceFields, item: object, error: BaseException | None) -> NoReturn:
    """Raises the error with the item's place. None stands for a letter outside the alphabet."""
    place = Place(*fields)
    if error and not isinstance(error, ValueError):
        raise error
    if isinstance(item, str | bytes):
        letters = item if isinstance(item, bytes) else item.encode(errors="replace")
        start = letters[:4096]
        if fault := as_file_content(place, start) or as_file_name(place, start, True):
            raise ValueError(f"{place} {fault}")
        if not error:
            letter = letters.translate(None, NUCLEOTIDES)[:1].decode("latin-1")
            cure = 'for proteins or words, use alphabet="text"'
            if letter.isspace():
                cure = 'remove white space, as with "".join(pattern.split())'
            elif not letters.isalpha():
                cure = f"remove marks and modifications, or {cure}"
            raise ValueError(
                f"{place} is {reprlib.repr(item)}, in which {letter!r} is no IUPAC nucleotide "
                f"code; {cure}"
            )
    if error:
        raise ValueError(f"{place} cannot be used: {error}")
    raise ValueError(
        f"{place} has a letter that is no IUPAC nucleotide code; for proteins or words, use "
        'alphabet="text"'
    )


def warn_of_everywhere(fields: PlaceFields, is_empty: bool) -> None:
    if is_empty:
        warn(f"{Place(*fields)} is empty, and so matches everywhere; remove it")
    else:
        warn(
            f"{Place(*fields)} has no more than k letters, and so matches everywhere; lower k, "
            "or give error_rate in its place"
        )


def warn_of_lengths() -> None:
    warn(
        "every pattern is longer than every text by more than k, so there can be no hit; "
        "the patterns come first, then the texts"
    )
