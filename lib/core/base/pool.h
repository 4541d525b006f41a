/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A team of threads that is made with an object and waits between calls. */
#ifndef PHYFEC_BASE_POOL_H
#define PHYFEC_BASE_POOL_H

#include "base/arena.h"

typedef struct pool pool;
typedef void pool_task(void *context, size_t worker);

/* The caller of pool_run is worker 0, so this starts workers - 1 threads. */
pool *pool_create(arena *a, size_t workers);

/* Runs `task` once on every worker at the same time, and returns when all have. After a fork
 * the child has only worker 0, so a task must finish whatever workers take part. */
void pool_run(pool *p, pool_task *task, void *context);

#endif
