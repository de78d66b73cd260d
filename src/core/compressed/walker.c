#include "core/compressed/walker.h"

typedef struct frame {
    span span;
    int64_t origin; /* of its next child */
    size_t next;    /* child, or event */
} frame;

static void enter(walker *w, span s, int64_t origin)
{
    if (s.lowest <= w->highest_cost &&
        !buffer_append(&w->stack, &(frame){s, origin, 0}, sizeof(frame)))
        w->out_of_memory = true;
}

void dulse_walker_start(walker *w, const cover *d, span top, uint32_t highest_cost)
{
    w->cover = d;
    w->highest_cost = highest_cost;
    w->stack.size = 0;
    enter(w, top, 0);
}

bool dulse_walker_next(walker *w)
{
    while (w->stack.size > 0 && !w->out_of_memory) {
        frame *const f = (frame *)w->stack.data + COUNT_OF(w->stack, frame) - 1;
        if (f->span.window != NOTHING &&
            f->next < window_at(w->cover, f->span.window)->event_count) {
            w->event =
                event_at(w->cover, window_at(w->cover, f->span.window)->first_event + f->next++);
            w->origin = f->origin;
            if (w->event->cost <= w->highest_cost) return true;
        } else if (f->span.window == NOTHING && f->next < 3) {
            const span *const child = span_at(w->cover, f->span.children[f->next++]);
            const int64_t origin = f->origin;
            f->origin += child->starts * child->times;
            enter(w, *child, origin);
        } else if (--f->span.times > 0) {
            f->next = 0;
        } else {
            w->stack.size -= sizeof *f;
        }
    }
    return false;
}
