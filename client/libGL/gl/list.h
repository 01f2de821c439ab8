/* Display lists. The driver holds the real ones. The client keeps, for each, the calls in it that its own records
 * follow, and mirrors them again whenever the list is called.
 *
 * Invariant: calling a list changes the client's records just as making its calls one by one would. Where drivers
 * differ on whether a call is compiled or runs at once, it is mirrored as uncertain at both times. */
#pragma once

#include "client/libGL/state/calls.h"

/* Mirrors one call, from a copy of its arguments. */
typedef void tgl_replay(struct tgl_context *ctx, const void *arguments);

struct tgl_list_compiler {
    GLuint name;
    struct tgl_byte_buffer steps;
    /* Kept for the steps that repeat once for each vertex. See tgl_list_record_once(). */
    unsigned recorded_marks;
    /* The primitive that the app has begun, in a list or not. */
    GLenum primitive;
    bool primitive_is_open;
    bool has_begun_twice;  /* The last glBegin may have come inside a primitive. */
    size_t begin_step_end; /* Where the steps ended after its glBegin, and how large that step is. */
    size_t begin_step_size;
};

struct tgl_shared_lists *tgl_shared_lists_new(void);
void tgl_shared_lists_free(struct tgl_shared_lists *lists);
void tgl_list_compiler_free(struct tgl_list_compiler *compiler);

enum tgl_listing {
    TGL_COMPILED,       /* Every driver puts the call into lists. */
    TGL_MAYBE_COMPILED, /* Some run it at once, or compile and run only a part of it. */
    TGL_INCOMPLETE,     /* The copy lacks some of its arguments, so its outcome is never certain. */
};

/* Copies an array argument, or returns false if it is missing or does not fit. */
bool tgl_list_copy_argument(void *copy, size_t room, const void *array, uint64_t size);

/* For a call that is not plain (state/calls.h): records it, mirrors it now, or both. */
void tgl_list_mirror(struct tgl_context *ctx, enum tgl_function function, enum tgl_listing listing, tgl_replay *replay,
                     const void *arguments, size_t size);

/* For the calls that are allowed between glBegin and glEnd. While compiling, adds a step. */
void tgl_list_record(struct tgl_context *ctx, tgl_replay *replay, const void *arguments, size_t size);
/* The same for a step without arguments that need not be repeated until another kind of step comes. `mark` is one bit.
 */
void tgl_list_record_once(struct tgl_context *ctx, tgl_replay *replay, unsigned mark);

GLuint tgl_lists_generate(struct tgl_context *ctx, GLsizei range);
tgl_check tgl_list_check_begin(struct tgl_context *ctx, GLuint list, GLenum mode);
void tgl_list_begin(struct tgl_context *ctx, GLuint list, GLenum mode);
void tgl_list_end(struct tgl_context *ctx);
void tgl_lists_delete(struct tgl_context *ctx, GLuint first, GLsizei range);
bool tgl_list_is(struct tgl_context *ctx, GLuint list, GLboolean *result);

/* Needs the lock. It changes with any list of the group, since lists call each other. */
tgl_key tgl_lists_key(struct tgl_context *ctx);

void tgl_list_call(struct tgl_context *ctx, GLuint list);
void tgl_lists_call(struct tgl_context *ctx, GLsizei count, GLenum type, const void *lists);
