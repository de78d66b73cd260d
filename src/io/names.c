#include "io/names.h"

#include "io/fields.h"

bool name_list_add(name_list *names, span name)
{
    buffer *text = &names->text;
    if (!buffer_reserve(text, ESCAPE_BYTES * name.length + PADDING_BYTES)) return false;
    const char *end = put_escaped(text->bytes + text->length, name.text, name.length);
    text->length = (size_t)(end - text->bytes);
    return buffer_append(&names->ends, &text->length, sizeof text->length);
}

void name_list_clear(name_list *names)
{
    names->text.length = names->ends.length = 0;
}

void name_list_free(name_list *names)
{
    buffer_free(&names->text);
    buffer_free(&names->ends);
}
