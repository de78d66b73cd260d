"""Threads, signals and forks."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from command import random_dna

import dulse

TEXT = random_dna(10**6)
SEARCHER = dulse.Searcher([TEXT[i : i + 20] for i in range(0, 400, 20)], k=3, threads=2)


def search_text(start: int) -> dulse.Hits:
    return SEARCHER.search(TEXT[start:])


def test_threads_share_a_searcher() -> None:
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(search_text, range(8))) == list(map(search_text, range(8)))


def test_workers_forked_after_a_search() -> None:
    wanted = list(map(search_text, range(4)))
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(search_text, range(4)).get(60) == wanted
    assert search_text(0) == wanted[0]


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("method", ["search", "count", "stream"])
def test_ctrl_c_ends_a_search_that_finds_nothing(threads: int, method: str) -> None:
    """It would take an hour. The signal comes from a Python thread, which needs the GIL."""
    searcher = dulse.Searcher([random_dna(200, 9 + i) for i in range(100)], k=40, threads=threads)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        list(getattr(searcher, method)([TEXT] * 10**5))
    signal.signal(signal.SIGINT, previous)
    assert searcher.search("ACGT") == []
