#include "core/engines/scan/probe.h"

/* How much a letter narrows the search, in quarters. A wildcard does not, and inside a run of one
 * or two letters it mostly finds other such runs, which real texts are full of. */
static size_t worth(bool bases, needle n, size_t i)
{
    static const uint8_t by_bases_allowed[] = {0, 4, 2, 1, 0};
    const uint8_t *const c = n.codes + i;
    if (i >= 5 && c[0] == c[-2] && c[0] == c[-4] && c[-1] == c[-3] && c[-1] == c[-5]) return 0;
    return bases ? by_bases_allowed[__builtin_popcount(*c)] : 4;
}

/* The sweep pays for every row at every letter, in time and in memory, while the verifier stops at
 * the row where a start fails. So however little a needle is worth, its probe stays short. */
static size_t longest_probe(needle n)
{
    return min_size(n.length, 4 * dulse_selective_length(n.k, 4) + 512);
}

static probe worthiest_part(bool bases, needle n, size_t length)
{
    probe best = {0, (uint32_t)length};
    for (size_t last = 0, sum = 0, most = 0; last < n.length; last++) {
        sum += worth(bases, n, last);
        if (last >= length) sum -= worth(bases, n, last - length);
        if (sum <= most) continue;
        most = sum;
        best.offset = (uint32_t)floor_sub(last + 1, length);
    }
    return best;
}

/* The first part that is worth enough and wastes few letters, else the shortest such part. */
probe dulse_probe_choose(const letter_rules *rules, needle n, double symbols)
{
    const bool bases = codes_are_bases(rules);
    const size_t aim = dulse_selective_length(n.k, symbols);
    probe best = {0, (uint32_t)n.length};
    size_t sum = 0;
    for (size_t first = 0, last = 0; last < n.length && best.length > aim + aim / 32;) {
        sum += worth(bases, n, last++);
        for (; sum >= 4 * aim; sum -= worth(bases, n, first++))
            if (last - first < best.length)
                best = (probe){(uint32_t)first, (uint32_t)(last - first)};
    }
    return best.length > longest_probe(n) ? worthiest_part(bases, n, longest_probe(n)) : best;
}

/* A row more removes about half the false candidates, so the cheapest length wastes about two. */
probe dulse_probe_adjust(probe used, needle n, double wasted_rows)
{
    size_t length = used.length;
    if (wasted_rows > (double)length)
        length += 1 + length / 8;
    else if (wasted_rows > 3 + (double)length / 64)
        length += 1 + length / 128;
    else if (wasted_rows < 0.6 && length > n.k + 1)
        length -= min_size(1 + length / 256, length - n.k - 1);
    length = min_size(length, longest_probe(n));
    return (probe){(uint32_t)min_size(used.offset, n.length - length), (uint32_t)length};
}
