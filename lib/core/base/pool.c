/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/pool.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <unistd.h>

/* Sleeping and being woken costs more than a short task, so a thread first looks this often. */
#define POLLS 200

typedef struct {
    pool *team;
    size_t index;
    pthread_t thread;
} helper;

struct pool {
    pthread_mutex_t lock;
    pthread_cond_t started, finished;
    pool_task *task; /* NULL tells the helpers to end */
    void *context;
    _Atomic uint64_t round;
    atomic_size_t busy;
    size_t helper_count;
    helper *helpers;
    pid_t process; /* the helpers exist in no other */
};

static void *serve(void *argument)
{
    const helper *self = argument;
    pool *p = self->team;
    for (uint64_t seen = 0;; seen++) {
        for (int i = 0; i < POLLS && p->round == seen; i++)
            sched_yield();
        if (p->round == seen) {
            pthread_mutex_lock(&p->lock);
            while (p->round == seen)
                pthread_cond_wait(&p->started, &p->lock);
            pthread_mutex_unlock(&p->lock);
        }
        if (!p->task)
            return NULL;
        p->task(p->context, self->index);
        if (--p->busy == 0) {
            pthread_mutex_lock(&p->lock);
            pthread_cond_signal(&p->finished);
            pthread_mutex_unlock(&p->lock);
        }
    }
}

static void start_round(pool *p, pool_task *task, void *context)
{
    pthread_mutex_lock(&p->lock);
    p->task = task;
    p->context = context;
    p->busy = p->helper_count;
    p->round++;
    pthread_mutex_unlock(&p->lock);
    pthread_cond_broadcast(&p->started);
}

static void release(void *resource)
{
    pool *p = resource;
    if (getpid() != p->process)
        return;
    start_round(p, NULL, NULL);
    for (size_t i = 0; i < p->helper_count; i++)
        pthread_join(p->helpers[i].thread, NULL);
    pthread_cond_destroy(&p->started);
    pthread_cond_destroy(&p->finished);
    pthread_mutex_destroy(&p->lock);
}

pool *pool_create(arena *a, size_t workers)
{
    pool *p = ARENA_NEW(a, pool, 1);
    helper *helpers = ARENA_NEW(a, helper, workers);
    if (!p || !helpers)
        return NULL;
    *p = (pool){.lock = PTHREAD_MUTEX_INITIALIZER,
                .started = PTHREAD_COND_INITIALIZER,
                .finished = PTHREAD_COND_INITIALIZER,
                .helpers = helpers,
                .process = getpid()};
    if (!arena_adopt(a, release, p))
        return NULL;
    for (; p->helper_count + 1 < workers; p->helper_count++) {
        helper *h = &helpers[p->helper_count];
        *h = (helper){.team = p, .index = p->helper_count + 1};
        if (pthread_create(&h->thread, NULL, serve, h)) {
            arena_fail(a, PHYFEC_NO_RESOURCES, "threads=%zu is more than the system gives",
                       workers);
            return NULL;
        }
    }
    return p;
}

void pool_run(pool *p, pool_task *task, void *context)
{
    if (!p->helper_count || getpid() != p->process) {
        task(context, 0);
        return;
    }
    start_round(p, task, context);
    task(context, 0);
    for (int i = 0; i < POLLS && p->busy; i++)
        sched_yield();
    if (!p->busy)
        return;
    pthread_mutex_lock(&p->lock);
    while (p->busy)
        pthread_cond_wait(&p->finished, &p->lock);
    pthread_mutex_unlock(&p->lock);
}
