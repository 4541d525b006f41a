/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/error.h"

#include <phyfec/isa.h>
#include <stdlib.h>
#include <strings.h>

const char *phyfec_isa_name(phyfec_isa isa)
{
    static const char *const names[PHYFEC_ISA_COUNT] = {"generic", "avx2", "neon"};
    return isa >= 0 && isa < PHYFEC_ISA_COUNT ? names[isa] : "auto";
}

bool phyfec_isa_available(phyfec_isa isa)
{
#if defined(PHYFEC_HAVE_AVX2)
    if (isa == PHYFEC_ISA_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
               __builtin_cpu_supports("bmi2");
#elif defined(PHYFEC_HAVE_NEON)
    if (isa == PHYFEC_ISA_NEON)
        return true;
#endif
    return isa == PHYFEC_ISA_GENERIC;
}

phyfec_status phyfec_isa_resolve(phyfec_isa *isa, phyfec_error *error)
{
    if (*isa == PHYFEC_ISA_AUTO) {
        const char *forced = getenv("PHYFEC_ISA");
        for (phyfec_isa i = 0; i < PHYFEC_ISA_COUNT; i++)
            if (forced && *forced ? !strcasecmp(forced, phyfec_isa_name(i))
                                  : phyfec_isa_available(i))
                *isa = i;
        if (forced && *isa == PHYFEC_ISA_AUTO)
            return error_set(error, PHYFEC_BAD_ARGUMENT,
                             "PHYFEC_ISA=%.40s is not one of generic, avx2, neon", forced);
    }
    if (!phyfec_isa_available(*isa))
        return error_set(error, PHYFEC_BAD_ARGUMENT, "PHYFEC_ISA=%s cannot run on this CPU",
                         phyfec_isa_name(*isa));
    return PHYFEC_SUCCESS;
}
