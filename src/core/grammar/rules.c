/* A grammar as RePair writes it. Its symbols become nodes of any depth, which are then transcribed.
 */
#include "core/grammar/handles.h"

#define BYTE_VALUES ((size_t)256)

/* The lengths of a rule that is being measured, and of one that is too long. */
#define OPEN (-1)
#define TOO_LONG (LONGEST_STRING + 1)

typedef struct rule_set {
    uint32_t alphabet_size;
    const uint32_t *pairs;
    size_t count;
    node *nodes; /* the letters, the rules, and then the sequence's prefixes */
    uint8_t letters[BYTE_VALUES];
    uint64_t culprit;
} rule_set;

/* NULL if it is not defined. */
static node *node_of(rule_set *r, uint32_t symbol)
{
    r->culprit = symbol;
    if (symbol < r->alphabet_size) return symbol < BYTE_VALUES ? &r->nodes[symbol] : NULL;
    return symbol - r->alphabet_size < r->count
               ? &r->nodes[BYTE_VALUES + (symbol - r->alphabet_size)]
               : NULL;
}

static node joined(const node *left, const node *right)
{
    const int64_t length =
        left->length > LONGEST_STRING - right->length ? TOO_LONG : left->length + right->length;
    return (node){.length = length, .level = 1, .left = left, .right = right};
}

/* Depth first from one rule. The stack has room for every rule. */
static dulse_status measure(rule_set *r, size_t first, uint32_t *stack)
{
    node *const rules = r->nodes + BYTE_VALUES;
    size_t depth = 0;
    if (rules[first].length == 0) stack[depth++] = (uint32_t)first;
    while (depth > 0) {
        const size_t rule = stack[depth - 1];
        rules[rule].length = OPEN;
        const node *children[2] = {NULL, NULL}, *unmeasured = NULL;
        for (size_t side = 0; side < 2 && !unmeasured; side++) {
            children[side] = node_of(r, r->pairs[2 * rule + side]);
            if (!children[side]) return DULSE_ERROR_SYMBOL;
            if (children[side]->length == OPEN) return DULSE_ERROR_CYCLE;
            if (children[side]->length == 0) unmeasured = children[side];
        }
        if (unmeasured) {
            stack[depth++] = (uint32_t)(unmeasured - rules);
        } else {
            rules[rule] = joined(children[0], children[1]);
            depth--;
        }
    }
    return DULSE_OK;
}

static dulse_status link_all(rule_set *r, const uint32_t *sequence, size_t length,
                             const node **root)
{
    for (size_t i = 0; i < BYTE_VALUES; i++) {
        r->letters[i] = (uint8_t)i;
        r->nodes[i] = (node){.length = 1, .letters = &r->letters[i]};
    }
    uint32_t *const stack = malloc((r->count + 1) * sizeof *stack);
    dulse_status status = stack ? DULSE_OK : DULSE_ERROR_MEMORY;
    for (size_t i = 0; i < r->count && status == DULSE_OK; i++)
        status = measure(r, i, stack);
    free(stack);

    node *const prefixes = r->nodes + BYTE_VALUES + r->count;
    for (size_t i = 0; i < length && status == DULSE_OK; i++) {
        const node *const next = node_of(r, sequence[i]);
        if (!next) return DULSE_ERROR_SYMBOL;
        if (i > 0) prefixes[i] = joined(*root, next);
        *root = i > 0 ? &prefixes[i] : next;
    }
    return status == DULSE_OK && length_of_node(*root) > LONGEST_STRING ? DULSE_ERROR_LIMIT
                                                                        : status;
}

dulse_status dulse_string_from_rules(dulse_strings *c, uint32_t alphabet_size,
                                     const uint32_t *pairs, size_t rule_count,
                                     const uint32_t *sequence, size_t sequence_length,
                                     dulse_string **made, uint64_t *culprit)
{
    if (made) *made = NULL;
    if (!c || !made || (!pairs && rule_count > 0) || (!sequence && sequence_length > 0))
        return DULSE_ERROR_ARGUMENT;
    if (rule_count > UINT32_MAX || sequence_length > UINT32_MAX) return DULSE_ERROR_LIMIT;
    const size_t node_count = BYTE_VALUES + rule_count + sequence_length;
    rule_set r = {alphabet_size, pairs, rule_count, .nodes = calloc(node_count, sizeof(node))};
    const node *root = NULL;
    dulse_status status =
        r.nodes ? link_all(&r, sequence, sequence_length, &root) : DULSE_ERROR_MEMORY;
    if (culprit && (status == DULSE_ERROR_SYMBOL || status == DULSE_ERROR_CYCLE))
        *culprit = r.culprit;
    if (status == DULSE_OK)
        status =
            dulse_string_transcribed(c, root, (node_map){r.nodes, node_count, .used = 0}, made);
    free(r.nodes);
    return status;
}
