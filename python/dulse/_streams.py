"""Hits that come while the search runs."""

import queue
import sys
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from typing import TYPE_CHECKING, Any, TypeVar

from ._native import Hit
from ._rows import Hits

if TYPE_CHECKING:
    import pandas

BLOCKS_AHEAD = 4

Item = TypeVar("Item")


def each_block(
    search: Callable[[Callable[[Hits | None], None]], None],
) -> Generator[Hits, None, None]:
    """Runs the search, which takes a listener, on a thread of its own."""
    blocks: queue.Queue[Hits | BaseException | None] = queue.Queue(BLOCKS_AHEAD)
    closed = threading.Event()

    def listen(block: Hits | None) -> None:
        if closed.is_set():
            raise GeneratorExit
        if block:
            blocks.put(block)

    def run() -> None:
        try:
            search(listen)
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


class Stream(Generator[Item, None, None]):
    """A generator with to_pandas."""

    def __init__(self, items: Generator[Item, None, None]) -> None:
        self._items = items

    def __iter__(self) -> Generator[Item, None, None]:
        return self._items  # so that a loop pays nothing for this class

    def __next__(self) -> Item:
        return next(self._items)

    def send(self, value: None, /) -> Item:
        return self._items.send(value)

    def throw(self, *error: Any) -> Item:
        return self._items.throw(*error)

    def close(self) -> None:
        self._items.close()


class BlockStream(Stream[Hits]):
    """A generator of Hits."""

    def __init__(self, blocks: Generator[Hits, None, None], no_hits: Hits) -> None:
        super().__init__(blocks)
        self._no_hits = no_hits

    def _gather(self, first: Iterator[Hit]) -> Hits:
        hits = self._no_hits._empty()
        hits._add_all(first)
        for block in self:
            hits._extend(block)
        return hits

    def to_pandas(self) -> "pandas.DataFrame":
        """Finishes the search, and gives the hits not yet yielded as Hits.to_pandas does."""
        return self._gather(iter(())).to_pandas()


class HitStream(Stream[Hit]):
    """A generator of Hit."""

    def __init__(self, blocks: BlockStream) -> None:
        # The generator does not refer to self, so that dropping the stream ends the search at once.
        current: list[Iterator[Hit]] = [iter(())]

        def each_hit() -> Generator[Hit, None, None]:
            with closing(blocks):
                for block in blocks:
                    current[0] = iter(block)
                    yield from current[0]

        super().__init__(each_hit())
        self._blocks, self._current = blocks, current

    def close(self) -> None:
        super().close()
        self._blocks.close()
        self._current[0] = iter(())

    def to_pandas(self) -> "pandas.DataFrame":
        """Finishes the search, and gives the hits not yet yielded as Hits.to_pandas does."""
        return self._blocks._gather(self._current[0]).to_pandas()
