/* The header of SAM. */
#ifndef DULSE_FORMATS_SAM_HEADER_H
#define DULSE_FORMATS_SAM_HEADER_H

#include "formats/format.h"

extern const name_rule sam_reference_names;

/* Checks an @RG line, in which \t stands for a tab too, and adds it to the settings. */
bool choose_read_group(row_settings *settings, const char *typed, diagnostics *log);

/* If SAM cannot list the texts, their log says why and nothing is written. */
bool write_sam_header(output *out, header_facts facts);

#endif
