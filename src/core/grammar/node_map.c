#include "core/grammar/node_map.h"

#include "core/grammar/parsing.h"

typedef struct keyed_number {
    node_key key;
    uint32_t number;
} keyed_number;

/* At least the count, if the key is not in the array. */
static size_t index_of(const node_map *m, node_key key)
{
    return key.second ? SIZE_MAX : ((uintptr_t)key.first - (uintptr_t)m->nodes) / sizeof(node);
}

static size_t hash_of(node_key key)
{
    return (size_t)scrambled((uintptr_t)key.first + (uintptr_t)key.second * 0x9E3779B97F4A7C15U);
}

static keyed_number *probe(const node_map *m, node_key key)
{
    for (size_t at = hash_of(key);; at++) {
        keyed_number *const e = &m->table[at & (m->capacity - 1)];
        if (!e->key.first || (e->key.first == key.first && e->key.second == key.second)) return e;
    }
}

bool dulse_node_map_reserve(node_map *m, size_t keys)
{
    if (4 * keys <= 3 * m->capacity) return true;
    node_map larger = *m;
    while (4 * keys > 3 * larger.capacity)
        larger.capacity = max_size(2 * larger.capacity, 64);
    larger.table = dulse_zeroed(larger.capacity * sizeof *larger.table);
    if (!larger.table) return false;
    for (size_t i = 0; i < m->capacity; i++)
        if (m->table[i].key.first) *probe(&larger, m->table[i].key) = m->table[i];
    free(m->table);
    *m = larger;
    return true;
}

uint32_t *dulse_node_slot(node_map *m, node_key key)
{
    if (index_of(m, key) < m->node_count) {
        if (!m->by_index) m->by_index = dulse_zeroed(m->node_count * sizeof *m->by_index);
        return m->by_index ? &m->by_index[index_of(m, key)] : NULL;
    }
    if (!dulse_node_map_reserve(m, m->used + 1)) return NULL;
    keyed_number *const e = probe(m, key);
    m->used += !e->key.first;
    e->key = key;
    return &e->number;
}

uint32_t dulse_node_number(const node_map *m, node_key key)
{
    if (index_of(m, key) < m->node_count) return m->by_index ? m->by_index[index_of(m, key)] : 0;
    return m->table ? probe(m, key)->number : 0;
}

void dulse_node_expect(const node_map *m, node_key key)
{
    if (m->table) __builtin_prefetch(&m->table[hash_of(key) & (m->capacity - 1)]);
}

void dulse_node_map_free(node_map *m)
{
    free(m->by_index);
    free(m->table);
    *m = (node_map){m->nodes, m->node_count, .used = 0};
}
