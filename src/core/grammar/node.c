#include "core/grammar/node.h"

#include "simd/alphabet.h"

unsigned dulse_letter_kinds(const uint8_t *letters, size_t count)
{
    const uint8_t *const bases = dulse_letter_rules(DULSE_ALPHABET_IUPAC)->bases;
    uint32_t seen = 0; /* a bit for each letter of the alphabet */
    unsigned kinds = 0;
    for (size_t i = 0; i < count; i++) {
        const bool is_letter = (uint8_t)((letters[i] | 32) - 'a') < 26;
        seen |= 1U << (is_letter ? letters[i] % 32 : 0);
        kinds |= !is_letter ? 0 : letters[i] & 32 ? HAS_LOWER_CASE : HAS_UPPER_CASE;
    }
    if (seen >> 'U' % 32 & 1) kinds |= HAS_U;
    for (; seen; seen &= seen - 1) {
        const unsigned set = bases[__builtin_ctz(seen)];
        kinds |= set == 0 ? HAS_NO_BASE : set & (set - 1) ? HAS_AMBIGUITY : 0;
    }
    return kinds;
}

// NOLINTBEGIN(misc-no-recursion): at most HIGHEST_LEVEL deep

/* Reads one period from the grammar, and doubles it. */
static void read_run(const node *n, int64_t from, int64_t count, uint8_t *letters)
{
    const int64_t period = n->left->length, phase = from % period;
    const int64_t head = min64(period - phase, count), wanted = min64(period, count);
    dulse_node_read(n->left, phase, phase + head, letters);
    dulse_node_read(n->left, 0, wanted - head, letters + head);
    for (int64_t done = wanted; done < count; done *= 2)
        memcpy(letters + done, letters, (size_t)min64(done, count - done));
}

void dulse_node_read(const node *n, int64_t from, int64_t to, uint8_t *letters)
{
    if (from >= to) return;
    while (!is_leaf(n) && n->right) {
        __builtin_prefetch(n->right);
        const int64_t middle = n->left->length;
        if (to <= middle) {
            n = n->left;
            continue;
        }
        if (from < middle) {
            dulse_node_read(n->left, from, middle, letters);
            letters += middle - from;
        }
        from = max64(from - middle, 0);
        to -= middle;
        n = n->right;
    }
    if (is_leaf(n))
        memcpy(letters, n->letters + from, (size_t)(to - from));
    else
        read_run(n, from, to - from, letters);
}

// NOLINTEND(misc-no-recursion)
