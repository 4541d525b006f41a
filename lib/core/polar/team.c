/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Each open segment has two jobs. Its owner runs the full list. A second decoder hurries through it
 * with the shorter lists in turn, and the word that passes there opens the next segment at once.
 * With a ramp, each of those lists is a later segment's tree, and they all run at the same time.
 *
 * Where lists grow, a hurried word is what the sequential decoder would have chosen, so it settles
 * the segment and stops the owner. Where the full list is forced it is only a forecast: should the
 * owner find another word, the later segments are stopped and restart from that one.
 *
 * A free thread takes the earliest job, so a thread left alone does the sequential decoder's work
 * and no more. Everything but the attempts themselves happens under one lock. */
#include "polar/team.h"

#include "base/pool.h"

#include <pthread.h>
#include <sched.h>
#include <string.h>

/* Jobs take about as long as waking a thread, so an idle one looks this often before it sleeps. */
#define POLLS 400

typedef struct {
    polar_search *search;
    uint32_t *known;
    atomic_bool stop;
} worker;

typedef struct {
    size_t list; /* to be run, or running; 0 when none is left */
    worker *runner;
    bool has_guess;
    polar_guess guess;
} job;

typedef struct {
    uint32_t *known; /* the codeword of all that the jobs take as given */
    bool grows;
    size_t count;
    job jobs[POLAR_MOST_RAMP + 1]; /* the shortest list first, and the owner last */
} segment_state;

struct polar_team {
    const polar_plan *plan;
    polar_settler *settle;
    void *context;
    pool *threads;
    worker *workers[PHYFEC_MAX_SEGMENTS + 1];

    pthread_mutex_t lock;
    pthread_cond_t changed;
    atomic_uint changes;
    const polar_frame *frame;
    size_t first, end; /* the open segments; the frame is done when there is none */
    segment_state segments[PHYFEC_MAX_SEGMENTS];
    uint32_t *scratch;
};

static size_t word_bytes(const polar_team *team)
{
    return polar_words(team->plan->code->n) * sizeof(uint32_t);
}

static void cancel(job *j)
{
    if (j->runner)
        atomic_store_explicit(&j->runner->stop, true, memory_order_relaxed);
    j->runner = NULL;
    j->list = 0;
}

static void cancel_all(segment_state *s)
{
    for (size_t i = 0; i < s->count; i++)
        cancel(&s->jobs[i]);
}

static job *owner(segment_state *s) { return &s->jobs[s->count - 1]; }

static void close_from(polar_team *team, size_t segment)
{
    while (team->end > segment)
        cancel_all(&team->segments[--team->end]);
}

static size_t if_short(const polar_team *team, size_t segment, size_t list)
{
    return list < team->plan->options.segments[segment].list ? list : 0;
}

static bool has_trees(const polar_team *team) { return team->plan->options.schedule.ramp_count; }

/* Lists shorter than `least` are known to fail. */
static void open_segment(polar_team *team, size_t segment, const uint32_t *known, size_t least)
{
    const polar_options *options = &team->plan->options;
    segment_state *s = &team->segments[segment];
    memcpy(s->known, known, word_bytes(team));
    s->grows = polar_list_grows(team->plan, team->frame, segment);
    size_t list = polar_next_list(team->plan, segment, s->grows ? least - 1 : 0);
    for (job *j = s->jobs; j < owner(s); j++) {
        j->list =
            s->grows || segment + 1 < options->segment_count ? if_short(team, segment, list) : 0;
        j->has_guess = false;
        list = list ? polar_next_list(team->plan, segment, list) : 0;
    }
    owner(s)->list = options->segments[segment].list;
    owner(s)->has_guess = false;
    team->end = segment + 1;
}

static const polar_guess *final_guess(segment_state *s)
{
    const job *j = s->grows ? s->jobs : owner(s);
    while (j < owner(s) && !j->has_guess && !j->list)
        j++;
    return j->has_guess ? &j->guess : NULL;
}

/* Lets the next segment work from `guess`, unless it is doing so already. */
static void pass_on(polar_team *team, size_t segment, const polar_guess *guess)
{
    const segment_state *s = &team->segments[segment];
    if (segment + 1 == team->plan->options.segment_count)
        return;
    memcpy(team->scratch, s->known, word_bytes(team));
    polar_add_words(team->scratch, guess->codeword, team->plan->code->n);
    if (segment + 1 < team->end && !memcmp(team->scratch, s[1].known, word_bytes(team)))
        return;
    close_from(team, segment + 1);
    open_segment(team, segment + 1, team->scratch, 1);
}

static void settle_ready(polar_team *team)
{
    while (team->first < team->end) {
        const polar_guess *guess = final_guess(&team->segments[team->first]);
        if (!guess)
            return;
        if (!team->settle(team->context, team->first++, guess))
            close_from(team, team->first);
    }
}

static void keep_guess(const polar_team *team, size_t segment, const polar_guess *found, job *j)
{
    const size_t first = team->plan->first_bit[segment];
    j->guess.verdict = found->verdict;
    j->guess.rank = found->rank;
    memcpy(j->guess.codeword, found->codeword, word_bytes(team));
    memcpy(j->guess.bits + first, found->bits + first, team->plan->options.segments[segment].bits);
    j->has_guess = true;
    j->list = 0;
}

static void report(polar_team *team, size_t segment, job *j, const polar_guess *found)
{
    segment_state *s = &team->segments[segment];
    j->runner = NULL;
    if (j != owner(s) && found->verdict == PHYFEC_CRC_FAILED) {
        j->list = has_trees(team)
                      ? 0
                      : if_short(team, segment, polar_next_list(team->plan, segment, j->list));
    } else {
        keep_guess(team, segment, found, j);
        pass_on(team, segment, &j->guess);
        for (job *longer = j + 1; s->grows && longer <= owner(s); longer++)
            cancel(longer);
    }
    const polar_guess *final = final_guess(s);
    if (final) {
        pass_on(team, segment, final);
        cancel_all(s);
    }
    settle_ready(team);
}

static bool is_free(const job *j) { return j->list && !j->runner; }

static job *free_job(segment_state *s)
{
    if (!s->grows && is_free(owner(s)))
        return owner(s);
    for (job *j = s->jobs; j <= owner(s); j++)
        if (is_free(j))
            return j;
    return NULL;
}

/* Called with the lock held, which it gives up for the attempt. */
static void run_job(polar_team *team, worker *w, size_t segment, job *j)
{
    const size_t list = j->list;
    j->runner = w;
    atomic_store_explicit(&w->stop, false, memory_order_relaxed);
    memcpy(w->known, team->segments[segment].known, word_bytes(team));
    pthread_mutex_unlock(&team->lock);
    polar_attempt(w->search, team->frame, segment, list, w->known);
    pthread_mutex_lock(&team->lock);
    if (j->runner != w)
        return;
    report(team, segment, j, &w->search->guess);
    atomic_fetch_add_explicit(&team->changes, 1, memory_order_relaxed);
    pthread_cond_broadcast(&team->changed);
}

static void await_change(polar_team *team)
{
    const unsigned seen = atomic_load_explicit(&team->changes, memory_order_relaxed);
    pthread_mutex_unlock(&team->lock);
    for (int i = 0; i < POLLS && atomic_load_explicit(&team->changes, memory_order_relaxed) == seen;
         i++)
        sched_yield();
    pthread_mutex_lock(&team->lock);
    while (atomic_load_explicit(&team->changes, memory_order_relaxed) == seen)
        pthread_cond_wait(&team->changed, &team->lock);
}

static void work(void *context, size_t index)
{
    polar_team *team = context;
    worker *w = team->workers[index];
    w->search->walk.stop = &w->stop;
    pthread_mutex_lock(&team->lock);
    while (team->first < team->end) {
        size_t segment = team->first;
        job *j = NULL;
        while (segment < team->end && !(j = free_job(&team->segments[segment])))
            segment++;
        if (j)
            run_job(team, w, segment, j);
        else
            await_change(team);
    }
    pthread_mutex_unlock(&team->lock);
    w->search->walk.stop = NULL;
}

void polar_team_run(polar_team *team, const polar_frame *frame, size_t segment, size_t list,
                    const uint32_t *known)
{
    team->frame = frame;
    team->first = segment;
    open_segment(team, segment, known, list);
    pool_run(team->threads, work, team);
}

/* The segments' bits do not overlap, so the jobs in one place of each share an array. */
static void allocate_segments(arena *a, polar_team *team)
{
    const polar_code *code = team->plan->code;
    const size_t words = polar_words(code->n);
    uint8_t *bits[POLAR_MOST_RAMP + 1] = {0};
    for (size_t i = 0; i < team->plan->options.segment_count; i++) {
        segment_state *s = &team->segments[i];
        s->known = ARENA_NEW(a, uint32_t, words);
        for (; has_trees(team) ? team->plan->ladders[i][s->count] : s->count < 2; s->count++) {
            uint8_t **shared = &bits[s->count];
            *shared = *shared ? *shared : ARENA_NEW(a, uint8_t, code->k);
            s->jobs[s->count].guess =
                (polar_guess){.codeword = ARENA_NEW(a, uint32_t, words), .bits = *shared};
        }
    }
    team->scratch = ARENA_NEW(a, uint32_t, words);
}

static void release_lock(void *resource)
{
    polar_team *team = resource;
    pthread_cond_destroy(&team->changed);
    pthread_mutex_destroy(&team->lock);
}

/* One owner for each segment, and without trees one decoder that hurries ahead of them all. */
static size_t useful_threads(const polar_options *options)
{
    const bool hurries = !options->schedule.full_list && !options->schedule.ramp_count &&
                         options->segments[0].check_bits;
    return size_min(options->schedule.threads, options->segment_count + hurries);
}

polar_team *polar_team_create(arena *a, polar_search *search, polar_settler *settle, void *context)
{
    const polar_plan *plan = search->plan;
    const size_t count = useful_threads(&plan->options);
    polar_team *team = count > 1 ? ARENA_NEW(a, polar_team, 1) : NULL;
    if (!team)
        return NULL;
    *team = (polar_team){.plan = plan,
                         .settle = settle,
                         .context = context,
                         .lock = PTHREAD_MUTEX_INITIALIZER,
                         .changed = PTHREAD_COND_INITIALIZER};
    if (!arena_adopt(a, release_lock, team))
        return NULL;
    allocate_segments(a, team);
    for (size_t i = 0; i < count; i++) {
        worker *w = team->workers[i] = ARENA_NEW(a, worker, 1);
        if (!w)
            return NULL;
        w->search = i ? polar_search_create(a, plan) : search;
        w->known = ARENA_NEW(a, uint32_t, polar_words(plan->code->n));
    }
    team->threads = arena_ok(a) ? pool_create(a, count) : NULL;
    return team->threads ? team : NULL;
}
