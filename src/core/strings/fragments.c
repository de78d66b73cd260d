/* The PILLAR operations for callers. */
#include "core/grammar/handles.h"
#include "core/strings/pillar.h"

static bool is_valid(dulse_fragment f)
{
    return f.string && f.from <= f.to && f.to <= dulse_string_length(f.string);
}

dulse_status dulse_fragment_read(dulse_fragment f, void *letters)
{
    if (!is_valid(f) || (!letters && f.from < f.to)) return DULSE_ERROR_ARGUMENT;
    dulse_node_read(f.string->root, (int64_t)f.from, (int64_t)f.to, letters);
    return DULSE_OK;
}

/* Two fragments on the axis of the PILLAR operations. */
typedef struct comparison {
    strings strings;
    fragment first, second;
} comparison;

static dulse_status compare(dulse_fragment a, dulse_fragment b, const void *result, comparison *c)
{
    if (!result || !is_valid(a) || !is_valid(b) || !share_a_collection(a.string, b.string))
        return DULSE_ERROR_ARGUMENT;
    const int64_t origin = -length_of_node(a.string->root);
    *c = (comparison){{.parsed = dulse_parsed_new()},
                      {origin + (int64_t)a.from, origin + (int64_t)a.to},
                      {(int64_t)b.from, (int64_t)b.to}};
    if (!c->strings.parsed) return DULSE_ERROR_MEMORY;
    dulse_parsed_open(c->strings.parsed, a.string->root, b.string->root);
    return DULSE_OK;
}

static dulse_status common_length(dulse_fragment a, dulse_fragment b, direction d, uint64_t *length)
{
    comparison c;
    const dulse_status status = compare(a, b, length, &c);
    if (status != DULSE_OK) return status;
    *length = (uint64_t)lcp(&c.strings, c.first, c.second, d);
    free(c.strings.parsed);
    return DULSE_OK;
}

dulse_status dulse_fragment_lcp(dulse_fragment a, dulse_fragment b, uint64_t *length)
{
    return common_length(a, b, FORWARD, length);
}

dulse_status dulse_fragment_lcs(dulse_fragment a, dulse_fragment b, uint64_t *length)
{
    return common_length(a, b, BACKWARD, length);
}

dulse_status dulse_fragment_ipm(dulse_fragment pattern, dulse_fragment text,
                                dulse_progression *found)
{
    if (pattern.from == pattern.to || text.to - text.from > 2 * (pattern.to - pattern.from))
        return DULSE_ERROR_ARGUMENT;
    comparison c;
    const dulse_status status = compare(pattern, text, found, &c);
    if (status != DULSE_OK) return status;
    const progression p = dulse_ipm(&c.strings, c.first, c.second);
    *found = (dulse_progression){p.count ? (uint64_t)p.first - text.from : 0, (uint64_t)p.step,
                                 (uint64_t)p.count};
    free(c.strings.parsed);
    return DULSE_OK;
}
