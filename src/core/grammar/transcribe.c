/* A long node that is used more than once becomes a string of its own, and is then appended in
 * O(log N). Any other is spelt out in its one user, so a long chain of rules costs no more than its
 * letters. The stack is on the heap. */
#include "core/grammar/transcribe.h"

/* Spelling out so many letters takes about as long as appending a string. */
#define LONGEST_SPELT ((int64_t)LONG_FRAGMENT)

/* Of a long node, unless it is one more than its number among the shared. */
#define USED_ONCE UINT32_MAX
#define SHARED (UINT32_MAX - 1)

typedef struct visit {
    const node *node;
    bool leaving;
} visit;

typedef struct transcriber {
    transcription how;
    node_map states;
    buffer stack;  /* of visit */
    buffer order;  /* of nodes: the long ones, children first */
    buffer shared; /* of nodes: references to those done */
    bool out_of_memory;
    builder builder, doubler;
} transcriber;

static void schedule(transcriber *s, const node *n, bool leaving)
{
    if (n && !buffer_append(&s->stack, &(visit){n, leaving}, sizeof(visit)))
        s->out_of_memory = true;
}

static bool next_visit(transcriber *s, visit *v)
{
    if (s->stack.size == 0 || s->out_of_memory) return false;
    s->stack.size -= sizeof *v;
    *v = ((const visit *)s->stack.data)[COUNT_OF(s->stack, visit)];
    return true;
}

static void count_uses(transcriber *s, const node *root)
{
    schedule(s, root, false);
    for (visit v; next_visit(s, &v);) {
        if (v.leaving && !buffer_append(&s->order, (const void *)&v.node, sizeof(const node *)))
            s->out_of_memory = true;
        if (v.leaving || v.node->length <= LONGEST_SPELT) continue;
        uint32_t *const state = dulse_node_slot(&s->states, (node_key){v.node, NULL});
        s->out_of_memory |= !state;
        if (!state) break;
        *state = *state ? SHARED : USED_ONCE;
        if (*state == SHARED) continue;
        schedule(s, v.node, true);
        if (is_leaf(v.node)) continue;
        schedule(s, v.node->left, false);
        schedule(s, is_run(v.node) ? v.node->left : v.node->right, false);
    }
}

static void spell(const transcriber *s, builder *b, const node *n)
{
    uint8_t letters[LONGEST_SPELT];
    for (int64_t done = 0; done < n->length; done += LONGEST_SPELT) {
        const int64_t count = min64(n->length - done, LONGEST_SPELT);
        const int64_t from = s->how.reversed ? n->length - done - count : done;
        dulse_node_read(n, from, from + count, letters);
        for (int64_t i = 0; s->how.letter_map && i < count; i++)
            letters[i] = s->how.letter_map[letters[i]];
        for (int64_t i = 0; s->how.reversed && i < count / 2; i++) {
            const uint8_t letter = letters[i];
            letters[i] = letters[count - 1 - i];
            letters[count - 1 - i] = letter;
        }
        dulse_build_letters(b, letters, (size_t)count);
    }
}

/* Returns false for a node that must be taken apart. */
static bool append_whole(const transcriber *s, builder *b, const node *n)
{
    const uint32_t state =
        n->length > LONGEST_SPELT ? dulse_node_number(&s->states, (node_key){n, NULL}) : 0;
    if (state > 0 && state < SHARED)
        dulse_build_fragment(b, ((const node *const *)s->shared.data)[state - 1], 0, n->length);
    else if (state == 0 || is_leaf(n))
        spell(s, b, n);
    else
        return false;
    return true;
}

/* By doubling. The child is short or shared. */
static void append_run(transcriber *s, const node *n)
{
    dulse_strings *const c = s->builder.collection;
    const node *power = NULL;
    append_whole(s, &s->doubler, n->left);
    for (int64_t count = n->length / n->left->length; count > 0; count /= 2) {
        dulse_release(c, power);
        const dulse_status status = dulse_builder_finish(&s->doubler, &power);
        if (status != DULSE_OK) s->builder.status = status;
        if (status != DULSE_OK) break;
        if (count % 2) dulse_build_fragment(&s->builder, power, 0, power->length);
        for (int i = 0; i < 2 && count > 1; i++)
            dulse_build_fragment(&s->doubler, power, 0, power->length);
    }
    dulse_release(c, power);
}

static dulse_status write_out(transcriber *s, const node *n, const node **written)
{
    schedule(s, n, false);
    for (visit v; s->builder.status == DULSE_OK && next_visit(s, &v);) {
        if (append_whole(s, &s->builder, v.node)) continue;
        if (is_run(v.node)) {
            append_run(s, v.node);
        } else {
            schedule(s, s->how.reversed ? v.node->left : v.node->right, false);
            schedule(s, s->how.reversed ? v.node->right : v.node->left, false);
        }
    }
    if (s->out_of_memory) s->builder.status = DULSE_ERROR_MEMORY;
    return dulse_builder_finish(&s->builder, written);
}

static dulse_status write_shared(transcriber *s)
{
    const node *const *const order = (const node *const *)s->order.data;
    const node **const shared = (const node **)buffer_room(&s->shared, s->order.size);
    dulse_status status = shared && !s->out_of_memory ? DULSE_OK : DULSE_ERROR_MEMORY;
    for (size_t i = 0, count = 0; i < COUNT_OF(s->order, const node *) && status == DULSE_OK; i++) {
        if (dulse_node_number(&s->states, (node_key){order[i], NULL}) != SHARED) continue;
        uint32_t *const state = dulse_node_slot(&s->states, (node_key){order[i], NULL});
        if (!state || count == SHARED - 1) return state ? DULSE_ERROR_LIMIT : DULSE_ERROR_MEMORY;
        status = write_out(s, order[i], &shared[count++]);
        s->shared.size += sizeof(const node *);
        *state = (uint32_t)count;
    }
    return status;
}

dulse_status dulse_transcribe(dulse_strings *c, transcription how, const node **roots, size_t count)
{
    transcriber *const s = calloc(1, sizeof *s);
    dulse_status status = DULSE_ERROR_MEMORY;
    size_t done = 0;
    if (s) {
        s->how = how;
        s->states = how.hint;
        dulse_builder_start(&s->builder, c);
        dulse_builder_start(&s->doubler, c);
        for (size_t i = 0; i < count; i++)
            count_uses(s, roots[i]);
        for (status = write_shared(s); done < count && status == DULSE_OK; done++)
            status = write_out(s, roots[done], &roots[done]);
        for (size_t i = 0; i < COUNT_OF(s->shared, const node *); i++)
            dulse_release(c, ((const node *const *)s->shared.data)[i]);
        dulse_node_map_free(&s->states);
        buffer_free(&s->stack);
        buffer_free(&s->order);
        buffer_free(&s->shared);
        free(s);
    }
    for (size_t i = 0; i < count && status != DULSE_OK; i++) {
        if (i < done) dulse_release(c, roots[i]);
        roots[i] = NULL;
    }
    return status;
}
