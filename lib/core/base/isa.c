/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/error.h"

#include <phyfec/isa.h>
#include <stdlib.h>
#include <strings.h>

const char *phyfec_isa_name(phyfec_isa isa)
{
    static const char *const names[PHYFEC_ISA_COUNT] = {"generic", "avx2", "neon", "avx512"};
    return isa >= 0 && isa < PHYFEC_ISA_COUNT ? names[isa] : "auto";
}

/* The compiler's tests also ask whether the operating system saves the registers. */
static bool is_native(phyfec_isa isa)
{
#if defined(PHYFEC_HAVE_AVX512) && !defined(PHYFEC_EMULATE_AVX512)
    if (isa == PHYFEC_ISA_AVX512 && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
        __builtin_cpu_supports("avx512vbmi"))
        isa = PHYFEC_ISA_AVX2; /* whose kernels it uses too */
#endif
#if defined(PHYFEC_HAVE_AVX2)
    if (isa == PHYFEC_ISA_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("pclmul") &&
               __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
#elif defined(PHYFEC_HAVE_NEON)
    if (isa == PHYFEC_ISA_NEON)
        return true;
#endif
    return isa == PHYFEC_ISA_GENERIC;
}

bool phyfec_isa_available(phyfec_isa isa)
{
#ifdef PHYFEC_EMULATE_AVX512
    isa = isa == PHYFEC_ISA_AVX512 ? PHYFEC_ISA_AVX2 : isa;
#endif
    return is_native(isa);
}

phyfec_status phyfec_isa_resolve(phyfec_isa *isa, phyfec_error *error)
{
    if (*isa == PHYFEC_ISA_AUTO) {
        const char *forced = getenv("PHYFEC_ISA");
        for (phyfec_isa i = 0; i < PHYFEC_ISA_COUNT; i++)
            if (forced && *forced ? !strcasecmp(forced, phyfec_isa_name(i)) : is_native(i))
                *isa = i;
        if (forced && *isa == PHYFEC_ISA_AUTO)
            return error_set(error, PHYFEC_BAD_ARGUMENT,
                             "PHYFEC_ISA=%.40s is not one of generic, avx2, avx512, neon", forced);
    }
    if (!phyfec_isa_available(*isa))
        return error_set(error, PHYFEC_BAD_ARGUMENT, "PHYFEC_ISA=%s cannot run on this CPU",
                         phyfec_isa_name(*isa));
    return PHYFEC_SUCCESS;
}
