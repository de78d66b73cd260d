/* The columns that --with appends to TSV. */
#ifndef DULSE_FORMATS_COLUMNS_H
#define DULSE_FORMATS_COLUMNS_H

#include "formats/format.h"

/* Adds the columns of a list such as "match,file" to the settings, and their needs. */
bool choose_columns(row_settings *settings, const char *list, diagnostics *log);

/* Each after a tab. */
bool write_column_headings(output *out, const row_settings *settings);

/* Fetches what the columns show of a hit, and gives the room that they take. */
bool prepare_columns(row_writer *w, const dulse_hit *hit, size_t *bytes);

/* Of the hit last prepared. Writes as the functions of base/fields.h do. */
char *put_extra_columns(char *to, const row_writer *w, const dulse_hit *hit);

#endif
