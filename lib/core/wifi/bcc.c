/* SPDX-License-Identifier: GPL-3.0-or-later */
/* A packet may have half a million steps, so it is decoded in pieces that stay in the cache. */
#include "wifi/bcc.h"

#include "base/bits.h"
#include "base/rate_map.h"
#include "base/sizes.h"
#include "conv/quantise.h"
#include "conv/viterbi.h"

#include <string.h>

/* In steps. Paths have merged within the overlap, at rate 5/6 too. */
enum { TAIL = 6, PIECE = 3072, OVERLAP = 192, MOST_STEPS = PIECE + 2 * OVERLAP };

struct wifi_bcc {
    const conv_trellis *trellis;
    const rate_map *map; /* of one symbol */
    const soft_kernels *soft;
    const viterbi_kernels *viterbi;
    const bits_kernels *bits;
    size_t steps, symbols;
    int8_t *received, *values; /* the second also serves the encoder */
    conv_step_costs *costs;
    conv_pass pass;
    uint64_t word[MOST_STEPS / 64 + 1];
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

wifi_bcc *wifi_bcc_create(arena *a, wifi_rate rate, size_t bits)
{
    const size_t per_symbol = wifi_data_per_symbol(rate),
                 symbols = ceil_div(bits + TAIL, per_symbol);
    const conv_polynomials polynomials = {2, {0133, 0171}, .terminated = true};
    wifi_bcc *b = ARENA_NEW(a, wifi_bcc, 1);
    if (!b)
        return NULL;
    *b = (wifi_bcc){
        .trellis = conv_trellis_create(a, &polynomials, symbols * per_symbol),
        .map = map_symbol(a, rate),
        .soft = KERNEL_PICK(soft_ops, arena_isa(a)),
        .viterbi = KERNEL_PICK(viterbi_ops, arena_isa(a)),
        .bits = KERNEL_PICK(bits_ops, arena_isa(a)),
        .steps = bits + TAIL,
        .symbols = symbols,
        .received = ARENA_NEW(a, int8_t, symbols * wifi_coded_per_symbol(rate)),
        .values = ARENA_NEW(a, int8_t, 2 * (symbols * per_symbol + TAIL)),
        .costs = ARENA_NEW(a, conv_step_costs, symbols * per_symbol + TAIL + 1),
        .pass = {.deltas = ARENA_NEW(a, int16_t, size_min(MOST_STEPS, bits + TAIL) << TAIL),
                 .ends = ARENA_NEW(a, int16_t, 1 << TAIL)}};
    return arena_ok(a) ? b : NULL;
}

size_t wifi_bcc_symbols(const wifi_bcc *b) { return b->symbols; }

/* The trellis has a tail of its own after the padding, which starts the encoder in state 0. */
void wifi_bcc_encode(wifi_bcc *b, uint8_t *bits, uint8_t *coded)
{
    memset(bits + b->steps - TAIL, 0, TAIL);
    memset(bits + b->trellis->steps - TAIL, 0, TAIL);
    conv_encode(b->trellis, bits, (uint8_t *)b->values);
    for (size_t i = 0; i < b->symbols; i++)
        rate_map_select(b->map, (const uint8_t *)b->values + i * b->map->codeword_bits,
                        coded + i * b->map->sent_bits);
}

static void decode_piece(wifi_bcc *b, size_t first, size_t end, uint8_t *bits)
{
    const size_t from = first ? first - OVERLAP : 0, to = size_min(end + OVERLAP, b->steps);
    b->pass.costs = b->costs + from;
    b->pass.start = first ? CONV_ANY_STATE : 0;
    b->viterbi->run(b->trellis, to - from, &b->pass, 1);
    const unsigned state = to == b->steps ? 0 : b->viterbi->least(b->pass.ends, 1 << TAIL).state;
    conv_trace trace = {.deltas = b->pass.deltas, .word = b->word, .state = state};
    b->viterbi->trace(b->trellis, to - from, &trace, 1);
    b->bits->unpack(b->word + (first - from) / 64, end - first, bits + first);
}

size_t wifi_bcc_decode(wifi_bcc *b, phyfec_soft soft, uint8_t *bits)
{
    conv_quantise(b->soft, soft, b->symbols * b->map->sent_bits, b->received);
    memset(b->values, 0, 2 * b->trellis->steps);
    for (size_t i = 0; i < b->symbols; i++)
        rate_map_place(b->map, b->received + i * b->map->sent_bits,
                       b->values + i * b->map->codeword_bits);
    memset(b->values + 2 * b->steps, 0, 2 * (b->trellis->steps - b->steps));
    const conv_signal signal = b->viterbi->prepare(b->trellis, b->values, b->costs);
    for (size_t first = 0; first < b->steps; first += PIECE)
        decode_piece(b, first, size_min(first + PIECE, b->steps), bits);
    return signal.known;
}
