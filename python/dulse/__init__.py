"""Find every place where a pattern occurs in a text with at most k edits.

>>> import dulse
>>> [hit] = dulse.search("GATTACA", "CCGATCACACC", k=1)
>>> hit.start, hit.end, hit.cost, hit.strand, hit.cigar
(2, 9, 1, '+', '3=1X3=')
"""

from ._jobs import Summary, filter_reads, read_patterns, write_hits
from ._native import Hit, Range, String, version
from ._rows import Costs, Counts, Hits, Ranges
from ._searcher import Searcher, pair_costs, search, search_file
from ._stored import Archive, Index
from ._types import Pattern

__version__ = version
__all__ = [
    "Archive",
    "Costs",
    "Counts",
    "Hit",
    "Hits",
    "Index",
    "Pattern",
    "Range",
    "Ranges",
    "Searcher",
    "String",
    "Summary",
    "filter_reads",
    "pair_costs",
    "read_patterns",
    "search",
    "search_file",
    "write_hits",
]
