/* The call that is being decoded: where its bytes are, and the memory that it may use until it ends.
 *
 * Nothing in a batch is trusted. A call whose bytes do not add up ends the session. One that adds up but cannot be
 * run is refused: the app gets a GL error, and the driver never sees the call. Every pointer that the driver gets
 * leads to the batch, a slot or scratch memory that is at least as large as the driver will read or write. */
#pragma once

#include "common/gl/pixel_layout.h"
#include "common/gl/runs.h"
#include "common/gl/wire.h"
#include "common/util.h"
#include "server/render/device/errors.h"

#include <string.h>

enum { TGLR_ARENA_SIZE = 64 << 10, TGLR_MAX_OUTS = 8 };

/* What the batch loop needs to know of a function. annotations/worker/ gives them with @trait. */
enum tglr_trait {
    TGLR_PASSIVE = 1,        /* It leaves the default framebuffer alone, or says so itself. */
    TGLR_WRITES_BUFFERS = 2, /* It may make the device write to a buffer. */
    TGLR_NEUTRAL = 4,        /* It cannot change whether the driver accepts a glBegin. */
    TGLR_RUNS_ONCE = 8,      /* It has results, but running it again would not give the same. */
    TGLR_PLAIN_STATE = 16,   /* Its reply does not tell whether the device has finished any work. */
};

struct tglr_call {
    const uint8_t *at, *end; /* What is left of the batch. */
    const struct tglr_opcode *opcode;
    struct tglr_driver_context *driver;
    struct tglr_worker *worker;
    struct tgl_id_map *slots; /* The context's. */
    struct tglr_slot_pool *slot_pool;
    struct tglr_cache *cache;

    /* For the hooks of the floors above. This floor does not look into them. */
    struct tglr_context *context;
    struct tglr_session *session;
    bool has_untouched_surface; /* See gl/flip.h. */
    /* The traits of the calls since each flag was last cleared. TGLR_NEUTRAL is set by the calls that lack it. */
    unsigned seen;

    /* The rest is reset when the call ends, if needs_finish is set. Most calls touch none of it. */
    bool needs_finish;
    bool refused;             /* The driver must not get this call. */
    unsigned used_call_slots; /* A bit for each per-call slot that it has read. */
    const GLint *string_lengths;
    const GLuint *chosen_names;

    /* The pixel store modes that were changed for this call, as a mask, and the app's values. */
    unsigned changed_modes;
    enum tgl_pixel_direction modes_direction;
    GLint saved_modes[TGL_PIXEL_MODES];

    /* The arrays for its results; see results.h. */
    struct tglr_out {
        uint8_t *bytes;
        size_t size, element_size, written;
    } outs[TGLR_MAX_OUTS];
    unsigned out_count;
    struct tglr_probe second_run;

    /* Scratch memory comes from the arena, and from the heap when that is full. */
    struct tglr_scratch *scratch;
    size_t arena_used;
    _Alignas(16) uint8_t arena[TGLR_ARENA_SIZE];

    /* These outlive the call. */
    struct tgl_byte_buffer reply;
    unsigned reply_pixel_size; /* 0 unless the reply is an image. */
    void *zeros;
    size_t zeros_size;
};

/* The generator writes the table of these. */
struct tglr_opcode {
    void (*decode)(struct tglr_call *call);
    const char *name;
    uint32_t fixed_size, blobs;
    unsigned traits;
};

extern const struct tglr_opcode tglr_opcodes[];
extern const uint32_t tglr_opcode_count;

/* Frees what the call in hand has used. */
void tglr_call_finish(struct tglr_call *call);
void tglr_call_release(struct tglr_call *call);

/* Ends the session. Returns NULL. */
void *tglr_call_fail(struct tglr_call *call, const char *fault);
/* Skips the call with a GL error, and the session goes on. Returns NULL. */
void *tglr_call_refuse(struct tglr_call *call, GLenum error);
/* Refuses the call between glBegin and glEnd, as the driver would. For hooks that must know that the call will run. */
bool tglr_outside_primitive(struct tglr_call *call);
/* Refuses the call with GL_OUT_OF_MEMORY if the value is over the limit. */
bool tglr_within_limit(struct tglr_call *call, int64_t value, int64_t limit);

/* Zeroed memory until the end of the call. If there is none, the call is refused. */
void *tglr_call_scratch(struct tglr_call *call, uint64_t size);
/* The same, but read-only: these bytes and then zeros, which cost no memory if they are many. */
const void *tglr_call_padded(struct tglr_call *call, const void *bytes, uint64_t size, uint64_t room);
/* Read-only, and valid until the next time. NULL if there are not so many; the call is not refused. */
const void *tglr_call_zeros(struct tglr_call *call, uint64_t size);

/* The next bytes of the batch. If it has fewer, the session ends and this returns NULL. */
static inline const uint8_t *tglr_take_fixed(struct tglr_call *call, size_t size) {
    if (TGL_UNLIKELY(size > (size_t)(call->end - call->at)))
        return tglr_call_fail(call, "is cut short");
    call->at += size;
    return call->at - size;
}

/* Each declares a variable and fills it from the fixed part of a call, which need not be aligned for it. */
#define TGLR_TAKE(at, type, name)                                                                                      \
    type name;                                                                                                         \
    memcpy(&(name), at, sizeof(name));                                                                                 \
    (at) += sizeof(name)

#define TGLR_TAKE_ARRAY(at, type, name, count)                                                                         \
    type name[count];                                                                                                  \
    memcpy(name, at, sizeof(name));                                                                                    \
    (at) += (sizeof(name) + 3) & ~(size_t)3
