#include "tests/differential/interpreter/calls.h"

#include <ffi.h>
#include <stdio.h>
#include <string.h>

#include "common/util.h"
#include "tests/differential/interpreter/drawable.h"
#include "tests/differential/interpreter/memory.h"
#include "tests/support/checks.h"
#include "tests/support/context.h"

enum { MAX_ARGUMENTS = 16, MAX_ELEMENTS = 16, UNWRITTEN = 0xcd };

struct argument {
    const char *word;
    union {
        uint32_t narrow;
        uint64_t wide;
        float single;
        double real;
        void *pointer;
    } value;
    unsigned char *bytes; /* Owned, and of exactly `size`, so that a sanitizer sees any access beyond them. */
    size_t size;
    const char *strings[MAX_ELEMENTS];
    struct tgl_variable *variables[MAX_ELEMENTS];
};

struct call {
    struct argument arguments[MAX_ARGUMENTS];
    unsigned count;
    ffi_arg result;
};

static void allocate(struct argument *argument, size_t size, int fill) {
    argument->value.pointer = argument->bytes = malloc(size ? size : 1);
    CHECK(argument->bytes);
    memset(argument->bytes, fill, argument->size = size);
}

static void parse_hex(struct argument *argument, const char *text) {
    allocate(argument, strlen(text) / 2, 0);
    for (size_t i = 0; i < argument->size; i++)
        argument->bytes[i] = (unsigned char)strtoul((char[]){text[2 * i], text[2 * i + 1], 0}, NULL, 16);
}

static void parse_strings(struct argument *argument, const char *text) {
    parse_hex(argument, text);
    for (size_t at = 0, count = 0; at < argument->size; at += strlen(argument->strings[count++]) + 1) {
        CHECK(count < MAX_ELEMENTS);
        argument->strings[count] = (const char *)argument->bytes + at;
    }
    argument->value.pointer = argument->strings;
}

static void parse_names(struct argument *argument, char *text) {
    size_t count = 0;
    for (char *number; (number = strsep(&text, ","));) {
        CHECK(count < MAX_ELEMENTS);
        argument->variables[count++] = tgl_variable_at(strtoul(number, NULL, 10));
    }
    allocate(argument, count * sizeof(GLuint), 0);
    for (size_t i = 0; i < count; i++)
        ((GLuint *)argument->bytes)[i] = (GLuint)argument->variables[i]->value;
}

static ffi_type *parse_argument(struct argument *argument, char *word) {
    char *text = word + 1;
    const long long number = strtoll(text, NULL, 10);
    *argument = (struct argument){.word = word};
    switch (word[0]) {
    case 'i': argument->value.narrow = (uint32_t)number; return &ffi_type_sint32;
    case 'l': argument->value.wide = (uint64_t)number; return &ffi_type_uint64;
    case 'f': argument->value.single = strtof(text, NULL); return &ffi_type_float;
    case 'd': argument->value.real = strtod(text, NULL); return &ffi_type_double;
    case 'v': argument->value.narrow = (uint32_t)tgl_variable_at(number)->value; return &ffi_type_uint32;
    case 'V': argument->value.wide = tgl_variable_at(number)->value; return &ffi_type_uint64;
    case 'x': parse_hex(argument, text); break;
    case 's': parse_strings(argument, text); break;
    case 'a':
    case 'g': parse_names(argument, text); break;
    case 'p': argument->value.pointer = tgl_pool + number; break;
    case 'o': allocate(argument, (size_t)number, UNWRITTEN); break;
    default: CHECK(!"an argument has a known kind");
    }
    return &ffi_type_pointer;
}

static ffi_type *result_type(char kind) {
    switch (kind) {
    case '-': return &ffi_type_void;
    case 'b': return &ffi_type_uint8;
    case 'i':
    case 'v': return &ffi_type_uint32;
    default: return &ffi_type_pointer;
    }
}

static void invoke(struct call *call, char **words) {
    ffi_type *types[MAX_ARGUMENTS];
    void *values[MAX_ARGUMENTS];
    call->result = 0;
    for (call->count = 0; words[2 + call->count]; call->count++) {
        CHECK(call->count < MAX_ARGUMENTS);
        types[call->count] = parse_argument(&call->arguments[call->count], words[2 + call->count]);
        values[call->count] = &call->arguments[call->count].value;
    }
    if (!strcmp(words[0], "glDeleteBuffers") && call->count == 2)
        tgl_buffers_note_deletion((GLsizei)call->arguments[0].value.narrow, call->arguments[1].value.pointer);
    void (*const function)(void) = eglGetProcAddress(words[0]);
    ffi_cif interface;
    CHECK(function);
    CHECK(ffi_prep_cif(&interface, FFI_DEFAULT_ABI, call->count, result_type(words[1][0]), types) == FFI_OK);
    ffi_call(&interface, function, &call->result, values);
}

static size_t written_size(const struct argument *argument) {
    size_t size = argument->size;
    while (size && argument->bytes[size - 1] == UNWRITTEN)
        size--;
    return size;
}

static void keep_result(const char *word, ffi_arg result) {
    char *rest;
    struct tgl_variable *variable = tgl_variable_at(strtoul(word + 1, &rest, 10));
    if (word[0] != 'm') {
        variable->value = result;
    } else if (result) {
        memcpy(&variable->mapping, &result, sizeof variable->mapping);
        variable->mapped_size = strtoul(rest + 1, &rest, 10);
        variable->access = (unsigned)strtoul(rest + 1, NULL, 10);
    }
}

void tgl_call_print(char **words) {
    struct call call;
    invoke(&call, words);
    const char kind = words[1][0];
    if (strchr("vVm", kind))
        keep_result(words[1], call.result);
    if (kind != '-')
        printf(" %u", strchr("Vm", kind) ? call.result != 0 : (unsigned)call.result);
    for (struct argument *argument = call.arguments; argument < call.arguments + call.count; argument++) {
        if (argument->word[0] == 'o')
            tgl_bytes_print(argument->bytes, written_size(argument));
        for (size_t i = 0; argument->word[0] == 'g' && i < argument->size / sizeof(GLuint); i++) {
            argument->variables[i]->value = ((GLuint *)argument->bytes)[i];
            printf(" %u", ((GLuint *)argument->bytes)[i]);
        }
        free(argument->bytes);
    }
}

bool tgl_call_evaluate(char **words, uint64_t *value) {
    struct call call;
    invoke(&call, words);
    bool is_known = words[1][0] != '-';
    *value = call.result;
    for (struct argument *argument = call.arguments; argument < call.arguments + call.count; argument++) {
        if (argument->word[0] == 'o' && written_size(argument)) {
            CHECK(argument->size <= sizeof *value);
            memcpy(value, argument->bytes, argument->size);
            is_known = true;
        }
        free(argument->bytes);
    }
    return is_known;
}
