#include "server/render/calls/call.h"

#include "server/render/calls/inputs.h"
#include "server/render/calls/results.h"
#include "server/render/session.h"
#include "server/render/surfaces/flip.h"

#include <sys/mman.h>

#define MAX_SCRATCH (2 * TGL_MAX_BLOB)
#define MAX_ZEROS (UINT64_C(1) << 40)
enum { KEPT_ZEROS = 64 << 20 };

struct tgl_scratch {
    struct tgl_scratch *next;
    size_t mapped_size; /* 0 if it came from malloc. */
    _Alignas(16) uint8_t bytes[];
};

void *tgl_call_fail(struct tgl_call *call, const char *fault) {
    tgl_session_end(call->session, "the client's call of %s %s", call->opcode->name, fault);
    call->at = call->end;
    call->needs_finish = true;
    return NULL;
}

void *tgl_call_refuse(struct tgl_call *call, GLenum error) {
    tgl_error_raise_in_turn(call, error);
    call->refused = call->needs_finish = true;
    return NULL;
}

bool tgl_within_limit(struct tgl_call *call, int64_t value, int64_t limit) {
    if (value > limit)
        tgl_call_refuse(call, GL_OUT_OF_MEMORY);
    return value <= limit;
}

void *tgl_call_scratch(struct tgl_call *call, uint64_t size) {
    call->needs_finish = true;
    if (size < TGL_ARENA_SIZE - call->arena_used) {
        uint8_t *bytes = call->arena + call->arena_used;
        call->arena_used += (size + 15) & ~(size_t)15;
        return memset(bytes, 0, size);
    }
    struct tgl_scratch *scratch = size <= MAX_SCRATCH ? calloc(1, sizeof *scratch + size) : NULL;
    if (!scratch)
        return tgl_call_refuse(call, GL_OUT_OF_MEMORY);
    scratch->next = call->scratch;
    call->scratch = scratch;
    return scratch->bytes;
}

static void *map_zeros(uint64_t size) {
    void *zeros = size <= MAX_ZEROS ? mmap(NULL, size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0)
                                    : MAP_FAILED;
    return zeros == MAP_FAILED ? NULL : zeros;
}

const void *tgl_call_padded(struct tgl_call *call, const void *bytes, uint64_t size, uint64_t room) {
    uint8_t *copy = NULL;
    if (room - size <= KEPT_ZEROS) {
        copy = tgl_call_scratch(call, room);
    } else {
        struct tgl_scratch *scratch = map_zeros(sizeof *scratch + room);
        if (scratch && mprotect(scratch, sizeof *scratch + size, PROT_READ | PROT_WRITE)) {
            munmap(scratch, sizeof *scratch + room);
            scratch = NULL;
        }
        if (!scratch)
            return tgl_call_refuse(call, GL_INVALID_VALUE);
        *scratch = (struct tgl_scratch){call->scratch, sizeof *scratch + room};
        call->scratch = scratch;
        call->needs_finish = true;
        copy = scratch->bytes;
    }
    return copy && size ? memcpy(copy, bytes, size) : copy;
}

static void drop_zeros(struct tgl_call *call) {
    if (call->zeros)
        munmap(call->zeros, call->zeros_size);
    call->zeros = NULL;
    call->zeros_size = 0;
}

const void *tgl_call_zeros(struct tgl_call *call, uint64_t size) {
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

static void finish(struct tgl_call *call) {
    tgl_draw_finish(call->context);
    tgl_pixel_store_restore(call);
    tgl_slots_free_used(call);
    for (struct tgl_scratch *scratch; (scratch = call->scratch);) {
        call->scratch = scratch->next;
        if (scratch->mapped_size)
            munmap(scratch, scratch->mapped_size);
        else
            free(scratch);
    }
    if (call->zeros_size > KEPT_ZEROS)
        drop_zeros(call);
    call->arena_used = 0;
    call->refused = call->needs_finish = false;
    call->string_lengths = NULL;
    call->chosen_names = NULL;
}

void tgl_call_release(struct tgl_call *call) {
    drop_zeros(call);
    free(call->reply.bytes);
}

void tgl_batch_run(struct tgl_session *session, const Tgl__Batch *batch, const uint8_t *bytes, size_t size) {
    struct tgl_call *call = &session->call;
    call->context = tgl_context_find(session, batch->context);
    if (!call->context || !tgl_context_activate(call->context))
        return;
    call->at = bytes;
    call->end = size ? bytes + size : bytes;
    while (call->at != call->end && !*session->failure) {
        uint32_t opcode = 0;
        if (call->end - call->at >= (ptrdiff_t)sizeof opcode)
            memcpy(&opcode, call->at, sizeof opcode);
        if (TGL_UNLIKELY(opcode >= tgl_opcode_count || !tgl_opcodes[opcode].decode)) {
            tgl_session_end(session, "the client sent a call that is cut short or has the unknown opcode %u", opcode);
            return;
        }
        call->at += sizeof opcode;
        call->opcode = &tgl_opcodes[opcode];
        if (TGL_UNLIKELY(call->has_untouched_surface) && !(call->opcode->traits & TGL_PASSIVE)) {
            tgl_flip_touch_current(call);
            if (*session->failure)
                return;
        }
        call->traits |= call->opcode->traits;
        call->opcode->decode(call);
        if (call->needs_finish)
            finish(call);
    }
    tgl_mappings_note_writes(call);
    if (batch->request && !*session->failure) {
        tgl_mappings_push_changes(session);
        tgl_reply_send(call, batch->request);
    }
}
