/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "families/wifi_data.h"

#include "code/code.h"
#include "families/shared/wifi_words.h"
#include "keys/common_keys.h"
#include "wifi/bcc.h"

#include <string.h>

#define LEGACY_MAX_LENGTH 4095

typedef struct {
    wifi_format format;
    const wifi_field *field;
    unsigned seed;
    wifi_bcc *bcc; /* one of these two */
    wifi_words *words;
    size_t count;    /* of the bits that are scrambled */
    size_t segments; /* 0 if there is only one */
    uint8_t *bits;
    uint64_t *room;
} packet;

static const phyfec_key packet_keys[] = {
    {"length", "Length (bytes)", PHYFEC_KEY_INTEGER, 1, 65535, .example = "100", .required = true,
     .help = "Of the PSDU, with its frame check sequence; at most 4095 in 802.11a/g. Each byte's "
             "lowest bit comes first."},
    {"mbps", "802.11a/g rate (Mbit/s)", PHYFEC_KEY_CHOICE, .choices = "6|9|12|18|24|36|48|54",
     .help = "Give this or mcs."},
    {"mcs", "802.11n MCS", PHYFEC_KEY_CHOICE, .choices = "0|1|2|3|4|5|6|7",
     .help = "At 20 MHz with one stream. With neither this nor mbps, it is 0."},
    {"coding", "Coding", PHYFEC_KEY_CHOICE, .choices = "bcc|ldpc", .fallback = "bcc",
     .help = "The convolutional code, or 802.11n's LDPC, whose words each get a segment verdict."},
    {"seed", "Scrambler seed", PHYFEC_KEY_INTEGER, 1, 127, .fallback = "93",
     .help = "The receiver reads it from the packet."},
    {"fcs", "Frame check sequence", PHYFEC_KEY_CHOICE, .choices = "0|1", .fallback = "1",
     .help = "With 1 the encoder adds the last four bytes, and the verdict rests on them."},
    {"guard", "Guard (LDPC)", PHYFEC_KEY_CHOICE, .choices = "none|shorten", .fallback = "none",
     .help = "shorten puts each word's shortened bits on its guard positions. Not in the standard: "
             "set it at both ends."},
    KEY_ITERATIONS("50"),
    KEY_MARGIN,
    {0}};

static bool check_keys(arena *a, const key_values *keys)
{
    const bool legacy = keys_given(keys, "mbps"), ldpc = keys_is(keys, "coding", "ldpc");
    const size_t length = keys_size(keys, "length");
    if (legacy && keys_given(keys, "mcs"))
        return arena_refuse(a, "give mbps for 802.11a/g or mcs for 802.11n, not both");
    if (legacy && ldpc)
        return arena_refuse(a, "802.11a/g has no LDPC: give mcs in place of mbps");
    if (legacy && length > LEGACY_MAX_LENGTH)
        return arena_refuse(a, "length=%zu is more than 802.11a/g's %d; give mcs in place of mbps",
                            length, LEGACY_MAX_LENGTH);
    if (keys_size(keys, "fcs") && length <= WIFI_FCS_BITS / 8)
        return arena_refuse(a, "length=%zu leaves nothing beside the 4 bytes of fcs=1", length);
    return ldpc || (keys_is(keys, "guard", "none") && keys_is(keys, "margin", "off")) ||
           arena_refuse(a, "guard and margin need coding=ldpc");
}

static void *create(arena *a, const key_values *keys, phyfec_code_info *info)
{
    const bool ht = !keys_given(keys, "mbps");
    const wifi_format format = {keys_size(keys, "length"), ht, keys_is(keys, "coding", "ldpc"),
                                ht ? (unsigned)keys_size(keys, "mcs")
                                   : (unsigned)keys_choice(keys, "mbps")};
    const wifi_rate rate = wifi_rate_of(format);
    packet *p = check_keys(a, keys) ? ARENA_NEW(a, packet, 1) : NULL;
    if (!p || !(p->field = wifi_field_create(a, keys_size(keys, "length"), keys_size(keys, "fcs"))))
        return NULL;
    p->format = format;
    p->seed = (unsigned)keys_size(keys, "seed");
    p->count = p->field->bits;
    info->payload_bits = p->field->payload_bits;
    if (format.ldpc) {
        p->words = wifi_words_create(a, keys, rate, p->field, info);
    } else {
        p->bcc = wifi_bcc_create(a, rate);
        p->room = ARENA_NEW(a, uint64_t, wifi_bcc_room(p->field->bits));
        p->count = wifi_bcc_symbols(rate, p->field->bits) * wifi_data_per_symbol(rate);
        info->coded_bits = wifi_bcc_symbols(rate, p->field->bits) * wifi_coded_per_symbol(rate);
    }
    p->segments = info->segments > 1 ? info->segments : 0;
    p->bits = ARENA_NEW(a, uint8_t, p->count);
    info_add_detail(info, "symbols", "%zu", info->coded_bits / wifi_coded_per_symbol(rate));
    info_add_detail(info, "bits_per_carrier", "%u", rate.bits_per_carrier);
    info_add_detail(info, "code_rate", "%u/%u", rate.numerator, rate.denominator);
    return arena_ok(a) ? p : NULL;
}

static void encode(void *state, const uint8_t *payload, uint64_t id, uint8_t *coded)
{
    const packet *p = state;
    (void)id;
    wifi_field_build(p->field, payload, p->seed, p->count, p->bits);
    if (p->bcc)
        wifi_bcc_encode(p->bcc, p->field->bits, p->bits, coded);
    else
        wifi_words_encode(p->words, p->bits, coded);
}

static bool read_field(const packet *p, int place, uint8_t *payload)
{
    return wifi_field_read(p->field, place < 0 ? wifi_seed_place(p->field, p->seed) : (size_t)place,
                           p->bits, payload);
}

static void decode_bcc(const packet *p, const code_frame *frame)
{
    const size_t known = wifi_bcc_decode(p->bcc, p->field->bits, frame->soft, p->room, p->bits);
    const int place = wifi_field_place(p->field, p->bits);
    const bool intact = read_field(p, place, frame->payload);
    frame->result->verdict = known < p->field->bits ? PHYFEC_NO_SIGNAL
                             : p->field->crc        ? (intact ? PHYFEC_OK : PHYFEC_CRC_FAILED)
                             : place < 0            ? PHYFEC_FALSE_DETECTION
                                                    : PHYFEC_UNCHECKED;
}

/* The FCS overrules parity either way, but not the margin test. It cannot say which word is wrong.
 */
static void decode_ldpc(const packet *p, const code_frame *frame)
{
    phyfec_result *result = frame->result;
    const int place = wifi_words_decode(p->words, frame->soft, p->bits, result);
    const bool intact = read_field(p, place, frame->payload);
    const bool overruled =
        intact ? result->verdict == PHYFEC_PARITY_FAILED : result->verdict == PHYFEC_OK;
    if (p->field->crc && overruled) {
        result->verdict = intact ? PHYFEC_OK : PHYFEC_CRC_FAILED;
        memset(result->segment_verdict, result->verdict, p->segments);
    }
    if (!p->segments)
        result->segment_verdict[0] = 0;
}

static void decode(void *state, const code_frame *frame)
{
    const packet *p = state;
    (p->bcc ? decode_bcc : decode_ldpc)(p, frame);
}

static bool settles_scale(const void *state) { return ((const packet *)state)->words; }

const code_family wifi_data_family = {
    .about = {"wifi-data",
              "Wi-Fi Packet",
              "The data field of an 802.11a/g or 802.11n packet, from its bytes to the bits of its "
              "OFDM symbols.",
              {packet_keys, frame_keys}},
    .create = create,
    .encode = encode,
    .decode = decode,
    .settles_scale = settles_scale};

const wifi_format *wifi_data_format(phyfec_code *code)
{
    const packet *p = code_state(code, &wifi_data_family);
    return p ? &p->format : NULL;
}
