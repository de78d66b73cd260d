"""Patterns and texts in other forms than letters, or a list of them."""

import os
import reprlib
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any, NamedTuple, NoReturn, TypeAlias, get_args

from . import _mistakes, _native
from ._jobs import read_patterns
from ._kinds import is_open_file, is_series, is_table
from ._mistakes import WHOLE_ARGUMENT, Place, PlaceFields
from ._native import String
from ._stored import Stored
from ._types import Alphabet, Pattern

MISSING_VALUES = ("NoneType", "float", "float64", "NAType")


class Named(NamedTuple):
    """Names may be None, all together or one by one."""

    items: tuple[object, ...]
    names: tuple[object, ...] | None


Unpacker: TypeAlias = Callable[[PlaceFields, Any], tuple[object, object] | None]


def refuse(fields: PlaceFields, item: Any) -> NoReturn:
    place = Place(*fields)
    plural = f"{place.kind}s"
    if is_table(type(item)):
        raise TypeError(
            f"{plural} is a table with the columns {reprlib.repr(list(item.columns))}; pass the "
            'column of sequences, as table["sequence"], or with names, as '
            'dict(zip(table["name"], table["sequence"]))'
        )
    cure = ""
    if is_open_file(type(item)):
        cure = "; in place of an open file, pass its pathlib.Path"
    elif place.position != WHOLE_ARGUMENT and type(item).__name__ in MISSING_VALUES:
        cure = "; remove missing values, as with dropna()"
    elif isinstance(item, tuple | list):
        cure = f"; for pairs of a name and letters, pass dict({plural})"
    elif isinstance(item, os.PathLike | Stored):
        cure = "; a file's records have their own names, so pass files in a list"
    raise TypeError(
        f"{place} is {reprlib.repr(item)}, but a {place.kind} must be str, bytes, a buffer of "
        f"bytes, a String or a record with a sequence, not {type(item).__name__}{cure}"
    )


def unpack_file(fields: PlaceFields, file: os.PathLike[str] | Stored) -> Named | None:
    place = Place(*fields)
    if place.name is not None:
        refuse(place, file)
    if place.kind == "text":
        return None
    if isinstance(file, Stored):
        return Named(tuple(file), tuple(file.names))  # type: ignore[arg-type]
    patterns = read_patterns(file, alphabet=get_args(Alphabet)[place.alphabet])
    return Named(tuple(p.letters for p in patterns), tuple(p.name for p in patterns))


def unpack_record(fields: PlaceFields, record: object) -> Named:
    """As those of Biopython (id and seq), and of pysam, dnaio and screed (name and sequence)."""
    name = getattr(record, "id", None) or getattr(record, "name", None)
    if isinstance(record, Pattern):
        letters: Any = record.letters
    elif hasattr(record, "seq") or hasattr(record, "sequence"):
        letters = record.seq if hasattr(record, "seq") else getattr(record, "sequence", None)
    else:
        letters = record
    if not isinstance(letters, str | bytes | bytearray | String):
        if not hasattr(letters, "__bytes__"):
            refuse(fields, letters)
        try:
            letters = bytes(letters)
        except ValueError as error:  # as for a record whose sequence is undefined
            raise ValueError(f"{Place(*fields)} cannot be used: {error}") from error
    return Named((letters,), (None if name == "<unknown id>" else name,))


def unpack_bytes(fields: PlaceFields, item: Any) -> tuple[object, object]:
    """Such as Biopython's Seq, which would otherwise be a batch of single letters."""
    return unpack_record(fields, item) if hasattr(item, "seq") else ((bytes(item),), None)


def unpack_series(_: PlaceFields, series: Any) -> Named:
    items = tuple(series)
    has_files = any(issubclass(kind, os.PathLike | Stored) for kind in set(map(type, items)))
    return Named(items, None if has_files else tuple(series.index))


@cache
def unpacker_of(kind: type, is_whole_argument: bool) -> Unpacker:
    """By type, since a table or Series has an attribute for each of its labels."""
    if issubclass(kind, os.PathLike | Stored):
        return unpack_file
    if issubclass(kind, Named):
        return lambda _, named: named
    if hasattr(kind, "__bytes__"):
        return unpack_bytes
    if issubclass(kind, Pattern) or hasattr(kind, "seq") or hasattr(kind, "sequence"):
        return unpack_record
    if is_table(kind) or is_open_file(kind):
        return refuse
    if is_series(kind):
        return unpack_series if is_whole_argument else refuse
    if is_whole_argument and issubclass(kind, Mapping):
        return lambda _, mapping: (tuple(mapping.values()), tuple(mapping))
    if is_whole_argument and (issubclass(kind, Iterable) or hasattr(kind, "__len__")):
        return lambda _, items: (tuple(items), None)
    return unpack_record


def unpack(fields: PlaceFields, given: object) -> tuple[object, object] | None:
    """The fields of a Named, or None for a file of texts. An item unpacks into letters alone."""
    kind: type = type(given)
    return unpacker_of(kind, fields[2] == WHOLE_ARGUMENT)(fields, given)


_native.use_hooks(
    unpack,
    _mistakes.refuse,
    _mistakes.review,
    _mistakes.warn_of_everywhere,
    _mistakes.warn_of_lengths,
)
