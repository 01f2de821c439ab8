/* GL calls for a trial's worker, packed as docs/protocol.md describes. telegld has no libGL and needs only a few calls,
 * so each is written as its 32-bit words:
 *
 *     GL(glClear, GL_COLOR_BUFFER_BIT);
 *     GL_WITH(data, size, glBufferData, GL_ARRAY_BUFFER, WIDE(size), GL_STATIC_DRAW);
 *
 * The macros use the variable `trial`. */
#pragma once

#include "common/gl/gl.h"
#include "common/gl/wire.h"
#include "proto/gl_opcodes.h"
#include "server/check/trial.h"

#define WORDS(...) (const uint32_t[]){__VA_ARGS__}, sizeof((const uint32_t[]){__VA_ARGS__})
#define GL(function, ...) tgl_trial_call(trial, WORDS(TGL_OPCODE_##function, __VA_ARGS__), NULL, 0)
#define GL_WITH(bytes, size, function, ...)                                                                            \
    tgl_trial_call(trial, WORDS(TGL_OPCODE_##function, __VA_ARGS__), bytes, size)
/* Makes one object with a glGen function, and gives its name. */
#define GL_NEW(function) tgl_trial_new_object(trial, TGL_OPCODE_##function)

/* Arguments that are not 32-bit integers. */
#define WIDE(value) (uint32_t)(value), 0
#define FLOAT(value)                                                                                                   \
    (((union {                                                                                                         \
         float number;                                                                                                 \
         uint32_t word;                                                                                                \
     }){(float)(value)})                                                                                               \
         .word)
#define NULL_BLOB 0
#define OFFSET_BLOB(offset) (uint32_t) TGL_BLOB_OFFSET << TGL_BLOB_FORM_SHIFT, WIDE(offset)

/* `blob` may be NULL. */
void tgl_trial_call(struct tgl_trial *trial, const uint32_t *words, size_t size, const void *blob, size_t blob_size);
GLuint tgl_trial_new_object(struct tgl_trial *trial, uint32_t opcode);

/* A version is 10 * major + minor, and 0 stands for an API that will not do. The first that the device offers is used.
 */
struct tgl_trial_api {
    unsigned core, es, compatibility;
};
#define TGL_TRIAL_MODERN                                                                                               \
    { .core = 33, .es = 30 }

bool tgl_trial_offers(const struct tgl_trial *trial, struct tgl_trial_api api);
/* Sends later calls to a new context, on a new RGBA8 surface with depth and stencil, and returns the surface. */
uint32_t tgl_trial_open_context(struct tgl_trial *trial, struct tgl_trial_api api, uint32_t width, uint32_t height,
                                bool shown);
void tgl_trial_close_context(struct tgl_trial *trial, uint32_t surface);

/* Links the program, and makes it current. The sources lack their version. Without `second`, it is a compute shader. */
void tgl_trial_use_program(struct tgl_trial *trial, const char *first, const char *second);

/* Each of these waits until the calls so far have run. The first returns their error. For the others an error is a
 * failure. The second gives the one integer that the last call asked for, and the third RGBA pixels from the origin. */
GLenum tgl_trial_error(struct tgl_trial *trial);
GLint tgl_trial_integer(struct tgl_trial *trial);
void tgl_trial_read_pixels(struct tgl_trial *trial, uint32_t side, uint8_t *pixels);
