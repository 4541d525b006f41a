/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Both directions work a symbol at a time, on a trellis that is a tail longer than one. */
#include "wifi/bcc.h"

#include "base/rate_map.h"
#include "conv/quantise.h"
#include "conv/viterbi.h"

#include <string.h>

enum { TAIL = WIFI_TAIL_BITS, STATES = 1 << TAIL, MOST_STEPS = 260 + TAIL };

struct wifi_bcc {
    wifi_rate rate;
    const conv_trellis *trellis;
    const rate_map *map;
    const soft_kernels *soft;
    const viterbi_kernels *viterbi;
    int8_t values[2 * MOST_STEPS + 32]; /* the punctured ones stay 0 */
    conv_step_costs costs[MOST_STEPS + 1];
};

static const rate_map *map_symbol(arena *a, wifi_rate rate)
{
    static const char *const patterns[] = {
        [2] = "11", [3] = "1110", [4] = "111001", [6] = "1110011001"};
    const char *pattern = patterns[rate.denominator];
    const size_t count = wifi_coded_per_symbol(rate), columns = rate.carriers == 48 ? 16 : 13;
    const size_t s = size_max(rate.bits_per_carrier / 2, 1);
    rate_map *map = rate_map_create(a, 2 * wifi_data_per_symbol(rate), count);
    for (size_t place = 0, k = 0; map && place < map->codeword_bits; place++)
        if (pattern[place % strlen(pattern)] == '1') {
            const size_t i = count / columns * (k % columns) + k / columns;
            map->source[s * (i / s) + (i + count - columns * i / count) % s] = (uint32_t)place;
            k++;
        }
    return map;
}

wifi_bcc *wifi_bcc_create(arena *a, wifi_rate rate)
{
    const conv_polynomials polynomials = {2, {0133, 0171}, .terminated = true};
    wifi_bcc *b = ARENA_NEW(a, wifi_bcc, 1);
    if (b)
        *b = (wifi_bcc){.rate = rate,
                        .trellis = conv_trellis_create(a, &polynomials, wifi_data_per_symbol(rate)),
                        .map = map_symbol(a, rate),
                        .soft = WIDE_PICK(soft_ops, arena_isa(a)),
                        .viterbi = KERNEL_PICK(viterbi_ops, arena_isa(a))};
    return arena_ok(a) ? b : NULL;
}

/* The encoder starts in the state that its last bits give, so the symbol before ends the input. */
void wifi_bcc_encode(wifi_bcc *b, size_t bits, uint8_t *field, uint8_t *coded)
{
    const size_t each = wifi_data_per_symbol(b->rate);
    uint8_t input[MOST_STEPS] = {0}, output[2 * MOST_STEPS + ARENA_SLACK];
    memset(field + bits, 0, TAIL);
    for (size_t i = 0; i < wifi_bcc_symbols(b->rate, bits); i++) {
        memcpy(input + each, input + each - TAIL, TAIL);
        memcpy(input, field + i * each, each);
        conv_encode(b->trellis, input, output);
        rate_map_select(b->map, output, coded + i * b->map->sent_bits);
    }
}

size_t wifi_bcc_decode(wifi_bcc *b, size_t bits, phyfec_soft soft, uint64_t *room, uint8_t *field)
{
    const size_t steps = bits + TAIL, each = wifi_data_per_symbol(b->rate);
    int8_t *received = (int8_t *)(room + steps);
    conv_quantise(b->soft, soft, wifi_bcc_symbols(b->rate, bits) * b->map->sent_bits, received);
    int16_t metrics[STATES];
    for (size_t s = 0; s < STATES; s++)
        metrics[s] = s ? CONV_BARRED : 0;
    size_t known = 0;
    for (size_t done = 0; done < steps; done += each, received += b->map->sent_bits) {
        const size_t count = size_min(each, steps - done);
        rate_map_place(b->map, received, b->values);
        memset(b->values + 2 * count, 0, 2 * (each - count));
        known += b->viterbi->prepare(b->trellis, b->values, b->costs).known;
        b->viterbi->decide(b->trellis, b->costs, count, metrics, room + done);
    }
    for (size_t t = steps, state = 0; t--;) {
        field[t] = state & 1;
        state = state >> 1 | (room[t] >> state & 1) << (TAIL - 1);
    }
    return known;
}
