/* Small helpers for text that crosses a trust boundary, or tells of a failure. */
#pragma once

#include "common/link/link.h"
#include "common/util.h"

/* Fills in the error and returns false. The arguments may point into it. */
bool tgl_fail(char error[TGL_REASON_SIZE], const char *format, ...) TGL_PRINTF(2);

/* Copies what fits, with '?' for each byte that is not printable ASCII. */
void tgl_text_copy_printable(char *to, size_t capacity, const char *from);

/* Writes 2 * size digits and a NUL. */
void tgl_hex_encode(char *text, const void *bytes, size_t size);
/* False unless the text is exactly 2 * size digits. */
bool tgl_hex_decode(void *bytes, size_t size, const char *text);

/* Cuts white space and a byte-order mark off the ends, in place. */
char *tgl_text_trim(char *text);

/* The place of a word among words with bars between, or -1. Letter case makes no difference. */
int tgl_text_find_word(const char *words, const char *word);

/* Letters, digits, '-' and '_', starting with a letter or digit: safe in a path, a label and a host name. */
enum { TGL_NAME_SIZE = 64 };
bool tgl_name_is_valid(const char *name);
