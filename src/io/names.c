#include "io/names.h"

#include "io/output/fields.h"

bool name_list_add(name_list *names, span name)
{
    buffer *text = &names->text;
    if (!buffer_reserve(text, ESCAPE_BYTES * name.length + PADDING_BYTES)) return false;
    const char *end = put_escaped(buffer_end(text), name.text, name.length);
    buffer_set_end(text, end);
    return buffer_append(&names->ends, &text->size, sizeof text->size);
}

void name_list_clear(name_list *names)
{
    names->text.size = names->ends.size = 0;
}

void name_list_free(name_list *names)
{
    buffer_free(&names->text);
    buffer_free(&names->ends);
}
