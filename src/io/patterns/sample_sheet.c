#include "io/patterns/sample_sheet.h"

#include "io/patterns/oligo.h"

enum {
    SHORTEST_SEQUENCE = 6
};

/* The name in brackets, if the row has nothing else but the empty cells that spreadsheets add. */
static span section_name(const char *row)
{
    static const char padding[] = "\"' \t,;|";
    row += strspn(row, padding);
    const char *end = *row == '[' ? strchr(row, ']') : NULL;
    if (!end) return (span){"", 0};
    const char *rest = end + 1 + strspn(end + 1, padding);
    const bool is_alone = span_trim((span){rest, strlen(rest)}).length == 0;
    return (span){row + 1, is_alone ? (size_t)(end - row) - 1 : 0};
}

static bool has_sequence(const char *row)
{
    for (; *row; row++) {
        if (strspn(row, "ACGTUacgtu") >= SHORTEST_SEQUENCE) return true;
    }
    return false;
}

sheet_place place_of_row(sheet_place before, const char *row)
{
    if (before == SHEET_NONE) return before;
    const span name = section_name(row);
    if (spells(name, "Data") || spells(name, "BCLConvert_Data")) return SHEET_SAMPLES_TITLE;
    if (before == SHEET_UNDECIDED) {
        if (spells(name, "Header") || spells(name, "Reads") || spells(name, "Settings") ||
            spells(name, "BCLConvert_Settings"))
            return SHEET_OTHER_SECTION;
        return has_sequence(row) ? SHEET_NONE : SHEET_UNDECIDED;
    }
    return name.length > 0 || before == SHEET_OTHER_SECTION ? SHEET_OTHER_SECTION : SHEET_SAMPLES;
}
