/* dulse: find every place where a pattern occurs in a text with at most k edits.
 *
 * Put patterns in one batch and texts in another, and call dulse_search:
 *
 *     dulse_patterns *patterns = dulse_patterns_new(DULSE_ALPHABET_DNA);
 *     dulse_texts *texts = dulse_texts_new();
 *     dulse_rows *rows = dulse_rows_new();
 *     dulse_patterns_add(patterns, "GATTACA", 7, 1);
 *     dulse_texts_add(texts, "CCGATCACACC", 11, "demo");
 *     if (dulse_search(patterns, texts, NULL, dulse_collect, rows) == DULSE_OK)
 *         puts(rows->hits[0].cigar);       // 3=1X3=, with start 2, end 9 and cost 1
 *
 * Positions are 0-based and half-open. An edit substitutes, inserts or deletes one letter. For a
 * text T of n letters and a start v in 0..n, cost(v) is the least edit distance between the
 * pattern and any T[v..w). The rows never depend on the engine, instruction set or thread count.
 *
 * The library has no global state, never prints or exits, and reads no byte outside the buffers
 * that it is given. A search does not change its batches, so any number of threads may search
 * them at once, as long as none adds to, clears or frees them meanwhile.
 *
 * Later releases may add values to the end of an enum, and fields to the end of any struct but
 * dulse_hit and dulse_range. */
#ifndef DULSE_H
#define DULSE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define DULSE_VERSION "0.2.0"

#if defined(__GNUC__)
#define DULSE_API __attribute__((visibility("default")))
#else
#define DULSE_API
#endif

/* The DULSE_VERSION of the library in use, which may be newer than this header. */
DULSE_API const char *dulse_version(void);

/* ---- Status ------------------------------------------------------------------------------- */

typedef enum dulse_status {
    DULSE_OK = 0,
    DULSE_STOPPED = 1,      /* a sink, reader or watch ended the search; the rows are incomplete */
    DULSE_ERROR_MEMORY = 2, /* an allocation failed */
    DULSE_ERROR_ARGUMENT = 3,     /* a NULL pointer, an unknown value or a contradiction */
    DULSE_ERROR_LETTER = 4,       /* a pattern holds a letter outside its alphabet */
    DULSE_ERROR_LIMIT = 5,        /* something is too long, or there are too many */
    DULSE_ERROR_ISA = 6,          /* this CPU or build lacks the instruction set asked for */
    DULSE_ERROR_INPUT = 7,        /* for readers to return: the texts cannot be read */
    DULSE_ERROR_OUTPUT = 8,       /* for sinks to return: the rows cannot be stored */
    DULSE_ERROR_TEMP_FILE = 9,    /* see DULSE_REPORT_BEST */
    DULSE_ERROR_FILE = 10,        /* a file cannot be opened or written; errno says why */
    DULSE_ERROR_FORMAT = 11,      /* the file is no index, or no archive */
    DULSE_ERROR_VERSION = 12,     /* it is of a later format than this release reads */
    DULSE_ERROR_DAMAGED = 13,     /* it is cut off, or fails a checksum */
    DULSE_ERROR_PAIRS = 14,       /* under DULSE_PAIRS, the numbers of patterns and texts differ */
    DULSE_ERROR_ENGINE = 15,      /* the engine asked for cannot serve these letters */
    DULSE_ERROR_PERMUTATION = 16, /* these three: see dulse/seaweed.h */
    DULSE_ERROR_TORSION = 17,
    DULSE_ERROR_PUZZLE = 18,
    DULSE_ERROR_SYMBOL = 19, /* a grammar uses a symbol that it does not define */
    DULSE_ERROR_CYCLE = 20   /* a symbol of a grammar is part of itself */
} dulse_status;

/* A short English phrase for any status. Never NULL, and not to be freed. */
DULSE_API const char *dulse_status_message(dulse_status status);

/* ---- Patterns ----------------------------------------------------------------------------- */

/* When a pattern letter matches a text letter. Under the first two, case is ignored, U is T,
 * patterns hold IUPAC nucleotide codes only, and any other text letter matches nothing. */
typedef enum dulse_alphabet {
    DULSE_ALPHABET_DNA = 0,   /* it allows every base the text letter may stand for: pattern R
                                 matches A, G and R, and text N matches only pattern N */
    DULSE_ALPHABET_IUPAC = 1, /* the two share a base: codes in the text are wildcards too */
    DULSE_ALPHABET_TEXT = 2,  /* they are equal, ignoring ASCII case */
    DULSE_ALPHABET_BYTES = 3  /* they are equal */
} dulse_alphabet;

/* A batch of patterns, numbered from 0 as they are added. What a search prepares for them is
 * kept for later searches, until the batch changes. */
typedef struct dulse_patterns dulse_patterns;

/* Returns NULL if memory runs out or the alphabet is unknown. Every function takes a NULL batch as
 * an error, or as nothing to clear or free. */
DULSE_API dulse_patterns *dulse_patterns_new(dulse_alphabet alphabet);

/* Adds a pattern that may differ from the text by up to k edits. Any k is valid: with
 * k >= length every start matches. The letters are borrowed until the batch is cleared or freed.
 * A batch takes 2^30 patterns of 2^28 letters each. On failure it is unchanged. */
DULSE_API dulse_status dulse_patterns_add(dulse_patterns *patterns, const void *letters,
                                          size_t length, uint64_t k);

/* Empties the batch and keeps its memory for the next patterns. */
DULSE_API void dulse_patterns_clear(dulse_patterns *patterns);
DULSE_API void dulse_patterns_free(dulse_patterns *patterns);

/* ---- Texts -------------------------------------------------------------------------------- */

/* A batch of texts from memory, readers, indexes and dulse/strings.h, numbered from 0 in the order
 * of their adding. No occurrence spans two texts. */
typedef struct dulse_texts dulse_texts;

/* Returns NULL if memory runs out. */
DULSE_API dulse_texts *dulse_texts_new(void);

/* Adds a text held in memory. The letters and the name, which may be NULL and comes back in the
 * rows, are borrowed until the batch is cleared or freed. On failure the batch is unchanged. */
DULSE_API dulse_status dulse_texts_add(dulse_texts *texts, const void *letters, size_t length,
                                       const char *name);

/* The same, but only the rows that start at from..to - 1 are wanted, as when one text is divided
 * among machines. They are those of the whole text, and in its positions. `to` is at most
 * length + 1. A search of such a batch returns DULSE_ERROR_ARGUMENT if it asks for best hits,
 * pairs, global alignment, `costs` or `texts_hit`; so does storing it. */
DULSE_API dulse_status dulse_texts_add_range(dulse_texts *texts, const void *letters, size_t length,
                                             const char *name, size_t from, size_t to);

typedef enum dulse_piece_kind {
    DULSE_PIECE_NONE = 0, /* there are no more texts */
    DULSE_PIECE_MORE = 1, /* these letters are part of a text that goes on in the next piece */
    DULSE_PIECE_LAST = 2  /* these letters, of which there may be none, end a text */
} dulse_piece_kind;

/* The library sets the first two fields and zeroes the others, which the reader fills in. */
typedef struct dulse_piece {
    void *letters;   /* where to write */
    size_t capacity; /* the most letters that fit; at least 1 */
    size_t length;   /* how many were written */
    dulse_piece_kind kind;
    const char *name; /* optional; copied from a text's first piece before the next call */
} dulse_piece;

/* Supplies the next letters of a stream of texts. It is called from the search's threads, one at
 * a time, possibly while another runs the sink. Any status but DULSE_OK ends the search, which
 * returns it. */
typedef dulse_status (*dulse_reader)(void *context, dulse_piece *piece);

/* Adds the texts of a reader, so that a search needs memory for neither a whole text nor their
 * number. Reading overlaps searching. A batch with a reader serves one search at a time, which
 * reads until DULSE_PIECE_NONE. */
DULSE_API dulse_status dulse_texts_stream(dulse_texts *texts, dulse_reader reader, void *context);

/* Empties the batch and keeps its memory for the next texts. */
DULSE_API void dulse_texts_clear(dulse_texts *texts);
DULSE_API void dulse_texts_free(dulse_texts *texts);

/* ---- Indexes ------------------------------------------------------------------------------ */

/* Texts, their names and a suffix array in one file. A search of it gives the same rows as a search
 * of the texts, and reads only the parts that it needs. Any number of threads may share it. */
typedef struct dulse_index dulse_index;

/* The first 8 bytes of every index. */
#define DULSE_INDEX_MAGIC                                                                          \
    "\x89"                                                                                         \
    "dulseix"

/* Hears which share of some work is done, from 0 to 1. It is called from the work's threads, one at
 * a time. Any status but DULSE_OK ends the work, which returns it. */
typedef dulse_status (*dulse_progress)(void *context, double share);

typedef struct dulse_index_options {
    size_t size;
    /* The alphabet is the one that searches are expected to use; DULSE_ALPHABET_DNA and _IUPAC
     * serve each other. Under any other, a search reads all the letters. */
    dulse_alphabet alphabet;
    size_t threads;  /* 0 means dulse_default_threads(); the file does not depend on them */
    uint64_t memory; /* the most bytes to use; 0 means what the system has available */
    /* If set, receives the bytes that the build takes. If they are too many, it returns
     * DULSE_ERROR_MEMORY as soon as it has counted the letters. */
    uint64_t *needed_memory;
    dulse_progress progress; /* optional; it is first called once the texts are read */
    void *progress_context;
} dulse_index_options;

/* clang-format off */
#define DULSE_INDEX_OPTIONS_INIT {.size = sizeof(dulse_index_options)}
/* clang-format on */

/* Builds the index of a batch, in under 3 bytes of memory a letter of DNA, and 5 of other text. The
 * file appears under its name only when complete; on failure, any old one stays as it was. It
 * never replaces a read-only file, or one of sequences: that is DULSE_ERROR_FILE with EEXIST. */
DULSE_API dulse_status dulse_index_build(const dulse_texts *texts, const char *path,
                                         const dulse_index_options *options);

/* The same with no option but the alphabet. */
DULSE_API dulse_status dulse_index_write(const dulse_texts *texts, dulse_alphabet alphabet,
                                         const char *path);

/* Maps the file, which must not be changed in place while it is open. Each block is verified when
 * first read, so it may be a search that returns DULSE_ERROR_DAMAGED. On failure *opened is NULL.
 */
DULSE_API dulse_status dulse_index_open(const char *path, dulse_index **opened);

/* Adds all the texts of an index, which is borrowed until the batch is cleared or freed. */
DULSE_API dulse_status dulse_texts_add_index(dulse_texts *texts, const dulse_index *index);

/* Add the letters from..to - 1 of one of an index's texts, as a text or as a pattern. The index is
 * borrowed until the batch is cleared or freed.
 *
 * Where both are fragments of one index under its own alphabet, the pillar engine needs only a few
 * of their letters on the forward strand, once the index has tables of 28 bytes a letter in memory.
 * It builds those when such searches have cost as much, if it has less than 2^31 letters. */
DULSE_API dulse_status dulse_texts_add_fragment(dulse_texts *texts, const dulse_index *index,
                                                uint64_t number, uint64_t from, uint64_t to);
DULSE_API dulse_status dulse_patterns_add_fragment(dulse_patterns *patterns,
                                                   const dulse_index *index, uint64_t number,
                                                   uint64_t from, uint64_t to, uint64_t k);

/* How many texts an index has, and one of them. Any of the three results may be NULL; asking for
 * the letters verifies them all. The pointers last until the index is closed. */
DULSE_API uint64_t dulse_index_count(const dulse_index *index);
DULSE_API dulse_status dulse_index_get(const dulse_index *index, uint64_t number,
                                       const void **letters, size_t *length, const char **name);

DULSE_API void dulse_index_close(dulse_index *index);

/* ---- Rows --------------------------------------------------------------------------------- */

/* One occurrence. On strand '-' the pattern's reverse complement was found; coordinates and
 * CIGAR still run along the text, as in SAM.
 *
 * Hits come in order of text, start, pattern and strand ('+' first). One exception keeps memory
 * bounded: the hit of a valley (see DULSE_REPORT_HITS) of more than 256 starts and a cost above 0
 * is sorted as if it began at the last of them. */
typedef struct dulse_hit {
    uint64_t pattern;
    uint64_t text;
    uint64_t start;
    uint64_t end;          /* of the ends that reach the cost, the one with end - start nearest the
                              pattern's length; on a tie, the smaller */
    uint64_t cost;         /* cost(start) */
    const char *text_name; /* "" if the text has none */
    const char *cigar;     /* an optimal alignment in =XID, where I is a pattern letter missing
                              from the text; traced from the end, it prefers = or X, then I */
    char strand;           /* '+' or '-' */
} dulse_hit;

/* The starts first, first + step, ... of one pattern and strand. Ranges come in order of text,
 * and those of one pattern and strand in order of first. How the starts are divided among ranges
 * may change between releases. */
typedef struct dulse_range {
    uint64_t pattern;
    uint64_t text;
    uint64_t first;
    uint64_t step;  /* at least 1 */
    uint64_t count; /* at least 1 */
    const char *text_name;
    char strand;
} dulse_range;

/* A block of results: ranges under DULSE_REPORT_RANGES, else hits. Only the library makes one. */
typedef struct dulse_rows {
    const dulse_hit *hits;
    size_t hit_count;
    const dulse_range *ranges;
    size_t range_count;
} dulse_rows;

/* Receives the rows in order, block by block, from the search's threads but never from two at
 * once. The block and its strings last until the sink returns. Any status but DULSE_OK ends the
 * search, which calls the sink no more and returns that status. */
typedef dulse_status (*dulse_sink)(void *context, const dulse_rows *rows);

/* An empty array of rows for dulse_collect to fill. Returns NULL if memory runs out. */
DULSE_API dulse_rows *dulse_rows_new(void);

/* A ready-made sink whose context comes from dulse_rows_new. It appends every row there, with
 * copies of its strings. Appending may move the arrays. */
DULSE_API dulse_status dulse_collect(void *collected, const dulse_rows *rows);
DULSE_API void dulse_rows_free(dulse_rows *collected);

/* ---- Search ------------------------------------------------------------------------------- */

typedef enum dulse_report {
    /* One hit per valley. A valley is a maximal run of consecutive starts of equal cost <= k whose
     * neighbours, where they exist, cost more. A valley of cost 0 gives all its starts, any other
     * its leftmost. So k = 0 is exact search, and raising k never removes a hit. */
    DULSE_REPORT_HITS = 0,
    /* Every start with cost <= k. */
    DULSE_REPORT_ALL = 1,
    /* The hits of each pattern that have its lowest cost over all texts and strands. They reach
     * the sink after the last text; until then, any beyond 8 MB wait in an unnamed file in
     * $TMPDIR or /tmp. */
    DULSE_REPORT_BEST = 2,
    /* The starts of DULSE_REPORT_ALL as disjoint arithmetic progressions. */
    DULSE_REPORT_RANGES = 3,
    /* The hits in each text that have the lowest cost there over all patterns and strands. They
     * wait for the text's end as those of DULSE_REPORT_BEST do for the last text's. */
    DULSE_REPORT_BEST_PER_TEXT = 4
} dulse_report;

/* Narrower questions, to be combined with |. */
typedef enum dulse_mode {
    /* Pattern i is searched in text i alone. */
    DULSE_PAIRS = 1,
    /* The pattern must span the whole text: the only start is 0, and its end is the text's length.
     * A cost may then exceed the pattern's length. A k above 2^28 counts as 2^28. */
    DULSE_GLOBAL = 2,
    /* Substitutions only, so that end - start is the pattern's length. Every start within k is a
     * hit, whatever its neighbours cost. */
    DULSE_MISMATCHES = 4,
    /* One hit for each site, where there would be one for each valley around it. Two hits are near
     * if |start - start'| + |end - end'| <= cost + cost', and of those the better is kept. CIGARs
     * have the fewest gaps. Not with DULSE_REPORT_ALL or _RANGES, nor for ranges of starts. */
    DULSE_LOCI = 8
} dulse_mode;

#define DULSE_NO_HIT UINT32_MAX

/* Only the two nucleotide alphabets have a reverse strand. */
typedef enum dulse_strands {
    DULSE_STRANDS_DEFAULT = 0, /* all that the alphabet has */
    DULSE_STRANDS_FORWARD = 1,
    DULSE_STRANDS_REVERSE = 2,
    DULSE_STRANDS_BOTH = 3
} dulse_strands;

typedef enum dulse_engine {
    DULSE_ENGINE_AUTO = 0, /* the cheapest for each pattern, by a cost model */
    DULSE_ENGINE_SCAN = 1, /* bit-parallel dynamic programming in vector lanes */
    DULSE_ENGINE_SEED = 2, /* a lossless filter by the pigeonhole principle, then verification */
    /* These compare letters for equality, so they refuse DULSE_ALPHABET_IUPAC and patterns with
     * ambiguity codes. */
    DULSE_ENGINE_LV = 3,     /* Landau and Vishkin's wavefronts over all starts */
    DULSE_ENGINE_PILLAR = 4, /* Charalampopoulos, Kociumaka and Wellnitz: for tandem repeats */
    DULSE_ENGINE_SEAWEED = 5 /* the same, with Dynamic Puzzle Matching also where that is slower */
} dulse_engine;

/* Only the library makes one. */
typedef struct dulse_engine_info {
    const char *name;           /* "auto", "scan" and so on */
    int serves_ambiguity_codes; /* else a search with any returns DULSE_ERROR_ENGINE */
    const char *summary;        /* one sentence */
} dulse_engine_info;

/* NULL past the last engine. Not to be freed. */
DULSE_API const dulse_engine_info *dulse_engine_describe(dulse_engine id);

typedef enum dulse_isa {
    DULSE_ISA_AUTO = 0, /* the fastest that this CPU has */
    DULSE_ISA_PORTABLE = 1,
    DULSE_ISA_AVX2 = 2,
    DULSE_ISA_AVX512 = 3,
    DULSE_ISA_NEON = 4
} dulse_isa;

/* Nonzero if this build and this CPU can run the instruction set. */
DULSE_API int dulse_isa_available(dulse_isa isa);

/* The CPUs that the process may use, going by its affinity, its cgroup's quota and
 * OMP_NUM_THREADS. */
DULSE_API size_t dulse_default_threads(void);

/* What a search did. Start from DULSE_STATS_INIT. */
typedef struct dulse_stats {
    size_t size;
    dulse_isa isa;
    uint32_t threads; /* fewer than allowed if the search was small */
    uint64_t text_letters;
    uint64_t rows; /* sent to the sink; or the sum of the counts, or those with a hit */
    uint64_t patterns_by_engine[8]; /* how many patterns each dulse_engine served */
    /* Work done. These may vary from run to run. */
    uint64_t lcp_calls;     /* longest-common-prefix queries, in either direction */
    uint64_t candidates;    /* stretches of text that went to verification */
    uint64_t index_queries; /* seeds and their variants looked up in an index */
    uint64_t handovers; /* times that a filter over its budget left a pattern and a chunk to another
                           engine */
    uint64_t seaweed_products; /* of two permutation matrices */
    uint64_t puzzle_queries;   /* each gives the costs of about k starts */
    uint64_t seaweed_pushes;   /* of a vector of costs through one matrix */
    uint64_t seaweed_strands;  /* in the matrices of all those products and pushes */
    uint64_t ipm_calls;        /* searches for one fragment in another at most twice as long */
    uint64_t suffix_tables;    /* built because comparing letters had cost as much */
    /* What the pillar engine found patterns to be made of; each counts once for every chunk. */
    uint64_t break_cases, repetitive_cases, periodic_cases;
    uint64_t window_letters; /* of compressed texts: those that were expanded, if not all were */
    /* The time in steps that more threads do not shorten. Planning comes first, though threads may
     * share the building of tables. Reading and delivering overlap the search, and each other. */
    uint64_t planning_nanoseconds, reading_nanoseconds, delivering_nanoseconds;
} dulse_stats;

/* clang-format off */
#define DULSE_STATS_INIT {.size = sizeof(dulse_stats)}
/* clang-format on */

/* Why a search failed, where its status leaves that open. */
typedef enum dulse_cause {
    DULSE_CAUSE_STATUS = 0, /* the status says all */
    /* DULSE_ERROR_LIMIT: a string of over 2^28 letters would have to be expanded for the modes, for
     * the engine, or for ambiguity codes in a pattern or a text. */
    DULSE_CAUSE_MODES = 1,
    DULSE_CAUSE_ENGINE = 2,
    DULSE_CAUSE_AMBIGUITY = 3,
    DULSE_CAUSE_COUNT = 4 /* DULSE_ERROR_LIMIT: the pattern's count would reach 2^64 */
} dulse_cause;

#define DULSE_NO_NUMBER UINT64_MAX

/* What a failure is about. Start from DULSE_FAILURE_INIT. Each number is DULSE_NO_NUMBER except:
 *   DULSE_ERROR_ENGINE   the first pattern with an ambiguity code, unless the alphabet is at fault
 *   DULSE_ERROR_LIMIT    the pattern
 *   DULSE_ERROR_PAIRS    the first pattern, or else the first text, that has no partner
 *   DULSE_ERROR_DAMAGED  the first text of the index */
typedef struct dulse_failure {
    size_t size;
    uint64_t pattern, text;
    dulse_cause cause;
} dulse_failure;

/* clang-format off */
#define DULSE_FAILURE_INIT {.size = sizeof(dulse_failure)}
/* clang-format on */

/* Receives the plan of a search and how it turned out, a line at a time, on the caller's thread.
 * The lines are for people, and their wording may change between releases. */
typedef void (*dulse_explainer)(void *context, const char *line);

/* Lets a caller end a search that finds nothing, as on Ctrl-C or at a deadline. All the search's
 * threads call it, possibly at once and as often as every few microseconds; so it should be quick.
 * Any status but DULSE_OK ends the search, which returns it. */
typedef dulse_status (*dulse_watch)(void *context);

/* Start from DULSE_OPTIONS_INIT, which records the size that the caller was compiled with. Zero is
 * the default of every other field. */
typedef struct dulse_options {
    size_t size;
    dulse_report report;
    dulse_strands strands;
    dulse_engine engine;
    dulse_isa isa;
    size_t threads; /* 0 means dulse_default_threads(); at most 4096 are used, and fewer if the
                       system grants no more */
    uint64_t modes; /* of dulse_mode */

    /* One of these three, or patterns_hit, may be set, to receive a summary in place of the rows.
     * Nothing is then aligned, and the sink is not called and may be NULL. */
    uint64_t *counts; /* per pattern, its hits; under DULSE_REPORT_RANGES, its starts */
    uint32_t *costs;  /* per pattern, its lowest cost or DULSE_NO_HIT, whatever the report */
    /* Per text, 1 if it has a hit, at which its search stops, and else 0. The batch must have no
     * reader. */
    uint8_t *texts_hit;

    dulse_stats *stats; /* if set, filled in when the search ends */
    dulse_watch watch;  /* optional */
    void *watch_context;
    dulse_failure *failure;  /* if set, filled in when the search ends */
    dulse_explainer explain; /* optional */
    void *explain_context;
    /* Per pattern, 1 if it has a hit, and else 0. With an index, its search stops at that hit. */
    uint8_t *patterns_hit;
    /* Optional. It hears of searches of texts in memory and of indexes, unless they are tiny. It is
     * not called for a batch that has a reader, whose length is unknown. */
    dulse_progress progress;
    void *progress_context;
} dulse_options;

/* clang-format off */
#define DULSE_OPTIONS_INIT {.size = sizeof(dulse_options)}
/* clang-format on */

/* Searches every text for every pattern and passes the rows to sink(context, rows). NULL options
 * are the defaults. Only DULSE_OK means that the answers are complete. */
DULSE_API dulse_status dulse_search(const dulse_patterns *patterns, const dulse_texts *texts,
                                    const dulse_options *options, dulse_sink sink, void *context);

#ifdef __cplusplus
}
#endif

#endif
