#include "io/patterns/seen_names.h"

enum {
    HASHED_LETTERS = 40,
    MOST_NAMES = 4096,
    SLOTS = 2 * MOST_NAMES,
    MARK_BITS = 17
};

/* A few names touch only a few of its pages. */
struct name_table {
    size_t count;
    /* A bit for each name in the slots. They stay in the cache, and spare most of the names of a
     * long file a look at the slots. */
    uint8_t marks[(1 << MARK_BITS) / 8];
    seen_name slots[SLOTS];
};

/* What the table has under this name, or zeros. It takes a new one if it has room. */
static seen_name find_or_add(name_table *table, seen_name next)
{
    const size_t mark = (size_t)(next.name >> 32) % (1 << MARK_BITS);
    const uint8_t bit = (uint8_t)(1 << mark % 8);
    const bool is_full = table->count == MOST_NAMES;
    if (is_full && !(table->marks[mark / 8] & bit)) return (seen_name){0};
    size_t at = next.name % SLOTS;
    for (; table->slots[at].name != 0; at = (at + 1) % SLOTS) {
        if (table->slots[at].name == next.name) return table->slots[at];
    }
    if (is_full) return (seen_name){0};
    table->slots[at] = next;
    table->marks[mark / 8] |= bit;
    table->count++;
    return (seen_name){0};
}

bool see_name(seen_names *seen, span name, span letters)
{
    if (!seen->first) seen->first = calloc(1, sizeof *seen->first);
    if (!seen->first) return false;
    /* Two long patterns that differ only further on are rare, and reads are many. */
    const span front = {letters.text,
                        letters.length < HASHED_LETTERS ? letters.length : HASHED_LETTERS};
    const seen_name next = {span_hash(name) | (uint64_t)1 << 63, span_hash(front) + letters.length};
    const seen_name earlier =
        seen->last.name == next.name ? seen->last : find_or_add(seen->first, next);
    seen->has_repeat |= earlier.name != 0;
    seen->has_clash |= earlier.name != 0 && earlier.letters != next.letters;
    seen->last = next;
    return true;
}
