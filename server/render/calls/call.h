/* The call being decoded. Nothing in a batch is trusted: a call that does not add up ends the session. */
#pragma once

#include "common/gl/pixel_layout.h"
#include "common/gl/runs.h"
#include "common/gl/wire.h"
#include "common/util.h"
#include "server/render/device_state.h"

#include <string.h>

struct tgl_render_context;
struct tgl_session;

enum { TGL_ARENA_SIZE = 64 << 10 };

struct tgl_call {
    const uint8_t *at, *end;
    struct tgl_render_context *context;
    struct tgl_session *session;
    const struct tgl_opcode *opcode;
    bool refused;               /* The driver must not get this call. */
    bool needs_finish;          /* It has scratch memory, or has changed something for its own duration. */
    bool has_untouched_surface; /* See surfaces/flip.h. */
    unsigned traits;            /* Of the calls since the flags were last taken. */
    unsigned used_call_slots;   /* A bit for each, to be freed after the call. */
    unsigned changed_modes;     /* A bit for each pixel store mode that was changed for this call... */
    enum tgl_pixel_direction modes_direction;
    GLint saved_modes[TGL_PIXEL_MODES]; /* ...and the app's values. */
    struct tgl_mapping *changing;       /* The mapping that this call may end. */
    const GLint *string_lengths;
    const GLuint *chosen_names;
    struct tgl_byte_buffer reply;

    struct tgl_scratch *scratch;
    size_t arena_used;
    _Alignas(16) uint8_t arena[TGL_ARENA_SIZE];
    void *zeros;
    size_t zeros_size;
};

enum tgl_trait {
    TGL_PASSIVE = 1,        /* It leaves the default framebuffer alone, or says so itself. */
    TGL_WRITES_BUFFERS = 2, /* It may make the device write to a buffer. */
};

struct tgl_opcode {
    void (*decode)(struct tgl_call *call);
    const char *name;
    uint32_t fixed_size, blobs;
    unsigned traits;
};

extern const struct tgl_opcode tgl_opcodes[];
extern const uint32_t tgl_opcode_count;

void tgl_batch_run(struct tgl_session *session, const Tgl__Batch *batch, const uint8_t *bytes, size_t size);
void tgl_call_release(struct tgl_call *call);

/* Ends the session. Returns NULL. */
void *tgl_call_fail(struct tgl_call *call, const char *fault);
/* Skips the call with a GL error, and the session goes on. Returns NULL. */
void *tgl_call_refuse(struct tgl_call *call, GLenum error);
bool tgl_within_limit(struct tgl_call *call, int64_t value, int64_t limit);

/* Zeroed memory until the end of the call. If there is none, the call is refused. */
void *tgl_call_scratch(struct tgl_call *call, uint64_t size);
/* The same, but read-only: these bytes and then zeros, which cost no memory if they are many. */
const void *tgl_call_padded(struct tgl_call *call, const void *bytes, uint64_t size, uint64_t room);
/* Read-only, and valid until the next time. NULL if there are not so many; the call is not refused. */
const void *tgl_call_zeros(struct tgl_call *call, uint64_t size);

static inline const uint8_t *tgl_take_fixed(struct tgl_call *call, size_t size) {
    if (TGL_UNLIKELY(size > (size_t)(call->end - call->at)))
        return tgl_call_fail(call, "is cut short");
    call->at += size;
    return call->at - size;
}

#define TGL_TAKE(at, type, name)                                                                                       \
    type name;                                                                                                         \
    memcpy(&(name), at, sizeof(name));                                                                                 \
    (at) += sizeof(name)

#define TGL_TAKE_ARRAY(at, type, name, count)                                                                          \
    type name[count];                                                                                                  \
    memcpy(name, at, sizeof(name));                                                                                    \
    (at) += (sizeof(name) + 3) & ~(size_t)3
