#include "readings.h"

#include <string.h>

static void count_warning(void *context, const dulse_event *event)
{
    if (event->kind != DULSE_EVENT_WARNING) return;
    REQUIRE(strlen(event->message) > 0);
    ((reading *)context)->warnings++;
}

void begin_reading(reading *r)
{
    r->content = (buffer){0};
    r->warnings = 0;
    r->caller = (dulse_job_options){.listener = count_warning, .listener_context = r};
    log_init(&r->log, &r->caller);
    note(r, "", 0);
}

void note(reading *r, const void *bytes, size_t count)
{
    REQUIRE(buffer_append_text(&r->content, bytes, count));
}

bool have_same_content(const reading *a, const reading *b)
{
    return a->content.size == b->content.size &&
           memcmp(a->content.data, b->content.data, a->content.size) == 0;
}

void require_same_result(const reading *first, reading *second)
{
    const bool too_long =
        first->content.size >= MOST_CONTENT || second->content.size >= MOST_CONTENT;
    REQUIRE(too_long || has_failed(&first->log) == has_failed(&second->log));
    if (!too_long && !has_failed(&first->log))
        REQUIRE(have_same_content(first, second) && first->warnings == second->warnings);
    buffer_free(&second->content);
}

dulse_isa take_isa(input *in)
{
    const dulse_isa isa = (dulse_isa)take_number(in, DULSE_ISA_NEON);
    return dulse_isa_available(isa) ? isa : DULSE_ISA_PORTABLE;
}
