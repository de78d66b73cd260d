#include "core/compressed/common_grammar.h"

#include <math.h>

#include "core/engines/costs.h"
#include "simd/alphabet.h"

static unsigned kinds_of(const dulse_string *s)
{
    return s->root ? s->root->letter_kinds : 0;
}

static unsigned text_kinds(const text_part *part)
{
    unsigned kinds = 0;
    for (size_t i = 0; i < part->string_count; i++)
        kinds |= kinds_of(part->strings[i].string);
    return kinds;
}

bool dulse_letters_compare(const dulse_patterns *patterns, const text_part *part)
{
    return !patterns->any_ambiguous &&
           !(patterns->alphabet == DULSE_ALPHABET_IUPAC && text_kinds(part) & HAS_AMBIGUITY);
}

static bool needs_folding(const dulse_patterns *patterns, unsigned kinds)
{
    if (codes_are_bases(patterns->rules)) return kinds & (HAS_LOWER_CASE | HAS_U);
    return patterns->alphabet == DULSE_ALPHABET_TEXT && kinds & HAS_UPPER_CASE;
}

/* The collection in which the texts can stay as they are, if there is one. */
static dulse_strings *own_collection(const dulse_patterns *patterns, const text_part *part)
{
    dulse_strings *const own = part->strings->string->collection;
    for (size_t i = 0; i < part->string_count; i++)
        if (part->strings[i].string->collection != own) return NULL;
    return needs_folding(patterns, text_kinds(part)) ? NULL : own;
}

static bool can_stay(const dulse_patterns *patterns, size_t id, const dulse_strings *own)
{
    const dulse_string *const s = dulse_origin_of(patterns, id / 2 * 2)->string;
    return own && s->collection == own && id % 2 == 0 && !needs_folding(patterns, kinds_of(s));
}

static double transcription_cost(const dulse_string *s, double letters)
{
    const double nodes =
        s->collection ? (double)dulse_strings_size(s->collection) / 80 : (double)s->archive_size;
    return fmin(costs.parsed_letter * letters, costs.parsed_node * nodes);
}

double dulse_common_grammar_cost(const query *q, const text_part *part)
{
    const dulse_strings *const own = own_collection(q->patterns, part);
    double cost = own ? 0 : transcription_cost(part->strings->string, (double)part->letters);
    for (size_t id = 0; id < 2 * pattern_count(q->patterns); id++) {
        if (!has_strand(q, id) || !is_unexpanded(q->patterns, id) || can_stay(q->patterns, id, own))
            continue;
        const dulse_string *const s = dulse_origin_of(q->patterns, id / 2 * 2)->string;
        cost += transcription_cost(s, (double)dulse_string_length(s));
    }
    return cost;
}

/* Each letter becomes the one that spells its code, or its complement's. */
static void fold_letters(const dulse_patterns *patterns, bool complement, uint8_t map[256])
{
    uint8_t codes[256];
    dulse_letter_codes(patterns->alphabet, codes);
    for (size_t i = 0; i < 256 && complement; i++) {
        const unsigned set = codes[i];
        codes[i] = (uint8_t)((set & 1) << 3 | (set & 2) << 1 | (set & 4) >> 1 | (set & 8) >> 3);
    }
    dulse_spell_codes(patterns->rules, codes, 256, map);
}

static dulse_status add_plain_needle(dulse_strings *c, const dulse_patterns *patterns, size_t id,
                                     const node **root)
{
    const needle n = needle_at(patterns, id);
    builder b;
    dulse_builder_start(&b, c);
    for (size_t done = 0; done < n.length; done += BUILDER_LETTERS) {
        uint8_t letters[BUILDER_LETTERS];
        const size_t count = min_size(n.length - done, BUILDER_LETTERS);
        dulse_spell_codes(patterns->rules, n.codes + done, count, letters);
        dulse_build_letters(&b, letters, count);
    }
    return dulse_builder_finish(&b, root);
}

static dulse_status add_needle(common_grammar *l, const dulse_patterns *patterns, size_t id)
{
    if (!is_unexpanded(patterns, id))
        return add_plain_needle(l->collection, patterns, id, &l->needles[id]);
    const dulse_string *const s = dulse_origin_of(patterns, id / 2 * 2)->string;
    if (can_stay(patterns, id, l->collection)) {
        l->needles[id] = dulse_retain(s->root);
        return DULSE_OK;
    }
    uint8_t map[256];
    fold_letters(patterns, id % 2, map);
    l->needles[id] = s->root;
    return dulse_transcribe(l->collection, (transcription){map, id % 2, node_map_for(s)},
                            &l->needles[id], 1);
}

dulse_status dulse_make_common_grammar(common_grammar *l, const query *q, const text_part *part,
                                       bool all)
{
    dulse_strings *const own = own_collection(q->patterns, part);
    l->texts = (const node **)calloc(part->string_count + 2 * pattern_count(q->patterns),
                                     sizeof(const node *));
    if (!l->texts) return DULSE_ERROR_MEMORY;
    l->collection = own ? own : dulse_strings_new();
    if (!l->collection) return DULSE_ERROR_MEMORY;
    l->text_count = part->string_count;
    l->needle_count = 2 * pattern_count(q->patterns);
    l->needles = l->texts + l->text_count;

    pthread_mutex_lock(&l->collection->mutex);
    l->collection->owners += own != NULL;
    for (size_t i = 0; i < l->text_count; i++)
        l->texts[i] =
            own ? dulse_retain(part->strings[i].string->root) : part->strings[i].string->root;
    uint8_t map[256];
    fold_letters(q->patterns, false, map);
    const transcription how = {map, false, node_map_for(part->strings->string)};
    dulse_status status =
        own ? DULSE_OK : dulse_transcribe(l->collection, how, l->texts, l->text_count);
    for (size_t id = 0; id < l->needle_count && status == DULSE_OK; id++)
        if (has_strand(q, id) && (all || is_unexpanded(q->patterns, id)))
            status = add_needle(l, q->patterns, id);
    pthread_mutex_unlock(&l->collection->mutex);
    return status;
}

void dulse_common_grammar_free(common_grammar *l)
{
    if (l->collection) {
        pthread_mutex_lock(&l->collection->mutex);
        for (size_t i = 0; i < l->text_count + l->needle_count; i++)
            dulse_release(l->collection, l->texts[i]);
        dulse_strings_leave(l->collection);
    }
    free((void *)l->texts);
}
