#include "io/patterns/seen_names.h"

enum {
    MOST_NAMES = 1 << 16,
    SLOTS = 2 * MOST_NAMES /* a few names touch only a few pages of them */
};

bool see_name(seen_names *seen, span name, span letters)
{
    if (!seen->slots) seen->slots = calloc(SLOTS, sizeof *seen->slots);
    if (!seen->slots) return false;
    const seen_name next = {span_hash(name) | (uint64_t)1 << 63, span_hash(letters)};
    size_t at = next.name % SLOTS;
    while (seen->slots[at].name != 0 && seen->slots[at].name != next.name)
        at = (at + 1) % SLOTS;
    const seen_name earlier = seen->slots[at].name != 0 ? seen->slots[at] : seen->last;
    seen->has_clash |= earlier.name == next.name && earlier.letters != next.letters;
    if (seen->slots[at].name == 0 && seen->count < MOST_NAMES) {
        seen->slots[at] = next;
        seen->count++;
    }
    seen->last = next;
    return true;
}
