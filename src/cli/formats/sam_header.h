/* The header of a SAM file, after the SAMv1 specification. */
#ifndef DULSE_CLI_FORMATS_SAM_HEADER_H
#define DULSE_CLI_FORMATS_SAM_HEADER_H

#include "cli/formats/name_rules.h"
#include "cli/text_set.h"
#include "io/output/output.h"

/* For SN and RNAME. */
extern const name_rule sam_reference_names;

/* All the texts must be held. If SAM cannot list them, their log says why and nothing is written.
 */
bool sam_write_header(output *out, const text_set *texts, const arguments *args);

#endif
