/* SPDX-License-Identifier: GPL-3.0-or-later */
/* HARQ on 5G's shared channel: only the failed groups of a transport block are sent again, and the
 * receiver combines what it hears. Both ends are made from one `nr-sch` description, or one of
 * `lte-sch`, which has a single group. Neither
 * allocates after creation unless another format is selected, and each serves one thread at a time.
 */
#ifndef PHYFEC_HARQ_H
#define PHYFEC_HARQ_H

#include <phyfec/nr_sch.h>
#include <phyfec/result.h>
#include <phyfec/soft.h>

PHYFEC_BEGIN_API

#define PHYFEC_HARQ_MAX_PROCESSES 32
#define PHYFEC_HARQ_MAX_VERSIONS 16

/* The control information that goes with a transmission. */
typedef struct {
    size_t process;
    /* The transport block's number, which rises with each new one. Unlike the standard's one-bit
     * indicator, it still tells new data from old after any loss or delay. */
    uint64_t block;
    size_t attempt; /* from 0; the receiver only echoes it */
    size_t g, qm, layers, rv;
    uint32_t groups; /* bit i is set if group i is sent */
    bool flush;      /* the soft values held for these groups are spoilt */
} phyfec_harq_grant;

typedef struct {
    size_t process;
    uint64_t block;
    size_t attempt;
    uint32_t groups_ok;
} phyfec_harq_feedback;

typedef struct {
    size_t tbs, groups, processes;
    unsigned figures;        /* as in phyfec_code_info */
    phyfec_harq_grant usual; /* the description's g, qm, layers, rv and groups */
} phyfec_harq_info;

/* The code rate in 1024ths, if phyfec_harq_transmitter_adapt chose it; else 0. */
size_t phyfec_harq_chosen_rate(const phyfec_harq_info *info);

/* Reads "0110", the first group first. */
phyfec_status phyfec_harq_parse_cbgti(const phyfec_harq_info *info, const char *cbgti,
                                      uint32_t *groups, phyfec_error *error);

typedef struct phyfec_harq_receiver phyfec_harq_receiver;

typedef struct {
    phyfec_result result; /* for the transport block, with all that has been heard of it */
    phyfec_harq_feedback feedback;
    bool deliver; /* accepted for the first time: hand the payload on */
    bool stale;   /* of a block that the process has left behind; nothing was done */
    bool lost;    /* this new block displaced `lost_block`, which was never delivered */
    uint64_t lost_block;
} phyfec_harq_reception;

/* The description need not have `g`. */
phyfec_harq_receiver *phyfec_harq_receiver_create(const char *description, size_t processes,
                                                  phyfec_error *error);
const phyfec_harq_info *phyfec_harq_receiver_describe(const phyfec_harq_receiver *receiver);

/* As phyfec_harq_transmitter_select, for the transmissions that follow. One of a block that has
 * begun is read as that block's first was, if its size is the same. */
phyfec_status phyfec_harq_receiver_select(phyfec_harq_receiver *receiver, const char *description,
                                          size_t tbs, phyfec_error *error);

/* Tells the next `select` the rate and qm of the transmitter's format; a rate of 0 is its own. */
phyfec_status phyfec_harq_receiver_adapt(phyfec_harq_receiver *receiver, size_t rate, size_t qm,
                                         phyfec_error *error);

/* What a link that carries no block numbers knows of a transmission. */
typedef enum {
    PHYFEC_HARQ_SAME_DATA,
    PHYFEC_HARQ_NEW_DATA,
    PHYFEC_HARQ_UNTIL_DELIVERED /* nothing: a process combines until it has delivered */
} phyfec_harq_novelty;

/* The number to give such a transmission's grant. */
uint64_t phyfec_harq_number_block(const phyfec_harq_receiver *receiver, size_t process,
                                  phyfec_harq_novelty novelty);

/* Takes grant->g soft values, on one scale with the block's other transmissions, and writes tbs
 * bits. A grant that is refused changes nothing. */
phyfec_status phyfec_harq_receive(phyfec_harq_receiver *receiver, const phyfec_harq_grant *grant,
                                  phyfec_soft soft, uint8_t *payload,
                                  phyfec_harq_reception *reception, phyfec_error *error);

/* Soft values that a process holds now: never more than the description's soft_buffer. */
size_t phyfec_harq_soft_values(const phyfec_harq_receiver *receiver, size_t process);

void phyfec_harq_receiver_destroy(phyfec_harq_receiver *receiver);

typedef struct phyfec_harq_transmitter phyfec_harq_transmitter;

typedef struct {
    size_t processes;
    size_t most_transmissions; /* of a block, 1 to 1000 */
    size_t version_count;      /* the sequence of redundancy versions, which repeats */
    size_t versions[PHYFEC_HARQ_MAX_VERSIONS];
    size_t timeout; /* ticks without feedback after which a transmission counts as failed */
    bool keep_g;    /* give all g bits to a retransmission, rather than its blocks' share */
} phyfec_harq_settings;

typedef struct {
    uint64_t block;
    size_t process, transmissions;
    bool acknowledged; /* if not, it was given up; it may yet have arrived if feedback was lost */
} phyfec_harq_outcome;

phyfec_harq_transmitter *phyfec_harq_transmitter_create(const char *description,
                                                        const phyfec_harq_settings *settings,
                                                        phyfec_error *error);
const phyfec_harq_info *
phyfec_harq_transmitter_describe(const phyfec_harq_transmitter *transmitter);

/* Blocks that are submitted from now on have this format, which `describe` then gives; those in
 * flight keep theirs. NULL is the description of creation. A `tbs` other than 0 replaces the
 * description's, and scales its g to keep the code rate. What `describe` gave before may go. */
phyfec_status phyfec_harq_transmitter_select(phyfec_harq_transmitter *transmitter,
                                             const char *description, size_t tbs,
                                             phyfec_error *error);

/* Takes a report of the receiver's Es/N0. From the next `select` on, the code rate and qm are
 * chosen from such reports, in place of the description's. */
void phyfec_harq_transmitter_adapt(phyfec_harq_transmitter *transmitter, double snr_db);

/* The format of the block that a process has, or had last. NULL if there is no such process. */
const phyfec_harq_info *phyfec_harq_process_describe(const phyfec_harq_transmitter *transmitter,
                                                     size_t process);

/* Processes that can take a transport block. One is free again once its outcome has been read. */
size_t phyfec_harq_free_processes(const phyfec_harq_transmitter *transmitter);

/* Copies tbs bits into a free process and gives the block's number, which counts from 0. */
phyfec_status phyfec_harq_submit(phyfec_harq_transmitter *transmitter, const uint8_t *payload,
                                 uint64_t *block, phyfec_error *error);

/* Encodes what is due for the oldest block into `coded`, which has room for its format's g.
 * False if nothing is due. */
bool phyfec_harq_transmit(phyfec_harq_transmitter *transmitter, phyfec_harq_grant *grant,
                          uint8_t *coded);

/* False if the feedback was ignored: late, repeated, or for an unknown process, block or group. */
bool phyfec_harq_take_feedback(phyfec_harq_transmitter *transmitter,
                               const phyfec_harq_feedback *feedback);

/* Moves the clock on by one tick. */
void phyfec_harq_tick(phyfec_harq_transmitter *transmitter);

/* Reports one block that has ended. False if there is none. */
bool phyfec_harq_next_outcome(phyfec_harq_transmitter *transmitter, phyfec_harq_outcome *outcome);

void phyfec_harq_transmitter_destroy(phyfec_harq_transmitter *transmitter);

PHYFEC_END_API
#endif
