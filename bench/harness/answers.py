"""Checks of dulse's hits against a peer's.

The tools pick different alignments to stand for one occurrence: dulse takes the local minima of
cost by start, Sassy by end. So hits are compared by site: a run of overlapping hits, from either
tool, of one pattern on one strand of one text. A cost that stays level for longer than the
pattern, as in a long homopolymer, could split a site and raise a false alarm; it hides no error.

Each check returns the differences that it found. ./dev lint runs the examples.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple


class Hit(NamedTuple):
    pattern: int
    text: int
    strand: str
    start: int
    end: int
    cost: int


Check = Callable[[Sequence[Hit], Sequence[Hit]], list[str]]


@dataclass
class Site:
    search: tuple[int, int, str]  # pattern, text, strand
    start: int
    end: int
    # The lowest cost that each tool gave here.
    dulse: float = math.inf
    peer: float = math.inf

    def __str__(self) -> str:
        pattern, text, strand = self.search
        dulse, peer = ("nothing" if c == math.inf else f"cost {c}" for c in (self.dulse, self.peer))
        place = f"pattern {pattern}{strand} in text {text} at {self.start}-{self.end}"
        return f"{place}: dulse {dulse}, peer {peer}"


def sites(dulse: Sequence[Hit], peer: Sequence[Hit]) -> Iterator[Site]:
    site = None
    for hit, is_dulse in sorted([(hit, True) for hit in dulse] + [(hit, False) for hit in peer]):
        search = (hit.pattern, hit.text, hit.strand)
        if site is None or site.search != search or site.end <= hit.start:
            if site:
                yield site
            site = Site(search, hit.start, hit.end)
        site.end = max(site.end, hit.end)
        if is_dulse:
            site.dulse = min(site.dulse, hit.cost)
        else:
            site.peer = min(site.peer, hit.cost)
    if site:
        yield site


def same_sites(dulse: Sequence[Hit], peer: Sequence[Hit]) -> list[str]:
    """For a peer that finds everything: both report every site, at the same lowest cost.

    >>> hit = Hit(0, 0, "+", 10, 33, 2)
    >>> same_sites([hit], [hit._replace(start=11), hit._replace(end=36, cost=3)])
    []
    >>> same_sites([hit], [hit._replace(cost=1)])
    ['pattern 0+ in text 0 at 10-33: dulse cost 2, peer cost 1']
    >>> for difference in same_sites([hit], [hit._replace(strand="-")]):
    ...     print(difference)
    pattern 0+ in text 0 at 10-33: dulse cost 2, peer nothing
    pattern 0- in text 0 at 10-33: dulse nothing, peer cost 2
    """
    return [str(site) for site in sites(dulse, peer) if site.dulse != site.peer]


def same_wide_sites(dulse: Sequence[Hit], peer: Sequence[Hit]) -> list[str]:
    """The same for short patterns with many edits, whose cost may stay level for longer than they
    are. Each hit reaches twice its length further.

    >>> hit = Hit(0, 0, "+", 10, 18, 2)
    >>> same_wide_sites([hit], [hit, hit._replace(start=19, end=27)])
    []
    >>> same_wide_sites([hit], [hit, hit._replace(start=40, end=48)])
    ['pattern 0+ in text 0 at 40-64: dulse nothing, peer cost 2']
    """
    wide = ([h._replace(end=3 * h.end - 2 * h.start) for h in hits] for hits in (dulse, peer))
    return same_sites(*wide)


def lowest_costs(hits: Sequence[Hit]) -> dict[tuple[int, int, str], int]:
    lowest: dict[tuple[int, int, str], int] = {}
    for hit in hits:
        lowest[hit[:3]] = min(hit.cost, lowest.get(hit[:3], hit.cost))
    return lowest


def same_lowest_costs(dulse: Sequence[Hit], peer: Sequence[Hit]) -> list[str]:
    """Of each pattern, text and strand, wherever they are.

    >>> hit = Hit(0, 0, "+", 10, 33, 1)
    >>> same_lowest_costs([hit, hit._replace(cost=2)], [hit._replace(start=11)])
    []
    >>> same_lowest_costs([hit], [hit._replace(cost=2)])
    ['the lowest costs differ']
    """
    return [] if lowest_costs(dulse) == lowest_costs(peer) else ["the lowest costs differ"]


def same_best_sites(dulse: Sequence[Hit], peer: Sequence[Hit]) -> list[str]:
    """For a peer that gives only the best hits of each pattern, text and strand.

    >>> best, worse = Hit(0, 0, "+", 10, 33, 1), Hit(0, 0, "+", 50, 73, 2)
    >>> same_best_sites([best, worse], [best])
    []
    >>> same_best_sites([best, worse._replace(cost=1)], [best])
    ['pattern 0+ in text 0 at 50-73: dulse cost 1, peer nothing']
    """
    lowest = lowest_costs(dulse)
    return same_sites([hit for hit in dulse if hit.cost == lowest[hit[:3]]], peer)


def same_best_starts(
    within: Callable[[int], Sequence[Hit]], dulse: Sequence[Hit], peer: Sequence[Hit]
) -> list[str]:
    """For a peer that gives only the best starts of one pattern in one text. dulse's ranges have
    no costs, so `within` asks it for the starts within the peer's cost, and within one less.

    >>> best, worse = Hit(0, 0, "+", 10, 10, 1), Hit(0, 0, "+", 16, 16, 2)
    >>> within = lambda k: [hit for hit in (best, worse) if hit.cost <= k]
    >>> same_best_starts(within, [best, worse], [best])
    []
    >>> same_best_starts(within, [worse], [best])
    ["start 10 is not in dulse's ranges"]
    >>> same_best_starts(within, [best, worse], [worse])
    ['dulse has a cost below 2', 'start 10 has cost 2 for one tool alone']
    """
    cost = peer[0].cost
    found, ours, theirs = ({hit.start for hit in hits} for hits in (dulse, within(cost), peer))
    return [
        *([f"dulse has a cost below {cost}"] if cost > 0 and within(cost - 1) else []),
        *(f"start {start} has cost {cost} for one tool alone" for start in sorted(ours ^ theirs)),
        *(f"start {start} is not in dulse's ranges" for start in sorted(theirs - found)),
    ]


def no_site_lost(dulse: Sequence[Hit], peer: Sequence[Hit]) -> list[str]:
    """For a read mapper: dulse has each of its sites, at the same or a lower cost.

    >>> hit = Hit(0, 0, "+", 10, 160, 2)
    >>> no_site_lost([hit._replace(cost=1), hit._replace(pattern=1)], [hit])
    []
    >>> no_site_lost([hit._replace(start=160, end=310)], [hit])
    ['pattern 0+ in text 0 at 10-160: dulse nothing, peer cost 2']
    """
    return [str(site) for site in sites(dulse, peer) if site.dulse > site.peer]


def no_best_site_lost(dulse: Sequence[Hit], peer: Sequence[Hit]) -> list[str]:
    """The same where both give only a pattern's best hits, and dulse's may be better.

    >>> hit = Hit(0, 0, "+", 10, 160, 2)
    >>> no_best_site_lost([hit._replace(text=1, cost=1)], [hit])
    []
    >>> no_best_site_lost([hit._replace(text=1)], [hit])
    ['pattern 0+ in text 0 at 10-160: dulse nothing, peer cost 2']
    """
    best = {hit.pattern: hit.cost for hit in dulse}
    return no_site_lost(dulse, [hit for hit in peer if hit.cost <= best.get(hit.pattern, hit.cost)])


def same_records(dulse: Sequence[Hit], peer: Sequence[Hit]) -> list[str]:
    """For a filter: both keep each record equally often, in any order.

    >>> first, second = Hit(0, 0, "+", 0, 72, 0), Hit(0, 1, "+", 0, 72, 0)
    >>> same_records([first, second], [second, first])
    []
    >>> same_records([first, second], [first])
    ['text 1 is kept by one tool alone']
    """
    ours, theirs = Counter(dulse), Counter(peer)
    return [
        f"text {hit.text} is kept by one tool alone" for hit in (ours - theirs) + (theirs - ours)
    ]


def nearly_same_records(dulse: Sequence[Hit], peer: Sequence[Hit]) -> list[str]:
    """For a filter that is a heuristic: they differ in at most 1% of what dulse keeps.

    >>> kept = [Hit(i, 0, "+", 0, 0, 0) for i in range(100)]
    >>> nearly_same_records(kept, kept[1:])
    []
    >>> nearly_same_records(kept, kept[2:])
    ['2 records are kept by one tool alone']
    """
    count = len(set(dulse) ^ set(peer))
    return [f"{count} records are kept by one tool alone"] if 100 * count > len(dulse) else []


def same_hits(dulse: Sequence[Hit], peer: Sequence[Hit]) -> list[str]:
    """For pairs, or another run of dulse: the same rows in the same order.

    >>> hit = Hit(0, 0, "+", 10, 33, 2)
    >>> same_hits([hit], [hit, hit])
    ['the rows differ']
    """
    return [] if dulse == peer else ["the rows differ"]
