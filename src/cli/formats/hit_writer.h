/* What the formats share that write each hit as it comes: BED, PAF and pretty. */
#ifndef DULSE_CLI_FORMATS_HIT_WRITER_H
#define DULSE_CLI_FORMATS_HIT_WRITER_H

#include "cli/formats/name_rules.h"
#include "cli/pattern_set.h"
#include "cli/text_set.h"
#include "io/output/output.h"

/* Where the texts of one search are to be found. */
typedef struct text_view {
    const text_source *sources; /* the texts are theirs, one source after another */
    const uint64_t *chosen;     /* or NULL; if only some were searched, their numbers */
} text_view;

/* What a format must know of a text besides its name. */
typedef enum text_need {
    NEEDS_NOTHING,
    NEEDS_LENGTH,
    NEEDS_LETTERS
} text_need;

typedef struct hit_writer hit_writer;

typedef struct hit_format {
    text_need need;
    const name_rule *text_names;
    bool (*write)(hit_writer *w, const dulse_hit *hit); /* false as in io/output.h */
} hit_format;

extern const hit_format bed_format, paf_format, pretty_format;

/* Set the first four fields and zero the others. */
struct hit_writer {
    const hit_format *format;
    output *out;
    const pattern_set *patterns;
    bool coloured;

    text_view texts;
    /* The text of the hit in hand. */
    uint64_t text_number;
    buffer text_name; /* fit for the format, and never empty once set */
    whole_text text;  /* as far as the format needs it */
};

/* Call it before each search. */
void hit_writer_begin(hit_writer *w, text_view texts);

/* A dulse_sink. It returns DULSE_ERROR_OUTPUT when writing must stop. */
dulse_status hit_writer_write(void *writer, const dulse_rows *rows);

void hit_writer_release(hit_writer *w);

#endif
