#include "formats/placement.h"

#include "base/nearness.h"

enum {
    QUALITY_PER_EDIT = 20,
    SURE_LEAD = 3, /* in edits; a greater one adds no quality */
    /* A mate that does not pair with a hit counts as this many edits dearer, so that a read in a
     * repeat is as sure as the mate that places it. */
    UNPAIRED_COST = SURE_LEAD
};

/* ---- One read ---- */

static bool are_one_site(const placement *read, const read_hit *a, const read_hit *b)
{
    if (read->is_gapless) return a == b;
    return a->text == b->text && a->reverse == b->reverse &&
           places_are_near((alignment_place){a->start, a->end, a->cost},
                           (alignment_place){b->start, b->end, b->cost});
}

static uint64_t total_cost(const read_hit *hit)
{
    return (uint64_t)hit->cost + hit->mate_cost;
}

/* By how many letters a hit is longer or shorter than its read. */
static uint64_t stretch(const placement *read, const read_hit *hit)
{
    return distance_between(hit->end - hit->start, read->length);
}

/* The primary hit is the first of its cost, and so may lie at the edge of its site's valleys. Their
 * centre is the one that DULSE_LOCI prefers: of that cost, and nearest the read's length. If that
 * lies at another site, the primary hit ties with it, as it should. */
static const read_hit *centre_of_site(const placement *read)
{
    const read_hit *centre = read->primary;
    for (const read_hit *hit = read->hits; hit && stretch(read, centre) > 0; hit = hit->next) {
        if (total_cost(hit) == total_cost(centre) && stretch(read, hit) < stretch(read, centre))
            centre = hit;
    }
    return centre;
}

/* The lead over the best other site. Nearness is not followed from hit to hit, as that would join
 * the copies of a tandem repeat through the dearer hits between them. */
static uint32_t quality_of(const placement *read)
{
    if (!read->primary) return 0;
    const read_hit *centre = centre_of_site(read);
    uint64_t lead = SURE_LEAD;
    for (const read_hit *hit = read->hits; hit && lead > 0; hit = hit->next) {
        if (!are_one_site(read, centre, hit))
            lead = min_size(lead, floor_sub(total_cost(hit), total_cost(centre)));
    }
    return QUALITY_PER_EDIT * (uint32_t)lead;
}

static void choose_cheapest(placement *read)
{
    for (const read_hit *hit = read->hits; hit; hit = hit->next) {
        if (!read->primary || hit->cost < read->primary->cost) read->primary = hit;
        read->hit_count++;
    }
}

void place_read(placement *read)
{
    choose_cheapest(read);
    read->quality = quality_of(read);
}

/* ---- Mates ---- */

/* The texts lie on one line, so far apart that no pair spans two. */
typedef struct read_end {
    uint64_t place; /* of the hit's 5' end */
    read_hit *hit;
} read_end;

#define LONGEST_PAIR ((uint64_t)INT32_MAX)

/* The hits of one mate on one strand, in order of place. */
typedef struct end_list {
    read_end *first, *end;
} end_list;

typedef struct pair_search {
    uint64_t max_length;
    read_end *queue;         /* room for the hits of either mate */
    const read_hit *best[2]; /* the cheapest proper pair so far, if there is one */
} pair_search;

static int compare_ends(const void *a, const void *b)
{
    const read_end *x = a, *y = b;
    if (x->place != y->place) return x->place < y->place ? -1 : 1;
    return (x->hit > y->hit) - (x->hit < y->hit);
}

static end_list list_ends(const placement *read, bool reverse, read_end *room)
{
    end_list list = {room, room};
    for (read_hit *hit = read->hits; hit; hit = hit->next) {
        if (hit->reverse == reverse)
            *list.end++ = (read_end){(uint64_t)hit->text << 32 | five_prime_end(hit), hit};
    }
    if (list.end - room > 1) qsort(room, (size_t)(list.end - room), sizeof *room, compare_ends);
    return list;
}

/* On a tie, the pair with the earlier hit of the first mate stays. */
static void consider_pair(pair_search *s, const read_hit *first, const read_hit *second)
{
    const uint64_t cost = (uint64_t)first->cost + second->cost;
    const uint64_t lowest = s->best[0] ? (uint64_t)s->best[0]->cost + s->best[1]->cost : UINT64_MAX;
    if (cost > lowest || (cost == lowest && first >= s->best[0])) return;
    s->best[0] = first;
    s->best[1] = second;
}

/* Finds each hit's cheapest partner among those of the other mate, on the other strand. The places
 * that it faces are a window that slides along the line, so a queue of rising costs has the
 * cheapest at its head, and the time is linear. */
static void find_partners(pair_search *s, end_list own, end_list others, bool are_first_mates)
{
    read_end *head = s->queue, *tail = s->queue;
    for (const read_end *e = own.first; e < own.end; e++) {
        const uint64_t from = e->hit->reverse ? floor_sub(e->place, s->max_length) : e->place + 1;
        const uint64_t to = e->hit->reverse ? e->place : e->place + 1 + s->max_length;
        for (; others.first < others.end && others.first->place < to; others.first++) {
            while (tail > head && tail[-1].hit->cost > others.first->hit->cost)
                tail--;
            *tail++ = *others.first;
        }
        while (head < tail && head->place < from)
            head++;
        if (head == tail) continue;
        if (head->hit->cost < e->hit->mate_cost) e->hit->mate_cost = head->hit->cost;
        if (are_first_mates) consider_pair(s, e->hit, head->hit);
    }
}

/* Both mates have hits, and their cheapest as the primary ones. */
static bool choose_pair(placement mates[2], uint64_t max_length, buffer *room)
{
    const size_t count = mates[0].hit_count + mates[1].hit_count;
    read_end *ends = buffer_room(room, 2 * count * sizeof *ends);
    if (!ends) return false;
    for (int i = 0; i < 2; i++) {
        for (read_hit *hit = mates[i].hits; hit; hit = hit->next)
            hit->mate_cost = (uint32_t)mates[1 - i].primary->cost + UNPAIRED_COST;
    }
    pair_search s = {min_size(max_length, LONGEST_PAIR), .queue = ends + count};
    for (int strand = 0; strand < 2; strand++) {
        const end_list firsts = list_ends(&mates[0], strand == 1, ends);
        const end_list seconds = list_ends(&mates[1], strand == 0, firsts.end);
        find_partners(&s, firsts, seconds, true);
        find_partners(&s, seconds, firsts, false);
    }
    for (int i = 0; s.best[0] && i < 2; i++) {
        mates[i].primary = s.best[i];
        mates[i].is_proper = true;
    }
    return true;
}

bool place_mates(placement mates[2], uint64_t max_length, buffer *room)
{
    choose_cheapest(&mates[0]);
    choose_cheapest(&mates[1]);
    if (mates[0].primary && mates[1].primary && !choose_pair(mates, max_length, room)) return false;
    mates[0].quality = quality_of(&mates[0]);
    mates[1].quality = quality_of(&mates[1]);
    return true;
}
