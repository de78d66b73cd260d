/* The public functions that make, free and compare strings. */
#include "core/grammar/handles.h"

/* Wraps a reference in a handle, if all is well, and unlocks the collection. */
static dulse_status hand_out(dulse_strings *c, dulse_status status, const node *root,
                             dulse_string **made)
{
    *made = status == DULSE_OK ? malloc(sizeof **made) : NULL;
    if (*made) {
        **made = (dulse_string){root, c, NULL, 0};
        c->owners++;
    } else {
        dulse_release(c, root);
    }
    pthread_mutex_unlock(&c->mutex);
    return status == DULSE_OK && !*made ? DULSE_ERROR_MEMORY : status;
}

/* The letters, and then the fragments. */
static dulse_status build(dulse_strings *c, const void *letters, size_t length,
                          const dulse_fragment *fragments, size_t count, dulse_string **made)
{
    builder b;
    const node *root = NULL;
    pthread_mutex_lock(&c->mutex);
    dulse_builder_start(&b, c);
    dulse_build_letters(&b, letters, length);
    for (size_t i = 0; i < count; i++)
        dulse_build_fragment(&b, fragments[i].string->root, (int64_t)fragments[i].from,
                             (int64_t)fragments[i].to);
    const dulse_status status = dulse_builder_finish(&b, &root);
    return hand_out(c, status, root, made);
}

dulse_status dulse_string_make(dulse_strings *c, const void *letters, size_t length,
                               dulse_string **made)
{
    if (made) *made = NULL;
    if (!c || !made || (!letters && length > 0)) return DULSE_ERROR_ARGUMENT;
    return build(c, letters, length, NULL, 0, made);
}

dulse_status dulse_string_concat(const dulse_string *left, const dulse_string *right,
                                 dulse_string **made)
{
    if (made) *made = NULL;
    if (!made || !share_a_collection(left, right)) return DULSE_ERROR_ARGUMENT;
    const dulse_fragment both[] = {{left, 0, dulse_string_length(left)},
                                   {right, 0, dulse_string_length(right)}};
    return build(left->collection, NULL, 0, both, 2, made);
}

dulse_status dulse_string_split(const dulse_string *s, uint64_t at, dulse_string **left,
                                dulse_string **right)
{
    if (left) *left = NULL;
    if (right) *right = NULL;
    if (!s || !s->collection || at > dulse_string_length(s) || (left && left == right))
        return DULSE_ERROR_ARGUMENT;
    dulse_status status =
        left ? build(s->collection, NULL, 0, &(dulse_fragment){s, 0, at}, 1, left) : DULSE_OK;
    if (status == DULSE_OK && right)
        status = build(s->collection, NULL, 0, &(dulse_fragment){s, at, dulse_string_length(s)}, 1,
                       right);
    if (status != DULSE_OK && left) {
        dulse_string_free(*left);
        *left = NULL;
    }
    return status;
}

dulse_status dulse_string_transcribed(dulse_strings *c, const node *root, node_map hint,
                                      dulse_string **made)
{
    pthread_mutex_lock(&c->mutex);
    const dulse_status status = dulse_transcribe(c, (transcription){.hint = hint}, &root, 1);
    return hand_out(c, status, root, made);
}

dulse_status dulse_string_copy(dulse_strings *c, const dulse_string *s, dulse_string **made)
{
    if (made) *made = NULL;
    if (!c || !s || !made) return DULSE_ERROR_ARGUMENT;
    if (s->collection != c) return dulse_string_transcribed(c, s->root, node_map_for(s), made);
    pthread_mutex_lock(&c->mutex);
    return hand_out(c, DULSE_OK, dulse_retain(s->root), made);
}

void dulse_string_free(dulse_string *s)
{
    if (!s || !s->collection) return;
    pthread_mutex_lock(&s->collection->mutex);
    dulse_release(s->collection, s->root);
    dulse_strings_leave(s->collection);
    free(s);
}

uint64_t dulse_string_length(const dulse_string *s)
{
    return s ? (uint64_t)length_of_node(s->root) : 0;
}
