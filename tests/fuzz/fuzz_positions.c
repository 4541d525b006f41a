/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Any bytes as a design file and as a list of frozen positions: taken, or refused with a reason. */
#include <phyfec/code.h>
#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const codes[] = {"wifi-ldpc:n=648,rate=1/2,guard=known,margin=on,words=",
                                        "polar:n=8,payload=4,crc=none,frozen="};
    FILE *file = tmpfile();
    if (!file || fwrite(data, 1, size, file) != size || fflush(file))
        abort();
    for (size_t i = 0; i < 2; i++) {
        char description[128];
        phyfec_error error = {0};
        snprintf(description, sizeof description, "%s/dev/fd/%d", codes[i], fileno(file));
        phyfec_code *code = phyfec_code_create(description, &error);
        if (!code && !*error.message)
            abort();
        phyfec_code_destroy(code);
    }
    fclose(file);
    return 0;
}
