/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Corrects one wrong bit and prints the verdict and the payload. */
#include <phyfec/code.h>
#include <stdio.h>

int main(void)
{
    phyfec_error error;
    phyfec_code *code = phyfec_code_create("tbcc:payload=8,crc=8", &error);
    uint8_t payload[8] = {1, 0, 1, 1, 0, 0, 1, 0}, coded[48], decoded[8];
    if (!code || phyfec_code_encode(code, payload, 1, coded, &error) != PHYFEC_SUCCESS) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    float soft[48];
    for (int i = 0; i < 48; i++)
        soft[i] = coded[i] != (i == 5) ? 1.0f : -1.0f;
    phyfec_result result;
    phyfec_code_decode(code, phyfec_soft_float32(soft), 1, decoded, &result);
    printf("%s ", phyfec_verdict_name(result.verdict));
    for (int i = 0; i < 8; i++)
        printf("%d", decoded[i]);
    phyfec_code_destroy(code);
    return 0;
}
