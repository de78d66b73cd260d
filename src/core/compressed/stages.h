/* The stages of a search of strings, in their order. search.c calls them. */
#ifndef DULSE_CORE_COMPRESSED_STAGES_H
#define DULSE_CORE_COMPRESSED_STAGES_H

#include "core/compressed/common_grammar.h"
#include "core/compressed/cover.h"
#include "core/report/delivery.h"
#include "core/run/run.h"

/* ---- by_vectors.c: the windows as plain texts, with every engine and on all threads ---- */

/* Short seeds, of which one occurs wherever a pattern does; NULL if none would help. */
dulse_status dulse_make_seeds(const dulse_patterns *patterns, dulse_patterns **seeds);

/* Makes a cover into a filter: each window in which a seed occurs gets one event. */
dulse_status dulse_filter_windows(const query *q, const dulse_patterns *seeds, cover *d,
                                  dulse_stats *stats);

/* The query lists its hits, and neither counts them nor settles texts. Returns SHORTCUT_DECLINED if
 * the events would take more than `most_bytes`. */
dulse_status dulse_search_windows(query *q, cover *d, size_t most_bytes, progress *done);

/* ---- by_pillar.c: the same by the PILLAR operations on the grammar itself ---- */

/* The cover is of the common grammar's texts, and the query has no constraints. */
dulse_status dulse_match_windows(query *q, cover *d, const common_grammar *l,
                                 const uint32_t *needles, size_t count, dulse_stats *stats);

/* ---- sums.c: what is settled before anything is listed. The cover is ready before and after ----
 */

/* Drops the events that cost more than their pattern's best. */
void dulse_keep_best(cover *d, const query *q);

/* Over all covers; below NOTHING even if there is no event. A hit always has this cost. */
uint32_t dulse_lowest_in_text(const cover *covers, size_t count, size_t text);

/* Counts each event as often as its window recurs, and drops it. Those of wide valleys stay if
 * they are as quickly listed. `lowest` has the lowest cost in each text. */
dulse_status dulse_count_events(cover *d, const uint32_t *lowest, delivery *out);

/* Replaces repeated and long spans of ranges by cycles, wherever those will fold. */
dulse_status dulse_make_cycles(cover *d, const query *q);

/* ---- replay.c: delivers the events wherever their windows recur, in the order of the rows ---- */

/* The covers are ready, of the part's strings, and for different needles. The common grammar serves
 * hits that are not aligned yet. */
dulse_status dulse_replay(const cover *covers, size_t count, const text_part *part,
                          uint64_t first_text, const common_grammar *l, delivery *out,
                          dulse_stats *stats);

#endif
