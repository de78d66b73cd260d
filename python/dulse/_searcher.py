"""Searches."""

from functools import partial
from pathlib import Path
from typing import Any, Unpack

from . import _native
from ._items import Named
from ._options import allowed_edits, file_name, search_numbers
from ._rows import Costs, Counts, Hits
from ._streams import BlockStream, HitStream, each_block
from ._types import Alphabet, FileName, Options, Patterns, Report, Strand, Texts


class Searcher(_native.Searcher):
    """Patterns that are prepared once for many searches, from any number of threads.

    Patterns and texts are each one item or an iterable of them. An item is an ASCII str, bytes, a
    buffer of bytes or a String. None is copied, so a buffer must not change while it is in use.
    Names come with a mapping from names to such items, a pandas Series, records such as Biopython's
    SeqRecord, an Index, an Archive, or the pathlib.Path of a file. A str is never a file's name.

    Args:
        k: The most substitutions, insertions and deletions that a hit may have.
        error_rate: In place of k, allows floor(error_rate * length) edits for each pattern.
        alphabet: Under "dna", IUPAC codes in a pattern are wildcards; under "iupac" those in a text
            are too. "text" ignores only ASCII case, and "bytes" nothing.
        strand: By default both for nucleotides, and else forward.
        report: "hits" gives one hit for each valley, and "all" every start within k. "best" keeps
            each pattern's hits of lowest cost, and "best-per-text" each text's.
        loci: Gives one hit for each site, which may have several valleys, aligned with the fewest
            gaps. Use it to count sites. It does not go with "all" or ranges().
        mismatches: If True, allows substitutions only. Their number is k.
        end_to_end: A pattern must span a whole text.
        pairs: Pattern i is searched in text i alone.
        engine: As for the command's --engine. It changes the speed, never the hits.
        threads: By default, all the CPUs that the process may use.
    """

    __slots__ = ()

    def __init__(
        self,
        patterns: Patterns,
        k: int | None = None,
        *,
        error_rate: float | None = None,
        alphabet: Alphabet = "dna",
        strand: Strand = "default",
        report: Report = "hits",
        loci: bool = False,
        mismatches: bool = False,
        end_to_end: bool = False,
        pairs: bool = False,
        engine: str = "auto",
        threads: int | None = None,
    ) -> None:
        edits = allowed_edits(k, error_rate, mismatches)
        numbers = search_numbers(
            alphabet, strand, report, mismatches, end_to_end, pairs, engine, threads, loci
        )
        super().__init__(patterns, edits, *numbers)

    def count(self, texts: Texts, /) -> Counts:
        """How many hits each pattern has. Nothing is aligned."""
        counts = Counts("Q", self._counts(texts))
        counts._names = self._names
        return counts

    def costs(self, texts: Texts, /) -> Costs:
        """Each pattern's lowest cost, or -1 where that is above k. Nothing is aligned."""
        costs = Costs("i", self._costs(texts))
        costs._names = self._names
        return costs

    def stream(self, texts: Texts, /) -> BlockStream:
        """The hits of search(), block by block, in memory that neither they nor a file can fill.

        The search runs a few blocks ahead, and stops when the generator is closed.
        """
        no_hits = Hits(self._names, self._recipe()[1])
        return BlockStream(each_block(partial(self._stream, texts)), no_hits)

    def __getstate__(self) -> tuple[Any, ...]:
        letters, are_named, arguments = self._recipe()
        patterns = Named(tuple(map(picklable, letters)), tuple(self._names) if are_named else None)
        return patterns, arguments, getattr(self, "__dict__", {})

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        patterns, arguments, attributes = state
        super().__init__(patterns, *arguments)
        if attributes:
            vars(self).update(attributes)


def picklable(letters: object) -> object:
    if isinstance(letters, str):  # bytes become one when they first serve as a name
        return letters.encode(errors="surrogateescape")
    return bytes(letters) if isinstance(letters, memoryview) else letters


def search(
    patterns: Patterns, texts: Texts, k: int | None = None, **options: Unpack[Options]
) -> Hits:
    """The hits of the patterns in the texts. Searcher explains the arguments."""
    return Searcher(patterns, k, **options)._search_once(texts)


def search_file(
    patterns: Patterns, path: FileName, k: int | None = None, **options: Unpack[Options]
) -> HitStream:
    """The hits in a file of texts, an index or an archive, one by one as it is read."""
    return HitStream(Searcher(patterns, k, **options).stream(Path(file_name("path", path))))


def pair_costs(
    patterns: Patterns, texts: Texts, k: int | None = None, **options: Unpack[Options]
) -> Costs:
    """The lowest cost of pattern i in text i, or -1 where that is above k."""
    options["pairs"] = True
    return Searcher(patterns, k, **options).costs(texts)
