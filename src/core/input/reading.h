/* Goes through the letters of a part of the texts, for those who store them. */
#ifndef DULSE_CORE_INPUT_READING_H
#define DULSE_CORE_INPUT_READING_H

#include "core/input/texts.h"

/* `name` is NULL unless these letters begin a text. */
typedef dulse_status (*letter_sink)(void *context, const char *name, const uint8_t *letters,
                                    size_t count, bool ends_text);

dulse_status dulse_read_part(text_part part, letter_sink take, void *context);

#endif
