#include "server/render/calls/call.h"

#include <sys/mman.h>

#define MAX_SCRATCH (2 * TGL_MAX_BLOB)
#define MAX_ZEROS (UINT64_C(1) << 40)
enum { KEPT_ZEROS = 64 << 20 };

struct tglr_scratch {
    struct tglr_scratch *next;
    size_t mapped_size; /* 0 if it came from malloc. */
    _Alignas(16) uint8_t bytes[];
};

void *tglr_call_fail(struct tglr_call *call, const char *fault) {
    tglr_worker_fail(call->worker, "the client's call of %s %s", call->opcode->name, fault);
    call->at = call->end;
    call->refused = call->needs_finish = true;
    return NULL;
}

void *tglr_call_refuse(struct tglr_call *call, GLenum error) {
    tglr_error_raise(call->driver, error);
    call->refused = call->needs_finish = true;
    return NULL;
}

bool tglr_outside_primitive(struct tglr_call *call) {
    /* The check raises the error that the call would have, so no other is needed. */
    if (TGL_UNLIKELY(call->driver->in_primitive) && tglr_driver_check_primitive(call->driver))
        call->refused = call->needs_finish = true;
    return !call->refused;
}

bool tglr_within_limit(struct tglr_call *call, int64_t value, int64_t limit) {
    if (value > limit)
        tglr_call_refuse(call, GL_OUT_OF_MEMORY);
    return value <= limit;
}

void *tglr_call_scratch(struct tglr_call *call, uint64_t size) {
    call->needs_finish = true;
    if (size < TGLR_ARENA_SIZE - call->arena_used) {
        uint8_t *bytes = call->arena + call->arena_used;
        call->arena_used += (size + 15) & ~(size_t)15;
        return memset(bytes, 0, size);
    }
    struct tglr_scratch *scratch = size <= MAX_SCRATCH ? calloc(1, sizeof *scratch + size) : NULL;
    if (!scratch)
        return tglr_call_refuse(call, GL_OUT_OF_MEMORY);
    scratch->next = call->scratch;
    call->scratch = scratch;
    return scratch->bytes;
}

/* Read-only anonymous pages all map to the kernel's one page of zeros, so they cost no memory. */
static void *map_zeros(uint64_t size) {
    void *zeros = size <= MAX_ZEROS ? mmap(NULL, size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0)
                                    : MAP_FAILED;
    return zeros == MAP_FAILED ? NULL : zeros;
}

const void *tglr_call_padded(struct tglr_call *call, const void *bytes, uint64_t size, uint64_t room) {
    uint8_t *copy = NULL;
    if (room - size <= KEPT_ZEROS) {
        copy = tglr_call_scratch(call, room);
    } else {
        /* Only the head, which holds the record and the bytes, is made writable. */
        struct tglr_scratch *scratch = map_zeros(sizeof *scratch + room);
        if (scratch && mprotect(scratch, sizeof *scratch + size, PROT_READ | PROT_WRITE)) {
            munmap(scratch, sizeof *scratch + room);
            scratch = NULL;
        }
        if (!scratch)
            return tglr_call_refuse(call, GL_INVALID_VALUE);
        *scratch = (struct tglr_scratch){call->scratch, sizeof *scratch + room};
        call->scratch = scratch;
        call->needs_finish = true;
        copy = scratch->bytes;
    }
    return copy && size ? memcpy(copy, bytes, size) : copy;
}

static void drop_zeros(struct tglr_call *call) {
    if (call->zeros)
        munmap(call->zeros, call->zeros_size);
    call->zeros = NULL;
    call->zeros_size = 0;
}

const void *tglr_call_zeros(struct tglr_call *call, uint64_t size) {
    if (call->zeros && size <= call->zeros_size)
        return call->zeros;
    const size_t mapped_size = TGL_MAX(size, KEPT_ZEROS);
    void *zeros = map_zeros(mapped_size);
    if (!zeros)
        return NULL;
    drop_zeros(call);
    call->zeros_size = mapped_size;
    call->needs_finish = true;
    return call->zeros = zeros;
}

void tglr_call_finish(struct tglr_call *call) {
    for (struct tglr_scratch *scratch; (scratch = call->scratch);) {
        call->scratch = scratch->next;
        if (scratch->mapped_size)
            munmap(scratch, scratch->mapped_size);
        else
            free(scratch);
    }
    if (call->zeros_size > KEPT_ZEROS)
        drop_zeros(call);
    call->arena_used = call->out_count = 0;
    call->refused = call->needs_finish = false;
    call->string_lengths = NULL;
    call->chosen_names = NULL;
}

void tglr_call_release(struct tglr_call *call) {
    drop_zeros(call);
    free(call->reply.bytes);
}
