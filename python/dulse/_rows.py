"""The results of a search, as sequences and as columns."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from . import _native
from ._native import Hit, Range

if TYPE_CHECKING:
    import pandas

Row = TypeVar("Row", Hit, Range)
WORD_FIELDS = ("strand", "text_name", "cigar")


class Rows(_native.Rows[Row]):
    __slots__ = ()
    _fields: ClassVar[tuple[str, ...]]

    def to_pandas(self) -> "pandas.DataFrame":
        """A column for each field, made without a Python object for each row.

        Numbers are int64. The strand, the text's name and the CIGAR are categorical.
        """
        import numpy
        import pandas

        columns = {}
        for number, field in enumerate(self._fields):
            codes: dict[str, int] = {"+": 0, "-": 1} if field == "strand" else {}
            column = numpy.frombuffer(self._column(number, codes), dtype=numpy.int64)
            is_word = field in WORD_FIELDS
            columns[field] = pandas.Categorical.from_codes(column, [*codes]) if is_word else column
        return pandas.DataFrame(columns, copy=False)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Rows | list):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    __hash__: ClassVar[None] = None  # type: ignore[assignment]

    def __repr__(self) -> str:
        shown = [*map(repr, self[:5]), *([f"... {len(self):,} in all"] if len(self) > 5 else [])]
        return f"[{', '.join(shown)}]"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (), [tuple(row) for row in self]

    def __setstate__(self, rows: list[tuple[Any, ...]]) -> None:
        for row in rows:
            self._add(*row[:6], row[6].encode(errors="surrogateescape"), *row[7:])


class Hits(Rows[Hit]):
    """A sequence of Hit. Each becomes a Python object only when it is read."""

    __slots__ = ()
    _fields = Hit.__match_args__


class Ranges(Rows[Range]):
    """A sequence of Range. Each becomes a Python object only when it is read."""

    __slots__ = ()
    _fields = Range.__match_args__


Sequence.register(Rows)
_native.use_row_classes(Hits, Ranges)
