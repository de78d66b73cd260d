/* The table of engines. */
#include "core/plan/grouping.h"

static const engine *const engines[] = {[DULSE_ENGINE_SCAN] = &dulse_scan_engine,
                                        [DULSE_ENGINE_SEED] = &dulse_seed_engine,
                                        [DULSE_ENGINE_LV] = &dulse_lv_engine,
                                        [DULSE_ENGINE_PILLAR] = &dulse_pillar_engine,
                                        [DULSE_ENGINE_SEAWEED] = &dulse_seaweed_engine};

#define ENGINE_COUNT (sizeof engines / sizeof(const engine *))
_Static_assert(ENGINE_COUNT <= MOST_ENGINES, "dulse_stats counts the patterns of each");

const engine *dulse_engine_of(dulse_engine id)
{
    return (unsigned)id < ENGINE_COUNT ? engines[id] : NULL;
}

const dulse_engine_info *dulse_engine_describe(dulse_engine id)
{
    static const dulse_engine_info automatic = {
        "auto", true, "Chooses for each pattern by expected cost, and refuses nothing."};
    if (id == DULSE_ENGINE_AUTO) return &automatic;
    return dulse_engine_of(id) ? &engines[id]->info : NULL;
}

/* What overflows a filter is mostly a repeat. The scan engine ends every chain: it declines
 * nothing.
 */
const engine *dulse_engine_after(const engine *e)
{
    return e->id == DULSE_ENGINE_SEED ? &dulse_pillar_engine : &dulse_scan_engine;
}

const engine *dulse_engine_on_pillar(const query *q)
{
    const engine *const forced = dulse_engine_of(q->engine);
    return forced && forced->abilities & RUNS_ON_PILLAR ? forced : &dulse_pillar_engine;
}
