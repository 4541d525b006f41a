/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Shows that every instruction set that can run here gives the portable one's results. Its
 * arguments are files of descriptions, one a line. */
#include "harness.h"

#include "base/random.h"
#include "operations.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Half of the bytes are of the kinds that make extreme integers, infinities and NaN. */
static bool operations_alike(phyfec_isa isa)
{
    static const int8_t edges[] = {0, 0, 1, -1, -1, 127, -128, -128};
    uint64_t seed = 1;
    for (int round = 0; round < 10000; round++) {
        int8_t in[3 * MOST_LANES];
        for (size_t i = 0; i < sizeof in; i++)
            in[i] = round % 2 ? edges[random_below(&seed, 8)] : (int8_t)random_next(&seed);
        operation_result expected[MOST_OPERATIONS], got[MOST_OPERATIONS];
        operations_generic.apply_all(in, expected);
        const size_t count = WIDE_PICK(operations, isa)->apply_all(in, got);
        for (size_t i = 0; i < count; i++)
            if (memcmp(got[i].bytes, expected[i].bytes, sizeof got[i].bytes) != 0) {
                printf("FAILED on %s: %s\n", phyfec_isa_name(isa), got[i].name);
                return false;
            }
    }
    return true;
}

static bool set_alike(phyfec_isa isa, char **files)
{
    /* AVX2 has its own turn, and is far quicker than the portable set. */
    const phyfec_isa known = isa == PHYFEC_ISA_AVX512 ? PHYFEC_ISA_AVX2 : PHYFEC_ISA_GENERIC;
    int passed = operations_alike(isa) + signals_alike(isa), failed = 2 - passed;
    for (; *files; files++) {
        FILE *cases = fopen(*files, "r");
        if (!cases) {
            perror(*files);
            return false;
        }
        char line[1024];
        while (fgets(line, sizeof line, cases)) {
            line[strcspn(line, "#\n")] = '\0';
            if (*line)
                ++*(code_alike(line, known, isa) ? &passed : &failed);
        }
        fclose(cases);
    }
    printf("%s beside %s: %d passed, %d failed\n", phyfec_isa_name(isa), phyfec_isa_name(known),
           passed, failed);
    return !failed && passed > 2;
}

/* With no other set, the portable one's batches are still compared with its single frames. */
int main(int argc, char **argv)
{
    int sets = 0, failed = 0;
    for (phyfec_isa isa = PHYFEC_ISA_COUNT - 1; argc && isa >= 0; isa--)
        if (phyfec_isa_available(isa) && (isa != PHYFEC_ISA_GENERIC || !sets)) {
            sets++;
            failed += !set_alike(isa, argv + 1);
        }
    return failed || !sets;
}
