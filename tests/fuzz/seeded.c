/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Drives a libFuzzer target without libFuzzer, on seeded changes to the files named. A file that
 * ends in .txt gives an input a line. */
#include "base/random.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST = 4096, INPUTS = 1500 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static uint8_t seeds[256][LONGEST];
static size_t sizes[256], count = 1; /* the first is all zeros */

static void add_seeds(const char *path)
{
    FILE *file = fopen(path, "rb");
    const int lines = strstr(path, ".txt") != NULL;
    if (!file)
        abort();
    for (int c; count < 255 && (c = getc(file)) != EOF;)
        if (lines && c == '\n')
            count++;
        else if (sizes[count] < LONGEST)
            seeds[count][sizes[count]++] = (uint8_t)c;
    count += sizes[count] > 0;
    fclose(file);
}

int main(int argc, char **argv)
{
    static const char marks[] = "0123456789,;.-+ \t\n\"[]#=e";
    uint64_t state = 1;
    sizes[0] = 300;
    for (int i = 1; i < argc; i++)
        add_seeds(argv[i]);
    for (int run = 0; run < INPUTS; run++) {
        const size_t which = random_below(&state, (uint32_t)count);
        const size_t size =
            run % 4 ? sizes[which] : random_below(&state, (uint32_t)sizes[which] + 1);
        uint8_t *input = malloc(size + 1);
        if (!input)
            abort();
        memcpy(input, seeds[which], size);
        for (size_t changes = which ? 1 + (size_t)run % 3 : size; size && changes--;)
            input[random_below(&state, (uint32_t)size)] =
                run % 2 ? (uint8_t)random_next(&state)
                        : (uint8_t)marks[random_below(&state, sizeof marks - 1)];
        LLVMFuzzerTestOneInput(input, size);
        free(input);
    }
    return 0;
}
