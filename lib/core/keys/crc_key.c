/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "keys/crc_key.h"

#include "base/sizes.h"
#include "keys/key_value.h"

#include <stdlib.h>
#include <string.h>

/* Generators that are usually printed without their top term. */
static const struct {
    uint32_t printed;
    unsigned length;
} truncated[] = {{0x1021, 16},   {0x8005, 16},     {0x864cfb, 24},  {0x800063, 24},
                 {0xb2b117, 24}, {0x04c11db7, 32}, {0x1edc6f41, 32}};

static crc_spec from_polynomial(arena *a, const char *text, unsigned long long generator)
{
    for (size_t i = 0; i < COUNT_OF(truncated); i++)
        if (generator == truncated[i].printed)
            arena_refuse(a, "crc=%.40s lacks its top term: for a CRC of %u bits write 0x%llx", text,
                         truncated[i].length, generator | 1ull << truncated[i].length);
    if (generator < 3 || generator >> 33 || generator % 2 == 0)
        arena_refuse(a,
                     "crc=%.40s is not a polynomial of degree 1 to 32 with its top term and its "
                     "last, such as 0x11021",
                     text);
    if (!arena_ok(a))
        return (crc_spec){0};
    const unsigned length = 63 - (unsigned)__builtin_clzll(generator);
    return (crc_spec){length, (uint32_t)(generator ^ 1ull << length), false};
}

crc_spec keys_crc(arena *a, const key_values *keys, size_t index)
{
    static const phyfec_key names = {
        .name = "crc", .type = PHYFEC_KEY_CHOICE, .choices = PHYFEC_CRC_NAMES};
    const char *text = keys_text_at(keys, "crc", keys_entry(keys, "crc", index));
    if (!strcmp(text, "fletcher16"))
        return (crc_spec){16, 0, true};
    char *end;
    const unsigned long long generator = strtoull(text, &end, 16);
    const bool hexadecimal = !strncmp(text, "0x", 2) && !*end;
    /* A generator is odd, so 0x10 is still the name 16. */
    const int named = hexadecimal && generator % 2 ? -1 : key_value_choice(&names, text);
    if (named >= 0)
        return crc_named((phyfec_crc)named);
    if (hexadecimal)
        return from_polynomial(a, text, generator);
    arena_refuse(a,
                 "crc=%.40s is not one of none, 6, 8, 11, 16, 24a, 24b, 24c, 32, fletcher16, nor a "
                 "polynomial such as 0x1053",
                 text);
    return (crc_spec){0};
}
