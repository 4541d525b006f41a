/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "radio/fft.h"

#include <pthread.h>

static void release(void *resource)
{
    const fft *f = resource;
    fftwf_destroy_plan(f->forward);
    fftwf_destroy_plan(f->backward);
}

/* Plans are estimated, not timed, so that two runs round alike. */
const fft *fft_create(arena *a, size_t size)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fftwf_make_planner_thread_safe);
    fft *f = ARENA_NEW(a, fft, 1);
    cfloat *in = ARENA_NEW(a, cfloat, 2 * size);
    if (!f || !in)
        return NULL;
    *f = (fft){size, fftwf_plan_dft_1d((int)size, in, in + size, FFTW_FORWARD, FFTW_ESTIMATE),
               fftwf_plan_dft_1d((int)size, in, in + size, FFTW_BACKWARD, FFTW_ESTIMATE)};
    if (!f->forward || !f->backward)
        arena_fail(a, PHYFEC_NO_RESOURCES, "FFTW has no plan for %zu points", size);
    return arena_adopt(a, release, f) && arena_ok(a) ? f : NULL;
}
