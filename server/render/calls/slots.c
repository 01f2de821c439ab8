#include "server/render/calls/slots.h"

#include "server/render/session.h"

#include <sys/mman.h>

#define MAX_HELD (2 * TGL_MAX_BLOB)
enum { FULL_BUDGET = 256 << 20, LEAST_BUDGET = 16 << 20, BESIDE_QUOTA = 512 << 20, HUGE_PAGE = 2 << 20, HUGE_SIZE = 16 << 20 };

struct tgl_slot_data *tgl_slot_data_new(void *bytes, uint64_t size) {
    struct tgl_slot_data *data = TGL_NEW(struct tgl_slot_data);
    *data = (struct tgl_slot_data){1, size, size, bytes};
    return data;
}

void tgl_slot_data_release(struct tgl_slot_data *data) {
    if (--data->holds)
        return;
    free(data->bytes);
    free(data);
}

void tgl_slot_replace(struct tgl_render_context *context, uint32_t slot, struct tgl_slot_data *data) {
    struct tgl_slot_data *old = tgl_id_map_remove(&context->slots, slot + 1);
    if (old) {
        context->session->slot_bytes -= old->bytes ? old->size : 0;
        tgl_slot_data_release(old);
    }
    if (data) {
        context->session->slot_bytes += data->bytes ? data->size : 0;
        tgl_id_map_put(&context->slots, slot + 1, data);
    }
}

void tgl_slots_clear(struct tgl_render_context *context) {
    for (uint32_t slot = 0; slot < TGL_SLOTS && context->slots.count; slot++)
        tgl_slot_replace(context, slot, NULL);
    tgl_id_map_clear(&context->slots, NULL);
}

uint64_t tgl_slot_budget(uint64_t quota) {
    return quota ? TGL_MIN(TGL_MAX(quota / 4, LEAST_BUDGET), FULL_BUDGET / 2) : FULL_BUDGET;
}

void tgl_slots_drop_spare(struct tgl_session *session) {
    if (session->spare_slot)
        tgl_slot_data_release(session->spare_slot);
    session->spare_slot = NULL;
}

void tgl_slots_free_used(struct tgl_call *call) {
    struct tgl_session *session = call->session;
    for (; call->used_call_slots; call->used_call_slots &= call->used_call_slots - 1) {
        const uint32_t slot = (uint32_t)__builtin_ctz(call->used_call_slots);
        struct tgl_slot_data *data = tgl_id_map_get(&call->context->slots, slot + 1);
        /* Fresh pages cost more than the copy into them, so the memory is kept for an upload of the same size. */
        if (data && data->bytes && data->holds == 1 && data->size <= tgl_slot_budget(session->limits.memory_bytes)) {
            tgl_slots_drop_spare(session);
            data->holds++;
            session->spare_slot = data;
        }
        tgl_slot_replace(call->context, slot, NULL);
    }
}

bool tgl_slots_have_room(const struct tgl_session *session, uint64_t size) {
    const uint64_t quota = session->limits.memory_bytes;
    return session->slot_bytes + size <= (quota ? TGL_MIN(quota + BESIDE_QUOTA, MAX_HELD) : MAX_HELD);
}

static void *allocate(struct tgl_session *session, uint64_t size) {
    if (!tgl_slots_have_room(session, size))
        return NULL;
    if (session->spare_slot && session->spare_slot->size == size) {
        void *bytes = session->spare_slot->bytes;
        session->spare_slot->bytes = NULL;
        tgl_slots_drop_spare(session);
        return bytes;
    }
    if (size < HUGE_SIZE)
        return malloc(size);
    void *bytes = NULL;
    if (!posix_memalign(&bytes, HUGE_PAGE, size))
        madvise(bytes, size, MADV_HUGEPAGE);
    return bytes;
}

void tgl_slot_write(struct tgl_call *call, GLuint slot, GLuint64 total, GLuint64 offset, GLsizei size,
                    const void *bytes) {
    if (slot >= TGL_SLOTS || total > TGL_MAX_BLOB || offset > total || (uint64_t)size > total - offset ||
        (size && !bytes)) {
        tgl_call_fail(call, "is out of range");
        return;
    }
    struct tgl_slot_data *data = tgl_id_map_get(&call->context->slots, slot + 1);
    if (data && data->bytes && size && (uintptr_t)bytes - (uintptr_t)data->bytes < data->size) {
        tgl_call_fail(call, "fills a slot from itself");
        return;
    }
    if (!offset && !(data && data->bytes && data->size == total && data->holds == 1)) {
        tgl_slot_replace(call->context, slot, NULL);
        data = total ? tgl_slot_data_new(allocate(call->session, total), total) : NULL;
        tgl_slot_replace(call->context, slot, data);
    }
    if (!total)
        return;
    if (!data || data->size != total || (offset && offset != data->filled)) {
        tgl_call_fail(call, "does not go on from the last part");
        return;
    }
    if (data->bytes && size)
        memcpy(data->bytes + offset, bytes, (size_t)size);
    data->filled = offset + (uint64_t)size;
}

struct tgl_slot_data *tgl_slot_find(struct tgl_call *call, uint32_t slot) {
    struct tgl_slot_data *data = slot < TGL_SLOTS ? tgl_id_map_get(&call->context->slots, slot + 1) : NULL;
    return data && data->filled == data->size ? data : tgl_call_fail(call, "names a slot that is not filled");
}
