/* Illumina's sample sheets, of both versions. They have sections such as [Header] and [Settings],
 * and only [Data] or [BCLConvert_Data] is the table of samples. */
#ifndef DULSE_IO_PATTERNS_SAMPLE_SHEET_H
#define DULSE_IO_PATTERNS_SAMPLE_SHEET_H

#include <stdbool.h>

/* Where in a file a row lies. */
typedef enum sheet_place {
    SHEET_UNDECIDED, /* no row so far had a section's name or a sequence */
    SHEET_NONE,      /* the file is no sample sheet */
    SHEET_OTHER_SECTION,
    SHEET_SAMPLES_TITLE,
    SHEET_SAMPLES
} sheet_place;

/* The place of a row, given that of the one before. */
sheet_place place_of_row(sheet_place before, const char *row);

static inline bool is_in_sheet(sheet_place place)
{
    return place > SHEET_NONE;
}

#endif
