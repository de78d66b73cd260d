#include "answers.h"

#include <string.h>

void digest_bytes(uint64_t *digest, const void *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        *digest = (*digest + 1 + ((const uint8_t *)bytes)[i]) * 0x9E3779B97F4A7C15U ^ *digest >> 32;
}

static dulse_status digest_rows(void *digest, const dulse_rows *rows)
{
    for (size_t i = 0; i < rows->hit_count; i++) {
        const dulse_hit *const h = &rows->hits[i];
        digest_bytes(digest, h, offsetof(dulse_hit, text_name));
        digest_bytes(digest, h->text_name, strlen(h->text_name));
        digest_bytes(digest, h->cigar, strlen(h->cigar));
        digest_bytes(digest, &h->strand, 1);
    }
    for (size_t i = 0; i < rows->range_count; i++) {
        const dulse_range *const r = &rows->ranges[i];
        digest_bytes(digest, r, offsetof(dulse_range, text_name));
        digest_bytes(digest, r->text_name, strlen(r->text_name));
        digest_bytes(digest, &r->strand, 1);
    }
    return DULSE_OK;
}

verdict put_question(const dulse_patterns *patterns, const dulse_texts *texts, question q)
{
    uint64_t counts[MOST_SUMMARISED] = {0};
    uint32_t costs[MOST_SUMMARISED] = {0};
    uint8_t texts_hit[MOST_SUMMARISED] = {0};
    verdict v = {.stats = DULSE_STATS_INIT};
    const dulse_options options = {.size = sizeof options,
                                   .report = q.report,
                                   .strands = q.strands,
                                   .engine = q.engine,
                                   .threads = q.threads,
                                   .modes = q.modes,
                                   .counts = q.wanted == WANTS_COUNTS ? counts : NULL,
                                   .costs = q.wanted == WANTS_COSTS ? costs : NULL,
                                   .texts_hit = q.wanted == WANTS_TEXTS ? texts_hit : NULL,
                                   .stats = &v.stats};
    v.status = dulse_search_tuned(patterns, texts, &options, q.limits, digest_rows, &v.digest);
    v.rows = v.stats.rows;
    if (options.counts) digest_bytes(&v.digest, counts, sizeof counts);
    if (options.costs) digest_bytes(&v.digest, costs, sizeof costs);
    if (options.texts_hit) digest_bytes(&v.digest, texts_hit, sizeof texts_hit);
    return v;
}
