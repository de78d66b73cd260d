"""Searches."""

import operator
import queue
import sys
import threading
from array import array
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from fractions import Fraction
from pathlib import Path
from typing import Unpack

from . import _native
from ._native import Hit
from ._rows import Hits
from ._types import (
    Alphabet,
    FileName,
    Options,
    Patterns,
    Report,
    Strand,
    Texts,
    search_numbers,
)

BLOCKS_AHEAD = 4


def allowed_edits(k: int | None, error_rate: float | None) -> int | Callable[[int], int]:
    if k is not None and error_rate is None:
        if operator.index(k) < 0:
            raise ValueError(f"k must be 0 or more, not {k}")
        return operator.index(k)
    if k is not None or error_rate is None:
        raise TypeError("give either k (edits; 0 is exact) or error_rate")
    if not 0 <= error_rate < 1:
        raise ValueError(f"error_rate must be from 0 to below 1, as 0.05 for 5%, not {error_rate}")
    rate = Fraction(str(error_rate))  # in binary, 0.29 * 100 falls short of 29
    return lambda length: length * rate.numerator // rate.denominator


class Searcher(_native.Searcher):
    """Patterns that are prepared once for many searches, from any number of threads.

    Patterns and texts are each one item or an iterable of them. An item is an ASCII str, bytes, a
    buffer of bytes or a String. None is copied, so a buffer must not change while it is in use.
    Texts may also be a mapping from names to such items, or come from an Index, an Archive or the
    pathlib.Path of a FASTA or FASTQ file, which may be compressed.

    Args:
        k: The most substitutions, insertions and deletions that a hit may have.
        error_rate: In place of k, allows floor(error_rate * length) edits for each pattern.
        alphabet: Under "dna", IUPAC codes in a pattern are wildcards; under "iupac" those in a text
            are too. "text" ignores only ASCII case, and "bytes" nothing.
        strand: By default both for nucleotides, and else forward.
        report: "hits" gives one hit for each site, and "all" every start within k. "best" keeps
            each pattern's hits of lowest cost, and "best-per-text" each text's.
        mismatches: Allows substitutions only.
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
        mismatches: bool = False,
        end_to_end: bool = False,
        pairs: bool = False,
        engine: str = "auto",
        threads: int | None = None,
    ) -> None:
        numbers = search_numbers(
            alphabet, strand, report, mismatches, end_to_end, pairs, engine, threads
        )
        super().__init__(patterns, allowed_edits(k, error_rate), *numbers)

    def count(self, texts: Texts, /) -> "array[int]":
        """How many hits each pattern has. Nothing is aligned."""
        return array("Q", self._counts(texts))

    def costs(self, texts: Texts, /) -> "array[int]":
        """Each pattern's lowest cost, or -1 where that is above k. Nothing is aligned."""
        return array("i", self._costs(texts))

    def stream(self, texts: Texts, /) -> Generator[Hits, None, None]:
        """The hits of search(), block by block, in memory that neither they nor a file can fill.

        The search runs a few blocks ahead, and stops when the generator is closed.
        """
        blocks: queue.Queue[Hits | BaseException | None] = queue.Queue(BLOCKS_AHEAD)
        closed = threading.Event()

        def listen(block: Hits | None) -> None:
            if closed.is_set():
                raise GeneratorExit
            if block:
                blocks.put(block)

        def run() -> None:
            try:
                self._stream(texts, listen)
                blocks.put(None)
            except BaseException as error:
                blocks.put(error)

        thread = threading.Thread(target=run, daemon=True)
        thread.start()
        try:
            while (block := blocks.get()) is not None:
                if isinstance(block, BaseException):
                    raise block
                yield block
        finally:
            closed.set()
            while thread.is_alive() and not sys.is_finalizing():
                with suppress(queue.Empty):
                    blocks.get_nowait()
                thread.join(0.01)


def search(
    patterns: Patterns, texts: Texts, k: int | None = None, **options: Unpack[Options]
) -> Hits:
    """The hits of the patterns in the texts. Searcher explains the arguments."""
    return Searcher(patterns, k, **options).search(texts)


def search_file(
    patterns: Patterns, path: FileName, k: int | None = None, **options: Unpack[Options]
) -> Generator[Hit, None, None]:
    """The hits in a FASTA or FASTQ file, an index or an archive, one by one as it is read."""
    blocks = Searcher(patterns, k, **options).stream(Path(path))

    def each_hit() -> Generator[Hit, None, None]:
        with closing(blocks):
            for block in blocks:
                yield from block

    return each_hit()


def pair_costs(
    patterns: Patterns, texts: Texts, k: int | None = None, **options: Unpack[Options]
) -> "array[int]":
    """The lowest cost of pattern i in text i, or -1 where that is above k."""
    options["pairs"] = True
    return Searcher(patterns, k, **options).costs(texts)
