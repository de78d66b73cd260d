"""The results of a search, as sequences and as columns."""

from array import array
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Self, SupportsIndex, TypeVar

from . import _native
from ._native import Hit, Range

if TYPE_CHECKING:
    import pandas

Row = TypeVar("Row", Hit, Range)
WORD_FIELDS = ("strand", "text_name", "cigar")


def decode(name: str | bytes) -> str:
    return name if isinstance(name, str) else name.decode(errors="surrogateescape")


class Rows(_native.Rows[Row]):
    __slots__ = ()
    _fields: ClassVar[tuple[str, ...]]

    def to_pandas(self) -> "pandas.DataFrame":
        """A column for each field, made without a Python object for each row.

        Numbers are int64. The strand, the text's name and the CIGAR are categorical, and so is a
        last column, pattern_name, which is there if the patterns were given names.
        """
        import numpy
        import pandas

        columns = {}
        for number, field in enumerate(self._fields):
            codes: dict[str, int] = {"+": 0, "-": 1} if field == "strand" else {}
            column = numpy.frombuffer(self._column(number, codes), dtype=numpy.int64)
            is_word = field in WORD_FIELDS
            columns[field] = pandas.Categorical.from_codes(column, [*codes]) if is_word else column
        names, are_given = self._naming()
        if are_given:
            numbers, used = pandas.factorize(columns["pattern"], sort=True)
            columns["pattern_name"] = pandas.Categorical([decode(names[i]) for i in used])[numbers]
        return pandas.DataFrame(columns, copy=False)

    def _empty(self) -> Self:
        return type(self)(*self._naming())

    def _add_all(self, rows: Iterable[tuple[Any, ...]]) -> None:
        for row in rows:
            self._add(*row[:6], row[6].encode(errors="surrogateescape"), *row[7:])

    def _as_slice(self, rows: list[Row]) -> "RowList[Row]":
        made = RowList(rows)
        made._kind, made._are_named = type(self), self._naming()[1]
        return made

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Rows | list):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    __hash__: ClassVar[None] = None  # type: ignore[assignment]

    def __repr__(self) -> str:
        shown = [*map(repr, self[:5]), *([f"... {len(self):,} in all"] if len(self) > 5 else [])]
        return f"[{', '.join(shown)}]"

    def __reduce__(self) -> tuple[Any, ...]:
        rows: list[Any] = list(self)
        names = {row.pattern: row.pattern_name for row in rows}
        return named_rows, (type(self), self._naming()[1], names), [row[:] for row in rows]

    __setstate__ = _add_all


def named_rows(kind: type[Rows[Row]], are_given: bool, names: dict[int, str]) -> Rows[Row]:
    """Empty rows, which know the names of some patterns."""
    listed: list[str | bytes] = [""] * (max(names, default=-1) + 1)
    for number, name in names.items():
        listed[number] = name
    return kind(listed, are_given)


class RowList(list[Row]):
    """A slice of Hits or Ranges."""

    _kind: type[Rows[Row]]
    _are_named: bool

    def to_pandas(self) -> "pandas.DataFrame":
        """As that of the rows that it was cut from."""
        rows = self._kind()
        rows._add_all(self)
        frame = rows.to_pandas()
        if self._are_named:
            frame["pattern_name"] = [row.pattern_name for row in self]
            frame = frame.astype({"pattern_name": "category"})
        return frame


class Hits(Rows[Hit]):
    """A sequence of Hit. Each becomes a Python object only when it is read."""

    __slots__ = ()
    _fields = Hit.__match_args__


class Ranges(Rows[Range]):
    """A sequence of Range. Each becomes a Python object only when it is read."""

    __slots__ = ()
    _fields = Range.__match_args__


class PerPattern(array):  # type: ignore[type-arg]
    """An array with a number for each pattern."""

    __slots__ = ("_names",)
    _names: list[str | bytes]
    _column: ClassVar[str]

    def to_pandas(self) -> "pandas.DataFrame":
        """A row for each pattern, with its number, its count or cost, and its name."""
        import numpy
        import pandas

        return pandas.DataFrame(
            {
                "pattern": numpy.arange(len(self)),
                self._column: numpy.array(self, dtype=numpy.int64),
                "pattern_name": [*map(decode, self._names)],
            }
        )

    def __repr__(self) -> str:
        return repr(array(self.typecode, self))

    def __reduce_ex__(self, protocol: SupportsIndex, /) -> tuple[Any, ...]:
        return type(self), (self.typecode, self.tobytes()), (None, {"_names": self._names})


class Counts(PerPattern):
    """An array of how many hits each pattern has."""

    __slots__ = ()
    _column = "count"


class Costs(PerPattern):
    """An array of each pattern's lowest cost, or -1."""

    __slots__ = ()
    _column = "cost"


Sequence.register(Rows)
_native.use_row_classes(Hits, Ranges)
