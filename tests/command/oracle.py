"""The definitions of docs/command.md as plain dynamic programs, for ACGT."""

from random import Random

from command import Records, reverse_complement

Hit = tuple[str, str, str, int, int, int]  # pattern, text, strand, start, end, cost


def distances(pattern: str, text: str) -> list[int]:
    """The edit distance between the pattern and each prefix of the text."""
    row = list(range(len(text) + 1))
    for i, letter in enumerate(pattern, 1):
        above, row = row, [i]
        for j, other in enumerate(text):
            row.append(min(above[j] + (letter != other), above[j + 1] + 1, row[j] + 1))
    return row


def sites(pattern: str, text: str, k: int, modes: list[str]) -> list[tuple[int, int, int]]:
    """The start, end and cost of each hit on the forward strand."""
    m, n = len(pattern), len(text)
    if "--mismatches" in modes:
        starts = range(n - m + 1) if "--global" not in modes or m == n else []
        found = [(v, v + m, sum(map(str.__ne__, pattern, text[v:]))) for v in starts]
    elif "--global" in modes:
        found = [(0, n, distances(pattern, text)[-1])]
    else:
        every = []
        for v in range(n + 1):
            row = distances(pattern, text[v : v + m + k])
            cost, _, length = min((cost, abs(w - m), w) for w, cost in enumerate(row))
            every.append((v, v + length, cost))
        costs = [cost for *_, cost in every]
        found = [site for v, site in enumerate(every) if costs[v] == 0 or opens_valley(costs, v)]
    return [site for site in found if site[2] <= k]


def opens_valley(costs: list[int], v: int) -> bool:
    after = next((cost for cost in costs[v:] if cost != costs[v]), costs[v] + 1)
    return (v == 0 or costs[v - 1] > costs[v]) and after > costs[v]


def hits(patterns: Records, texts: Records, k: int, modes: list[str]) -> list[Hit]:
    """In the order of the rows."""
    found = [
        (t, start, p, strand, end, cost)
        for t, (_, text) in enumerate(texts)
        for p, (_, pattern) in enumerate(patterns)
        if len(pattern) > k and (p == t or "--pairs" not in modes)
        for strand, letters in (("+", pattern), ("-", reverse_complement(pattern)))
        for start, end, cost in sites(letters, text, k, modes)
    ]
    return [(patterns[p][0], texts[t][0], s, v, w, c) for t, v, p, s, w, c in sorted(found)]


def hits_of(rows: list[list[str]]) -> list[Hit]:
    return [(p, t, strand, int(v), int(w), int(cost)) for p, t, strand, v, w, cost, _ in rows]


def mutated(letters: str, edits: int, random: Random) -> str:
    """With up to so many edits, and on either strand."""
    for _ in range(edits):
        at = random.randrange(len(letters) + 1)
        put = random.choice(["", *"ACGT"])
        letters = letters[:at] + put + letters[at + (random.random() < 0.7) :]
    return reverse_complement(letters) if random.random() < 0.5 else letters
