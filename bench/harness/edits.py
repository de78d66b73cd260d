"""Random edits, for patterns and texts."""

import random

BASES = "ACGT"


def edit(stretch: str, edits: int, rng: random.Random, spare: int = 0) -> str:
    """Leaves the last `spare` letters' places alone."""
    letters = list(stretch)
    for _ in range(edits):
        place = rng.randrange(len(stretch) - spare if spare else len(letters))
        match rng.choice(("substitute", "insert", "delete")):
            case "substitute":
                letters[place] = rng.choice(BASES.replace(letters[place], ""))
            case "insert":
                letters.insert(place, rng.choice(BASES))
            case "delete":
                del letters[place]
    return "".join(letters)


def edit_to_length(stretch: str, length: int, rng: random.Random) -> str:
    """Makes one edit for each letter beyond the length. Those letters make up for deletions."""
    edits = len(stretch) - length
    return edit(stretch, edits, rng, spare=edits)[:length]


def edited_repeat(unit: str, length: int, edits: int, rng: random.Random) -> str:
    copies = (length + edits) // len(unit) + 1
    return edit_to_length((unit * copies)[: length + edits], length, rng)
