"""Random letters and edits, for patterns and texts."""

import random

BASES = "ACGT"
MOST_AT_ONCE = 10**8  # that Python's generator gives


def random_bases(length: int, rng: random.Random) -> str:
    parts = (rng.randbytes(min(MOST_AT_ONCE, length - i)) for i in range(0, length, MOST_AT_ONCE))
    return "".join(part.translate(BASES.encode() * 64).decode() for part in parts)


def edit(stretch: str, edits: int, rng: random.Random, spare: int = 0, letters: str = BASES) -> str:
    """Leaves the last `spare` letters' places alone."""
    edited = list(stretch)
    for _ in range(edits):
        place = rng.randrange(len(stretch) - spare if spare else len(edited))
        match rng.choice(("substitute", "insert", "delete")):
            case "substitute":
                edited[place] = rng.choice(letters.replace(edited[place], ""))
            case "insert":
                edited.insert(place, rng.choice(letters))
            case "delete":
                del edited[place]
    return "".join(edited)


def edit_to_length(stretch: str, length: int, rng: random.Random, letters: str = BASES) -> str:
    """Makes one edit for each letter beyond the length. Those letters make up for deletions."""
    edits = len(stretch) - length
    return edit(stretch, edits, rng, edits, letters)[:length]


def edited_repeat(unit: str, length: int, edits: int, rng: random.Random) -> str:
    copies = (length + edits) // len(unit) + 1
    return edit_to_length((unit * copies)[: length + edits], length, rng)
