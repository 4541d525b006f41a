/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/polar.h"
#include "keys/common_keys.h"
#include "nr/bch.h"

static const phyfec_key bch_keys[] = {
    {"cell", "Cell identity", PHYFEC_KEY_INTEGER, 0, NR_MAX_CELL, .example = "1", .required = true,
     .help = "Seeds the payload's scrambling, which the CRC does not check: with a wrong cell or "
             "lmax a frame passes, with the wrong payload."},
    {"lmax", "SS/PBCH blocks (Lmax)", PHYFEC_KEY_CHOICE, .choices = "4|8|64", .example = "8",
     .required = true,
     .help = "Candidate blocks in a half frame. With 64 the payload's last three bits are the top "
             "of the block index, and are not scrambled."},
    KEY_LIST("8"),
    KEY_MIN_RELIABILITY,
    {0}};

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    const nr_polar_sizes sizes = nr_bch_sizes();
    nr_polar_add_details(info, &sizes);
    info->payload_bits = NR_BCH_PAYLOAD_BITS;
    info->coded_bits = NR_BCH_SENT_BITS;
    info->figures = POLAR_FIGURES;
    return nr_bch_create(a, (unsigned)keys_size(keys, "cell"), (unsigned)keys_size(keys, "lmax"),
                         polar_read_receiver(keys));
}

static void encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded)
{
    (void)id;
    nr_bch_encode(state, payload, coded);
}

static size_t decode_batch(void *state, const code_frame *first, size_t count)
{
    return nr_bch_decode(state, first->soft, count, first->payload, first->result);
}

static void decode(void *state, const code_frame *frame) { decode_batch(state, frame, 1); }

const code_family nr_bch_family = {.about = {"nr-bch",
                                             "5G Broadcast Channel",
                                             "TS 38.212 7.1: 32 bits in 864, before the scrambling "
                                             "of TS 38.211. The payload is the 24-bit "
                                             "message, the frame number's four low bits, the half "
                                             "frame bit and three more that depend on "
                                             "lmax.",
                                             {bch_keys, frame_keys}},
                                   .create = create,
                                   .encode = encode,
                                   .decode = decode,
                                   .decode_batch = decode_batch};
