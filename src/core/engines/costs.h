/* The cost model: every number by which the planner chooses, or an engine gives up. None can change
 * an answer. Times are in nanoseconds on one core, between those of Zen 4 and Zen 5. */
#ifndef DULSE_CORE_ENGINES_COSTS_H
#define DULSE_CORE_ENGINES_COSTS_H

#include "core/input/query.h"

typedef struct cost_model {
    double striping, sweep_cell, sweep_extra_rows, verify_word, verify_band, verify_start;
    double cells_per_word, words_per_stretch, pair_letter;
    double packing, near_filter, far_filter, near_entries, false_qgrams, passed_qgram;
    double repeated_qgram, wild_letter, wild_qgram, expansion, seed_hit, table_entry, table;
    double lookups_share, many_entries, far_entry;
    double halves_letter, halves_visit, entries_per_half, most_variants;
    double lookup, candidate, vote, cutting, letters_per_hit, first_touch, index_hit;
    double genome_alphabet, prose_alphabet, ambiguous_seeds, group, most_entries, thread;
    double indexing, sampling_share;
    size_t volume, least_indexed_codes, letters_per_pattern;
    double stream_letters, overflow_share, cheap_search_share;
    size_t small_chunk, large_chunk, chunk_per_edit, smallest_share, striping_pays;
    double wavefront_cell, ring_cell, window, glance, laying_out, listing, survey;
    double pillar_elsewhere, pillar_elsewhere_in_all;
    size_t shortest_repeat, most_surveyed;
    double cell, cell_in_phase, dearest_cell, meeting, meeting_per_row;
    int64_t least_puzzled_k;
    double window_letter, expanded_letter, grammar_window, grammar_window_per_k2, grammar_task;
    double parsed_letter, parsed_node, short_strings, letters_per_node, cover_saving;
    double most_seeded_letters, most_expansion;
} cost_model;

static const cost_model costs = {
    /* The scan engine, from `./dev bench kernels`. */
    .striping = 0.035,      /* ns a base, shared by a group; other letters have twice the planes */
    .sweep_cell = 0.88,     /* ns a vector of cells */
    .sweep_extra_rows = 4,  /* rows, for its counter and its false candidates */
    .verify_word = 3.5,     /* ns a vector of words */
    .verify_band = 45,      /* ns a band, besides its words */
    .verify_start = 0.4,    /* ns a start: reading the text, and the last row */
    .cells_per_word = 4,    /* cells of the sweep in the time of a word of verification */
    .words_per_stretch = 6, /* words that a stretch costs besides its table */
    .pair_letter = 0.5,     /* ns a letter of a pair */

    /* The seed engine, from `./dev bench kernels`. */
    .packing = 0.03,        /* ns a letter */
    .near_filter = 0.38,    /* ns a q-gram, while the Bloom filter is in the cache */
    .far_filter = 0.8,      /* ns a q-gram, when it is not */
    .near_entries = 3e5,    /* the most entries whose filter stays there */
    .false_qgrams = 0.005,  /* the share of q-grams that pass it by chance */
    .passed_qgram = 12,     /* ns to follow a q-gram into the table */
    .repeated_qgram = 4,    /* ns to add one to a run */
    .wild_letter = 1,       /* ns a letter, to look for a wildcard */
    .wild_qgram = 55,       /* ns to read a q-gram that has any */
    .expansion = 2,         /* ns to test one that it stands for */
    .seed_hit = 20,         /* ns to note and sort one */
    .table_entry = 14,      /* ns to build one */
    .many_entries = 2e7,    /* a table with more pays for fresh pages and for every cache miss: */
    .far_entry = 80,        /* ns */
    .table = 3000,          /* ns a table, besides its entries */
    .halves_letter = 4,     /* ns, in a table of halves */
    .halves_visit = 5,      /* ns to compare a vector of them */
    .entries_per_half = 5,  /* that could be built in the time of one */
    .most_variants = 1.2e7, /* entries, of 20 bytes; with more, halves are taken however slow */
    .lookups_share = 0.6,   /* of the search of an index, for its progress */
    .lookup = 70,           /* ns in an index */
    .candidate = 25,        /* ns to test a diagonal there */
    .vote = 6,              /* ns to count one */
    .cutting = 20,          /* ns a letter, to cut a needle by counts */
    .letters_per_hit = 256, /* a needle with more hits is sooner scanned */
    .first_touch = 900,     /* ns to map and verify a block of an index */
    .index_hit = 200,       /* ns to verify and align one */

    /* The planner, held to the best forced engine by `./dev bench grid`. */
    .genome_alphabet = 3.8,     /* letters: genomes repeat words a little more than chance would */
    .prose_alphabet = 4.5,      /* letters, in words: a language does so far more */
    .ambiguous_seeds = 3,       /* plain seeds that an ambiguous needle's seed is like */
    .group = 2.5,               /* ns a letter of one group; enough to spread the striping */
    .most_entries = 6e7,        /* in one table */
    .thread = 5e4,              /* ns of work that pay for starting one */
    .stream_letters = 3e7,      /* a guess at a reader's */
    .overflow_share = 0.1,      /* of a scan, that a q-gram search may spend before it is judged */
    .cheap_search_share = 0.25, /* of a scan; after an overflow a dearer search rests for a while */

    /* An index in memory. */
    .indexing = 65,         /* ns a letter: 45, and a margin, as savings are estimated roughly */
    .sampling_share = 0.02, /* of a search's time, that counting seeds in an index may take */
    .volume = 1 << 25,      /* letters of a stream that are indexed together, at least */
    .least_indexed_codes = 20000, /* of patterns; fewer are sooner scanned for */
    .letters_per_pattern = 32,    /* with fewer, weighing the patterns costs too much */

    /* Chunks, in letters, from the races `guide` and `noisy`. Stripes overlap by k, so they should
     * be much longer; but their planes should stay in the second cache. */
    .small_chunk = 1 << 18,
    .large_chunk = 1 << 21,
    .chunk_per_edit = 8192,
    .smallest_share = 1 << 15, /* of a text that is divided only to occupy threads */
    .striping_pays = 4096,     /* letters times needles */

    /* Tandem repeats, from `./dev bench periodic`. */
    .wavefront_cell = 3,            /* ns in Verify */
    .ring_cell = 12,                /* ns against the repetition of a unit */
    .window = 300,                  /* ns a window of the standard trick, besides its cells */
    .glance = 5,                    /* ns at one block of a window that is no repeat */
    .laying_out = 0.1,              /* ns a letter */
    .listing = 6,                   /* ns a start that a scan finds */
    .survey = 5000,                 /* ns to look for a needle's period */
    .pillar_elsewhere = 0.3,        /* ns a letter that a needle may cost outside its repeats */
    .pillar_elsewhere_in_all = 0.6, /* and all needles together */
    .shortest_repeat = 256,         /* letters: a scan for a shorter needle is quick on any text */
    .most_surveyed = 32,            /* needles, before a search */

    /* The puzzle against Verify, from `./dev bench crossover`. */
    .cell = 2.5,             /* ns in Verify */
    .cell_in_phase = 16,     /* ns more on one diagonal in each period, which slides far */
    .dearest_cell = 10,      /* ns */
    .meeting = 330,          /* ns a strand, when an edit of the pattern passes one of the text */
    .meeting_per_row = 0.65, /* ns more for each row of the step, to comb */
    .least_puzzled_k = 64,   /* below which the puzzle never wins */

    /* Compressed strings, from `./dev bench compressed`. */
    .window_letter = 1.5,           /* ns to read and search one */
    .expanded_letter = 2,           /* ns, of a pattern */
    .grammar_window = 3e4,          /* ns for m / 2 starts by the PILLAR operations */
    .grammar_window_per_k2 = 2.5e5, /* ns more, times k squared */
    .grammar_task = 2e4,            /* ns at least, for one needle in one window */
    .parsed_letter = 12,            /* ns to bring one into another collection */
    .parsed_node = 2000,            /* ns to do that by nodes */
    .short_strings = 16384,         /* letters in all that are not worth a cover */
    .letters_per_node = 16,         /* in a text that does not repeat */
    .cover_saving = 2,              /* times fewer letters, for a cover to beat reading them all */
    .most_seeded_letters = 1e6,     /* of context in all; with more, seeds leave few nodes out */
    .most_expansion = 1e4           /* times more letters that are read if events are too many */
};

/* How often the text will match by chance, as the sizes of random alphabets that would match as
 * often. */
typedef struct text_model {
    double in_letters; /* for one letter */
    double in_words;   /* for several in a row */
} text_model;

/* The letters at which about one random position in 30,000 stays within k, if one letter of the
 * text in `symbols` is like a given one. */
size_t dulse_selective_length(size_t k, double symbols);

/* The letters that a chunk should have, given the highest k that may be scanned. */
size_t dulse_chunk_letters(size_t scanned_k);

/* Per letter, of a scan in windows of so many, without the striping. */
double dulse_scan_cost(const kernels *k, needle n, double symbols, double window_letters);

/* Per letter, of a scan in which every start stays within k for this many rows. */
double dulse_scan_cost_of_rows(const kernels *k, double rows);

/* Of the band around a false seed hit. */
double dulse_band_cost(const kernels *k, needle n, double symbols);

/* Whether scanning `letters` is cheaper than verifying `bands` that hold `starts` in all. */
bool dulse_scan_beats_verifying(const kernels *k, needle n, size_t letters, size_t bands,
                                size_t starts);

/* How many threads this much work can use. */
size_t dulse_threads_for(query *q, double nanoseconds);

#endif
