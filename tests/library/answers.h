/* Searches whose answers are only compared with one another. It allocates nothing of its own. */
#ifndef DULSE_TESTS_ANSWERS_H
#define DULSE_TESTS_ANSWERS_H

#include "core/search.h"

#define MOST_SUMMARISED 256 /* patterns, and texts */

typedef enum wanted_answer {
    WANTS_ROWS,
    WANTS_COUNTS,
    WANTS_COSTS,
    WANTS_TEXTS
} wanted_answer;

typedef struct question {
    dulse_report report;
    dulse_engine engine;
    dulse_strands strands;
    uint64_t modes;
    size_t threads;
    tuning limits;
    wanted_answer wanted;
} question;

typedef struct verdict {
    dulse_status status;
    uint64_t digest; /* of every field of every row, or of the summary */
    uint64_t rows;   /* as in the stats */
    dulse_stats stats;
} verdict;

verdict put_question(const dulse_patterns *patterns, const dulse_texts *texts, question q);

/* Adds bytes to a digest. */
void digest_bytes(uint64_t *digest, const void *bytes, size_t count);

#endif
