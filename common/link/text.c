#include "common/link/text.h"

#include <stdarg.h>
#include <string.h>

#define ALPHANUMERIC "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"

bool tgl_fail(char error[TGL_REASON_SIZE], const char *format, ...) {
    char text[TGL_REASON_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    memcpy(error, text, strlen(text) + 1);
    return false;
}

void tgl_text_copy_printable(char *to, size_t capacity, const char *from) {
    size_t size = 0;
    for (; from[size] && size + 1 < capacity; size++)
        to[size] = from[size] >= ' ' && from[size] <= '~' ? from[size] : '?';
    to[size] = '\0';
}

void tgl_hex_encode(char *text, const void *bytes, size_t size) {
    *text = '\0';
    for (size_t i = 0; i < size; i++)
        snprintf(text + 2 * i, 3, "%02x", ((const uint8_t *)bytes)[i]);
}

bool tgl_hex_decode(void *bytes, size_t size, const char *text) {
    if (strlen(text) != 2 * size || strspn(text, "0123456789abcdefABCDEF") != 2 * size)
        return false;
    for (size_t i = 0; i < size; i++)
        ((uint8_t *)bytes)[i] = (uint8_t)strtoul((char[]){text[2 * i], text[2 * i + 1], '\0'}, NULL, 16);
    return true;
}

char *tgl_text_trim(char *text) {
    if (strncmp(text, "\xef\xbb\xbf", 3) == 0)
        text += 3;
    text += strspn(text, " \t\r\n");
    size_t size = strlen(text);
    while (size && strchr(" \t\r\n", text[size - 1]))
        size--;
    text[size] = '\0';
    return text;
}

bool tgl_name_is_valid(const char *name) {
    const size_t size = strlen(name);
    return size < TGL_NAME_SIZE && strspn(name, ALPHANUMERIC) > 0 && strspn(name, ALPHANUMERIC "-_") == size;
}

int tgl_text_find_word(const char *words, const char *word) {
    for (int index = 0;; index++) {
        const size_t size = strcspn(words, "|");
        if (size == strlen(word) && strncasecmp(words, word, size) == 0)
            return index;
        if (!words[size])
            return -1;
        words += size + 1;
    }
}
