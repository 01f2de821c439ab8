#include "server/render/gl/mapping.h"

#include "server/render/gl/lifetime.h"
#include "server/render/gl/object.h"

#define MAX_SNAPSHOTS (UINT64_C(4) << 30)

struct tglr_mapping {
    uint32_t id;
    struct tglr_buffer *buffer;
    uint8_t *bytes;
    uint64_t length;
    bool is_writable;
    uint8_t *snapshot; /* NULL unless it is watched. */
    LIST_ENTRY(tglr_mapping) in_watched;
};

static void *pointer_of(struct tglr_call *call, enum tgl_addressing addressing, GLuint which) {
    void *pointer = NULL;
    const struct tglr_probe probe = tglr_probe_begin(call->driver);
    if (addressing == TGL_BY_TARGET)
        tglr_gl.GetBufferPointerv(which, GL_BUFFER_MAP_POINTER, &pointer);
    else if (addressing == TGL_BY_NAME)
        tglr_gl.GetNamedBufferPointerv(which, GL_BUFFER_MAP_POINTER, &pointer);
    else
        tglr_gl.GetNamedBufferPointervEXT(which, GL_BUFFER_MAP_POINTER, &pointer);
    tglr_probe_end(call->driver, probe);
    return pointer;
}

static uint64_t size_of(enum tgl_addressing addressing, GLuint which) {
    GLint size = 0;
    if (addressing == TGL_BY_TARGET)
        tglr_gl.GetBufferParameteriv(which, GL_BUFFER_SIZE, &size);
    else if (addressing == TGL_BY_NAME)
        tglr_gl.GetNamedBufferParameteriv(which, GL_BUFFER_SIZE, &size);
    else
        tglr_gl.GetNamedBufferParameterivEXT(which, GL_BUFFER_SIZE, &size);
    return tgl_bytes(size, 1);
}

void tglr_mapping_end_for(struct tglr_session *session, struct tglr_object *buffer) {
    struct tglr_mapping *mapping = ((struct tglr_buffer *)buffer)->mapping;
    if (!mapping)
        return;
    mapping->buffer->mapping = NULL;
    tgl_id_map_remove(&session->mappings.by_id, mapping->id);
    if (mapping->snapshot) {
        LIST_REMOVE(mapping, in_watched);
        session->mappings.snapshot_bytes -= mapping->length;
    }
    free(mapping->snapshot);
    free(mapping);
}

GLboolean tglr_mapping_open(struct tglr_call *call, GLuint id, GLuint addressing, GLuint which, GLboolean whole,
                            GLintptr offset, GLsizeiptr length, GLbitfield access) {
    if (!id || tgl_id_map_get(&call->session->mappings.by_id, id) || addressing > TGL_BY_NAME_EXT) {
        tglr_call_fail(call, "gives a mapping an id that is 0 or in use, or names no buffer");
        return GL_FALSE;
    }
    if (!tglr_outside_primitive(call) || !tglr_buffer_map(call, addressing, which, whole, offset, length, access))
        return GL_FALSE;
    if (addressing != TGL_BY_TARGET)
        which = tglr_name_to_driver(call->context, TGL_BUFFER, which);
    struct tglr_buffer *buffer = tglr_buffer_find(call->context, addressing, which);
    uint8_t *bytes = pointer_of(call, addressing, which);
    if (!buffer || !bytes) /* It has no storage, so there is nothing to read or write. */
        return GL_TRUE;
    tglr_mapping_end_for(call->session, &buffer->object);
    buffer->mapping = TGL_NEW(struct tglr_mapping);
    *buffer->mapping = (struct tglr_mapping){.id = id,
                                             .buffer = buffer,
                                             .bytes = bytes,
                                             .length = whole ? size_of(addressing, which) : tgl_bytes(length, 1),
                                             .is_writable = whole ? access != GL_READ_ONLY : access & GL_MAP_WRITE_BIT};
    tgl_id_map_put(&call->session->mappings.by_id, id, buffer->mapping);
    return GL_TRUE;
}

/* NULL unless its pointer is good. */
static struct tglr_mapping *find(struct tglr_session *session, GLuint id) {
    struct tglr_mapping *mapping = tgl_id_map_get(&session->mappings.by_id, id);
    if (!mapping || !mapping->buffer->object.is_deleted)
        return mapping;
    return tglr_objects_collect(mapping->buffer->object.names->group) ? tgl_id_map_get(&session->mappings.by_id, id)
                                                                      : NULL;
}

void tglr_mapping_write(struct tglr_call *call, GLuint id, GLsizeiptr size, const void *runs) {
    const struct tglr_mapping *mapping = find(call->session, id);
    if (!mapping || !mapping->is_writable || !runs || size <= 0)
        return;
    if (!tgl_runs_apply(runs, (size_t)size, mapping->bytes, mapping->length))
        tglr_call_fail(call, "writes outside the mapping");
    else if (mapping->snapshot)
        tgl_runs_apply(runs, (size_t)size, mapping->snapshot, mapping->length);
}

void tglr_mapping_read(struct tglr_call *call, GLuint id, GLintptr offset, GLsizeiptr size, void *data) {
    const struct tglr_mapping *mapping = find(call->session, id);
    if (mapping && (uint64_t)offset <= mapping->length && (uint64_t)size <= mapping->length - (uint64_t)offset)
        memcpy(data, mapping->bytes + offset, (size_t)size);
    else
        call->refused = call->needs_finish = true;
}

static void push_payload(struct tglr_session *session, const struct tglr_mapping *mapping,
                         struct tgl_payload *payload) {
    Tgl__MappingChange change = TGL__MAPPING_CHANGE__INIT;
    change.mapping = mapping->id;
    if (payload)
        tglr_worker_push(&session->worker, TGL_MESSAGE(MAPPING_CHANGE, mapping_change, &change), payload);
}

/* Brings the snapshot up to date, and pushes the bytes that changed, or all. The device may be writing meanwhile, so
 * what is sent is taken from the snapshot: a later write then differs from it, and is found the next time. */
static void push_runs(struct tglr_session *session, const struct tglr_mapping *mapping, bool all) {
    const size_t longest = TGL_MAX_PAYLOAD - sizeof(struct tgl_run);
    struct tgl_payload *payload = NULL;
    for (size_t at = 0, size; at < mapping->length; at += size) {
        size = all ? TGL_MIN(mapping->length - at, longest)
                   : tgl_next_difference(mapping->bytes, mapping->snapshot, mapping->length, 0, longest, &at);
        if (!size)
            continue;
        const struct tgl_run run = {at, (uint32_t)size, 0xFF};
        if (!payload || payload->size + sizeof run + size > payload->capacity) {
            push_payload(session, mapping, payload);
            payload = tgl_payload_new(TGL_MAX_PAYLOAD);
        }
        memcpy(mapping->snapshot + at, mapping->bytes + at, size);
        memcpy(mempcpy(payload->bytes + payload->size, &run, sizeof run), mapping->snapshot + at, size);
        payload->size += sizeof run + size;
    }
    push_payload(session, mapping, payload);
}

void tglr_mapping_watch(struct tglr_call *call, GLuint id, GLboolean pushes_all) {
    struct tglr_mappings *mappings = &call->session->mappings;
    struct tglr_mapping *mapping = find(call->session, id);
    if (!mapping)
        return;
    /* The buffers count against the quota, so with one the snapshots are at most a second copy of that. */
    if (!mapping->snapshot) {
        if (mappings->snapshot_bytes + mapping->length > MAX_SNAPSHOTS ||
            !(mapping->snapshot = malloc(mapping->length + 1))) {
            tglr_call_fail(call, "needs more memory for watched mappings than there is, or than 4 GiB");
            return;
        }
        memcpy(mapping->snapshot, mapping->bytes, mapping->length);
        mappings->snapshot_bytes += mapping->length;
        LIST_INSERT_HEAD(&mappings->watched, mapping, in_watched);
    }
    call->seen |= TGLR_WRITES_BUFFERS; /* Work from before the watch may still be running. */
    if (pushes_all)
        push_runs(call->session, mapping, true);
}

void tglr_mappings_note_writes(struct tglr_call *call) {
    struct tglr_session *session = call->session;
    if ((call->seen & TGLR_WRITES_BUFFERS) && !LIST_EMPTY(&session->mappings.watched) &&
        !call->context->has_unfenced_writes) {
        call->context->has_unfenced_writes = session->has_pending = true;
        session->mappings.unfinished_writes++;
    }
    call->seen &= ~(unsigned)TGLR_WRITES_BUFFERS;
}

void tglr_mappings_push_changes(struct tglr_session *session) {
    if (!session->mappings.unfinished_writes)
        return;
    /* Looking at a deleted buffer may free any mapping, so those wait until the walk is over. */
    struct tgl_id_map of_deleted = {0};
    struct tglr_mapping *mapping;
    LIST_FOREACH (mapping, &session->mappings.watched, in_watched) {
        if (mapping->buffer->object.is_deleted)
            tgl_id_map_put_number(&of_deleted, mapping->id, 1);
        else
            push_runs(session, mapping, false);
    }
    TGL_ID_MAP_EACH (entry, &of_deleted) {
        if ((mapping = find(session, entry->id)))
            push_runs(session, mapping, false);
    }
    tgl_id_map_clear(&of_deleted, NULL);
}

void tglr_mapping_check(struct tglr_call *call, enum tgl_addressing addressing, GLuint which) {
    struct tglr_buffer *buffer =
        call->session->mappings.by_id.count ? tglr_buffer_find(call->context, addressing, which) : NULL;
    if (buffer && buffer->mapping && pointer_of(call, addressing, which) != buffer->mapping->bytes)
        tglr_mapping_end_for(call->session, &buffer->object);
}
