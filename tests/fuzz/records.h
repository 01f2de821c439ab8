/* Cuts a fuzzer's input into records, each behind a byte that gives its size. */
#pragma once

#include <string.h>

#include "tests/fuzz/fuzzer.h"

struct tgl_fuzz_input {
    const uint8_t *at;
    size_t left;
};

/* A copy of exactly its size, so that reading past it is seen. The caller frees it. */
static inline uint8_t *tgl_fuzz_record(struct tgl_fuzz_input *input, size_t *size) {
    const size_t head = input->left > 0;
    *size = head ? TGL_MIN(*input->at, input->left - 1) : 0;
    uint8_t *record = tgl_checked(malloc(TGL_MAX(*size, 1)));
    if (*size)
        memcpy(record, input->at + 1, *size);
    input->at += head + *size;
    input->left -= head + *size;
    return record;
}
