/* SPDX-License-Identifier: GPL-3.0-or-later */
/* One thread's attempts at the segments of a frame. */
#ifndef PHYFEC_POLAR_SEARCH_H
#define PHYFEC_POLAR_SEARCH_H

#include "base/soft.h"
#include "polar/decoder.h"
#include "polar/twins.h"
#include "polar/walk.h"

/* What stays the same from frame to frame. */
typedef struct {
    const polar_code *code;
    polar_options options;
    float rate;
    float level;    /* the mean magnitude that soft values are brought to */
    bool fits_int8; /* a list of 1 may use the int8 walks */
    size_t first_bit[PHYFEC_MAX_SEGMENTS];
    size_t first_position[PHYFEC_MAX_SEGMENTS + 1];
    const uint8_t *trees[PHYFEC_MAX_SEGMENTS];
    /* The lists with which a segment is tried, rising to its own; then 0. */
    uint16_t ladders[PHYFEC_MAX_SEGMENTS][POLAR_MOST_RAMP + 2];
} polar_plan;

bool polar_plan_init(arena *a, const polar_code *code, const polar_options *options,
                     polar_plan *plan);

/* What a frame's erasures leave of a segment. */
typedef enum {
    SIGNAL_WHOLE,  /* every bit follows from those before it */
    SIGNAL_GAPPED, /* a few do not, and the list has to tell */
    SIGNAL_LOST
} polar_signal;

typedef struct {
    int8_t *soft;
    uint32_t magnitude; /* of all that was received */
    polar_signal signal[PHYFEC_MAX_SEGMENTS];
} polar_frame;

/* Quantises into frame->soft. `scratch` holds a packed word. */
void polar_frame_read(const polar_plan *plan, const soft_kernels *kernels, phyfec_soft soft,
                      uint32_t *scratch, polar_frame *frame);

float polar_frame_reliability(const polar_plan *plan, const polar_frame *frame,
                              const uint32_t *codeword);

/* The outcome of an attempt. */
typedef struct {
    phyfec_verdict verdict;
    size_t rank;
    uint32_t *codeword; /* of this segment's bits, with zeros for all others */
    uint8_t *bits;      /* k of them, of which only this segment's count */
} polar_guess;

typedef struct {
    const polar_plan *plan;
    const polar_list_kernels *list;
    const polar_single_kernels *single;
    polar_walk walk;
    polar_guess guess, other;
    polar_twins *twins;
    uint32_t *scratch;
} polar_search;

/* For the plan's lists of one frame, or the short lists of several. */
void polar_walk_allocate(arena *a, const polar_plan *plan, size_t frames, polar_walk *walk);

polar_search *polar_search_create(arena *a, const polar_plan *plan);

/* Whether a shorter list than its own may settle a segment. */
bool polar_list_grows(const polar_plan *plan, const polar_frame *frame, size_t segment);

/* The list that a segment starts with, and the one after `list`, or 0 after the last. */
size_t polar_first_list(const polar_plan *plan, const polar_frame *frame, size_t segment);
size_t polar_next_list(const polar_plan *plan, size_t segment, size_t list);

/* Decodes a segment with one size of list, given the codeword of the frozen bits and the earlier
 * segments. The outcome is in search->guess. */
void polar_attempt(polar_search *search, const polar_frame *frame, size_t segment, size_t list,
                   const uint32_t *known);

/* The same for a codeword that successive cancellation has already found. */
void polar_adopt(polar_search *search, const polar_frame *frame, const uint32_t *codeword);

/* And for the paths of the frame at this place among those of `lists`. */
void polar_adopt_list(polar_search *search, const polar_frame *frame, const polar_walk *lists,
                      size_t place);

#endif
