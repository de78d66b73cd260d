#include "core/input/gathering.h"

#include "core/input/reading.h"

static bool add_name(gathering *g, const char *name)
{
    return buffer_append(&g->names, name, strlen(name) + 1);
}

static dulse_status gather_strings(gathering *g, text_part part)
{
    const node **const roots =
        (const node **)buffer_room(&g->roots, part.string_count * sizeof(const node *));
    for (size_t i = 0; i < part.string_count; i++) {
        if (!roots || !add_name(g, part.strings[i].name)) return DULSE_ERROR_MEMORY;
        roots[i] = part.strings[i].string->root;
    }
    g->roots.size += part.string_count * sizeof(const node *);
    return dulse_transcribe(g->collection, (transcription){.hint = hint_of(part.strings->string)},
                            roots, part.string_count);
}

typedef struct gatherer {
    gathering *gathering;
    builder builder;
} gatherer;

static dulse_status take_letters(void *context, const char *name, const uint8_t *letters,
                                 size_t count, bool ends)
{
    gatherer *const self = context;
    gathering *const g = self->gathering;
    if (name && !add_name(g, name)) return DULSE_ERROR_MEMORY;
    dulse_build_letters(&self->builder, letters, count);
    if (!ends) return self->builder.status;
    const node **const root = (const node **)buffer_room(&g->roots, sizeof(const node *));
    if (!root) return DULSE_ERROR_MEMORY;
    g->roots.size += sizeof(const node *);
    return dulse_builder_finish(&self->builder, root);
}

/* The collection is private, and so needs no lock. */
dulse_status dulse_gather(gathering *g, text_part part)
{
    if (!g->collection) g->collection = dulse_strings_new();
    if (!g->collection) return DULSE_ERROR_MEMORY;
    if (part.string_count) return gather_strings(g, part);
    gatherer self;
    self.gathering = g;
    dulse_builder_start(&self.builder, g->collection);
    const dulse_status status = dulse_read_part(part, take_letters, &self);
    const node *unfinished = NULL;
    dulse_builder_finish(&self.builder, &unfinished);
    dulse_release(g->collection, unfinished);
    return status;
}

void dulse_gathering_free(gathering *g)
{
    for (size_t i = 0; i < COUNT_OF(g->roots, const node *); i++)
        dulse_release(g->collection, ((const node *const *)g->roots.data)[i]);
    dulse_strings_free(g->collection);
    buffer_free(&g->roots);
    buffer_free(&g->names);
}
