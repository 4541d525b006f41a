/* SPDX-License-Identifier: GPL-3.0-or-later */
/* FFTW's transforms, as parts of other objects. Neither direction scales. */
#ifndef PHYFEC_RADIO_FFT_H
#define PHYFEC_RADIO_FFT_H

#include "base/arena.h"
#include "radio/complex.h"

#include <fftw3.h>

/* For arrays in an arena, so that every one is aligned as FFTW's plans expect. */
#define FFT_ALIGNED _Alignas(64)

typedef struct {
    size_t size;
    fftwf_plan forward, backward;
} fft;

const fft *fft_create(arena *a, size_t size);

/* `in` and `out` are two arrays, both FFT_ALIGNED. */
static inline void fft_forward(const fft *f, const cfloat *in, cfloat *out)
{
    fftwf_execute_dft(f->forward, (cfloat *)in, out);
}

static inline void fft_backward(const fft *f, const cfloat *in, cfloat *out)
{
    fftwf_execute_dft(f->backward, (cfloat *)in, out);
}

#endif
