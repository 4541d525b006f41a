/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The inside of a code, for the files of this folder. */
#ifndef PHYFEC_CODE_OBJECT_H
#define PHYFEC_CODE_OBJECT_H

#include "base/pool.h"
#include "code/code.h"

/* What one thread decodes with. */
typedef struct {
    void *state;
} code_worker;

struct phyfec_code {
    arena *arena;
    const code_family *family;
    size_t threads;
    code_worker workers[PHYFEC_MAX_THREADS];
    pool *team;
    phyfec_code_info info;
    uint64_t next_encoded, next_decoded;
    phyfec_segment_listener listener;
    findings collected;
    size_t frames_to_collect;
};

static inline code_frame code_skip(const phyfec_code *code, code_frame frame, size_t count)
{
    return code_frame_skip(frame, count, code->info.coded_bits, code->info.payload_bits);
}

/* Decodes frames on one thread, all but the review. */
void code_decode_frames(const phyfec_code *code, const code_worker *w, code_frame first,
                        size_t count);

#endif
