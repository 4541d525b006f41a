/* SPDX-License-Identifier: GPL-3.0-or-later */
/* What a decoder says about a frame besides its bits. */
#ifndef PHYFEC_RESULT_H
#define PHYFEC_RESULT_H

#include <phyfec/api.h>

PHYFEC_BEGIN_API

#define PHYFEC_MAX_SEGMENTS 16

typedef enum {
    PHYFEC_OK,              /* every check that the code has passed */
    PHYFEC_UNCHECKED,       /* the code has nothing to check with */
    PHYFEC_PARITY_FAILED,   /* the decoder found no codeword */
    PHYFEC_CRC_FAILED,      /* no candidate passed the CRC */
    PHYFEC_FALSE_DETECTION, /* a codeword whose guard bits are wrong */
    PHYFEC_AMBIGUOUS,       /* another codeword explains the signal almost as well */
    PHYFEC_NO_SIGNAL,       /* too little signal to fix a codeword */
    PHYFEC_VERDICT_COUNT
} phyfec_verdict;

/* "ok", "unchecked", "parity_failed", ... */
const char *phyfec_verdict_name(phyfec_verdict verdict);

static inline bool phyfec_verdict_accepted(phyfec_verdict verdict)
{
    return verdict == PHYFEC_OK || verdict == PHYFEC_UNCHECKED;
}

/* A code fills the verdict, the figures that it names in phyfec_code_info.figures, and, where it
 * has several segments, their verdicts. The rest is zero. Callers allocate it, so neither it nor
 * the verdicts and figures will ever grow: what is new comes as a finding. */
typedef struct {
    phyfec_verdict verdict;
    int32_t iterations; /* LDPC iterations run; the most of any block where there are several */
    int32_t rank;       /* place of the chosen word in a list decoder's list, from 0 */
    int32_t rnti;       /* the CRC mask found */
    int32_t ports;      /* the number of antenna ports found */
    int32_t block_id;   /* the number read from the guard bits */
    float reliability;  /* how well the chosen word fits the signal; 1 is perfect agreement */
    float margin;       /* LLR between the chosen word and its nearest known rival */
    uint8_t segment_verdict[PHYFEC_MAX_SEGMENTS]; /* phyfec_verdict values */
} phyfec_result;

/* The optional figures of a result, so that a caller can pass them on without knowing the code. */
typedef enum {
    PHYFEC_FIGURE_ITERATIONS,
    PHYFEC_FIGURE_RANK,
    PHYFEC_FIGURE_RNTI,
    PHYFEC_FIGURE_PORTS,
    PHYFEC_FIGURE_BLOCK_ID,
    PHYFEC_FIGURE_RELIABILITY,
    PHYFEC_FIGURE_MARGIN,
    PHYFEC_FIGURE_COUNT
} phyfec_figure;

/* The member's name in phyfec_result, which is also its name in Python, tags and metadata. */
const char *phyfec_figure_name(phyfec_figure figure);
bool phyfec_figure_is_integer(phyfec_figure figure);
double phyfec_result_figure(const phyfec_result *result, phyfec_figure figure);

/* What a decoder found out beyond its result: a further figure, or the cause behind a verdict. Each
 * is 0 where there is nothing to say. Later releases add to the end; see phyfec_code_collect. */
typedef enum {
    PHYFEC_FINDING_INVERTED, /* 1 if the signal has the opposite sign */
    PHYFEC_FINDING_SLIP /* how many bits late the frame was cut from its stream; < 0 if early */
} phyfec_finding;

/* "inverted", "slip", ...: the name in Python, tags and metadata. NULL past the library's last. */
const char *phyfec_finding_name(size_t finding);

static inline size_t phyfec_finding_count(void)
{
    size_t count = 0;
    while (phyfec_finding_name(count))
        count++;
    return count;
}

/* Told of each segment as soon as its verdict is settled, in rising order and never from two
 * threads at once. `frame` counts from the last reset; `payload` lives until the call returns. */
typedef struct {
    void (*settled)(void *user, uint64_t frame, size_t segment, phyfec_verdict verdict,
                    const uint8_t *payload, size_t bits);
    void *user;
} phyfec_segment_listener;

PHYFEC_END_API
#endif
