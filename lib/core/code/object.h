/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The inside of a code, for the files of this folder. */
#ifndef PHYFEC_CODE_OBJECT_H
#define PHYFEC_CODE_OBJECT_H

#include "base/pool.h"
#include "code/code.h"

/* What one thread decodes with. */
typedef struct {
    void *state;
    float *prepared;         /* for `batch` frames, if the scrambler has work to do */
    float *inverted, *trial; /* a frame each */
    uint8_t *payloads[2];    /* of the inverted frame, and of the trial */
    uint8_t *coded;
} code_worker;

struct phyfec_code {
    arena *arena;
    const code_family *family;
    size_t threads;
    code_worker workers[PHYFEC_MAX_THREADS];
    pool *team;
    phyfec_code_info info;
    scrambler scrambler;
    size_t batch;
    const uint8_t *to_invert; /* 1 for each place, with polarity=any; else NULL */
    float min_reliability;
    bool rescales, certainties_are_ours;
    uint64_t next_encoded, next_decoded;
    block_ids *ids;          /* the first thread's, or NULL */
    const uint32_t *own_ids; /* for the next frames encoded */
    size_t own_id_count;
    phyfec_segment_listener listener;
    findings collected;
    size_t frames_to_collect;
};

static inline code_frame code_skip(const phyfec_code *code, code_frame frame, size_t count)
{
    return code_frame_skip(frame, count, code->info.coded_bits, code->info.payload_bits);
}

/* Reads the keys that every family has, and makes room for what they and the second look need. */
void code_prepare_receiver(arena *a, const key_values *keys, phyfec_code *code);

/* Whether a clean frame with the opposite sign is told from one that was sent so. */
bool code_tells_sign(arena *a, phyfec_code *code);

/* Decodes frames on one thread, all but the review of their IDs. */
void code_decode_frames(const phyfec_code *code, const code_worker *w, code_frame first,
                        size_t count);

#endif
