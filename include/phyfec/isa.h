/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Instruction sets. All give the same bits and verdicts; they differ in speed alone. */
#ifndef PHYFEC_ISA_H
#define PHYFEC_ISA_H

#include <phyfec/error.h>

PHYFEC_BEGIN_API

typedef enum {
    PHYFEC_ISA_AUTO = -1, /* $PHYFEC_ISA if set, else the best that this CPU has */
    PHYFEC_ISA_GENERIC,
    PHYFEC_ISA_AVX2,
    PHYFEC_ISA_NEON,
    PHYFEC_ISA_AVX512, /* with VBMI: Intel from Ice Lake on, AMD from Zen 4 */
    PHYFEC_ISA_COUNT   /* a later library may report a set beyond this */
} phyfec_isa;

const char *phyfec_isa_name(phyfec_isa isa);

/* Whether this build and this CPU can run `isa`. */
bool phyfec_isa_available(phyfec_isa isa);

/* Turns PHYFEC_ISA_AUTO into a real set, and refuses one that cannot run here. */
phyfec_status phyfec_isa_resolve(phyfec_isa *isa, phyfec_error *error);

PHYFEC_END_API
#endif
