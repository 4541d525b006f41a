/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Descriptions of codes, rate matchers and HARQ. Whatever is accepted must work, and its standard
 * form must be accepted too. */
#include <phyfec/code.h>
#include <phyfec/harq.h>
#include <phyfec/rate_matcher.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MOST_BITS 4096 /* longer codes are only made, to keep the fuzzer quick */

static void require(bool condition)
{
    if (!condition)
        abort();
}

static void round_trip(phyfec_code *code)
{
    static uint8_t payload[MOST_BITS], coded[MOST_BITS], decoded[MOST_BITS];
    static int8_t soft[MOST_BITS];
    const phyfec_code_info *info = phyfec_code_describe(code);
    require(info->payload_bits && info->coded_bits);
    if (info->payload_bits > MOST_BITS || info->coded_bits > MOST_BITS)
        return;
    for (size_t i = 0; i < info->payload_bits; i++)
        payload[i] = i * i % 7 < 3;
    if (phyfec_code_encode(code, payload, 1, coded, NULL) != PHYFEC_SUCCESS) {
        require(strstr(info->description, "own-id") && strstr(info->description, "ids="));
        return; /* this payload's ID is outside the agreed set */
    }
    for (size_t i = 0; i < info->coded_bits; i++)
        soft[i] = coded[i] ? 50 : -50;
    phyfec_result result;
    phyfec_code_decode(code, phyfec_soft_int8(soft), 1, decoded, &result);
    require(result.verdict != PHYFEC_OK || !memcmp(decoded, payload, info->payload_bits));
}

static void try_description(const char *text)
{
    phyfec_error error;
    phyfec_rate_matcher_destroy(phyfec_rate_matcher_create(text, &error));
    phyfec_harq_receiver_destroy(phyfec_harq_receiver_create(text, 1, &error));
    phyfec_code *code = phyfec_code_create(text, &error);
    require(code ||
            (error.status != PHYFEC_SUCCESS && *error.message && !strchr(error.message, '\n')));
    if (!code)
        return;
    round_trip(code);
    const char *standard = phyfec_code_describe(code)->description;
    phyfec_code *again = phyfec_code_create(standard, &error);
    require(again && !strcmp(phyfec_code_describe(again)->description, standard));
    phyfec_code_destroy(again);
    phyfec_code_destroy(code);
}

/* The fuzzer must not open the machine's files: a name stays in its own empty working folder. */
static bool names_a_path(const char *text)
{
    for (const char *c = text; *c; c++)
        if (!strncasecmp(c, "file", 4) || !strncasecmp(c, "words", 5) ||
            !strncasecmp(c, "frozen", 6))
            return strchr(c, '/');
    return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = calloc(size + 1, 1);
    require(text);
    memcpy(text, data, size);
    if (!names_a_path(text))
        try_description(text);
    free(text);
    return 0;
}
