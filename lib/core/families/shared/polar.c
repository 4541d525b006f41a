/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/shared/polar.h"

polar_receiver polar_read_receiver(const key_values *keys)
{
    return (polar_receiver){.list = keys_size(keys, "list"),
                            .min_reliability = (float)keys_real(keys, "min_reliability")};
}

const phyfec_key congruential_keys[] = {
    {"reverse", "Reverse", PHYFEC_KEY_INTEGER, 0, 1, .fallback = "0",
     .help = "1 sends the interleaved word backwards."},
    {"seed", "Interleaver seed", PHYFEC_KEY_INTEGER, 0, UINT32_MAX, .fallback = "4831",
     .help = "The first of n terms. Bits are sent in rising order of their terms."},
    {"multiplier", "Interleaver multiplier", PHYFEC_KEY_INTEGER, 0, UINT32_MAX, .fallback = "16807",
     .help = "The next term is (multiplier x term + increment) mod modulus."},
    {"increment", "Interleaver increment", PHYFEC_KEY_INTEGER, 0, UINT32_MAX, .fallback = "0",
     .help = "Added to each product."},
    {"modulus", "Interleaver modulus", PHYFEC_KEY_INTEGER, 1, 0x1p32, .fallback = "2147483647",
     .help = "Bits with equal terms keep their order."},
    {"buffer", "Circular buffer (bits)", PHYFEC_KEY_INTEGER, 1, POLAR_MAX_LENGTH,
     .help = "Only so many of the interleaved bits are sent, round and round. By default all n."},
    {0}};

congruential congruential_read(const key_values *keys)
{
    return (congruential){(uint32_t)keys_real(keys, "seed"),
                          (uint32_t)keys_real(keys, "multiplier"),
                          (uint32_t)keys_real(keys, "increment"),
                          (uint64_t)keys_real(keys, "modulus"),
                          keys_size(keys, "reverse"),
                          keys_size(keys, "buffer")};
}

void nr_polar_add_details(phyfec_code_info *info, const nr_polar_sizes *sizes)
{
    static const char *const names[] = {"repetition", "puncturing", "shortening"};
    info_add_detail(info, "information bits", "%zu", sizes->k);
    info_add_detail(info, "codeword bits", "%zu", sizes->n);
    info_add_detail(info, "rate matching", "%s",
                    sizes->e == sizes->n ? "interleaving only" : names[sizes->selection]);
}

void polar_family_encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded)
{
    (void)id;
    polar_block_encode(state, payload, coded);
}

void polar_family_decode(void *state, const code_frame *frame)
{
    polar_block_listen(state, frame->listener, frame->id);
    polar_block_decode(state, frame->soft, 1, frame->payload, frame->result);
    polar_block_listen(state, NULL, 0);
}

size_t polar_family_decode_batch(void *state, const code_frame *first, size_t count)
{
    return polar_block_decode(state, first->soft, count, first->payload, first->result);
}
