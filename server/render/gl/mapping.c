#include "server/render/gl/mapping.h"

#include "common/gl/pnames.h"
#include "server/render/gl/maps.h"
#include "server/render/session.h"

#define MAX_SNAPSHOTS (UINT64_C(4) << 30)

struct tgl_mapping {
    uint32_t id;
    struct tgl_share_group *group;
    GLuint buffer; /* The driver's name, or 0 if that was deleted before the buffer was mapped. */
    GLenum target;
    uint8_t *bytes, *snapshot;
    uint64_t length;
    bool is_writable;
};

static void *pointer_of(struct tgl_render_context *context, enum tgl_addressing addressing, GLuint which) {
    void *pointer = NULL;
    if (context->in_primitive)
        return NULL;
    const struct tgl_probe probe = tgl_probe_begin(context);
    (addressing == TGL_BY_TARGET ? tgl_gl.GetBufferPointerv
     : addressing == TGL_BY_NAME ? tgl_gl.GetNamedBufferPointerv
                                 : tgl_gl.GetNamedBufferPointervEXT)(which, GL_BUFFER_MAP_POINTER, &pointer);
    tgl_probe_end(context, probe);
    return pointer;
}

static GLuint name_of(struct tgl_render_context *context, enum tgl_addressing addressing, GLuint which) {
    const int index = tgl_buffer_target_index(which);
    if (addressing != TGL_BY_TARGET)
        return which;
    return index < 0 ? 0 : (GLuint)tgl_context_integer(context, tgl_buffer_targets[index].binding);
}

static void end_mapping(struct tgl_session *session, struct tgl_mapping *mapping) {
    if (!mapping)
        return;
    if (mapping->buffer)
        tgl_id_map_remove(&mapping->group->mapped_buffers, mapping->buffer);
    tgl_id_map_remove(&session->mappings.by_id, mapping->id);
    if (tgl_id_map_remove(&session->mappings.watched, mapping->id))
        session->mappings.snapshot_bytes -= mapping->length;
    free(mapping->snapshot);
    free(mapping);
}

GLboolean tgl_mapping_open(struct tgl_call *call, GLuint id, GLuint addressing, GLuint which, GLboolean whole,
                           GLintptr offset, GLsizeiptr length, GLbitfield access) {
    struct tgl_render_context *context = call->context;
    if (!id || tgl_id_map_get(&call->session->mappings.by_id, id) || addressing > TGL_BY_NAME_EXT) {
        tgl_call_fail(call, "gives a mapping an id that is 0 or in use, or names no buffer");
        return GL_FALSE;
    }
    if (!tgl_map_buffer(call, addressing, which, whole, offset, length, access, GL_FALSE))
        return GL_FALSE;
    if (addressing != TGL_BY_TARGET)
        which = tgl_name_to_driver(context, TGL_BUFFER, which);
    GLint size = 0;
    if (whole)
        (addressing == TGL_BY_TARGET ? tgl_gl.GetBufferParameteriv
         : addressing == TGL_BY_NAME ? tgl_gl.GetNamedBufferParameteriv
                                     : tgl_gl.GetNamedBufferParameterivEXT)(which, GL_BUFFER_SIZE, &size);
    struct tgl_mapping *mapping = TGL_NEW(struct tgl_mapping);
    *mapping = (struct tgl_mapping){.id = id,
                                    .group = context->group,
                                    .buffer = name_of(context, addressing, which),
                                    .target = which,
                                    .bytes = pointer_of(context, addressing, which),
                                    .length = tgl_bytes(whole ? size : length, 1),
                                    .is_writable = whole ? access != GL_READ_ONLY : access & GL_MAP_WRITE_BIT};
    if (addressing == TGL_BY_TARGET && tgl_map_pointer(context, mapping->buffer) != mapping->bytes)
        mapping->buffer = 0;
    if (mapping->buffer)
        tgl_id_map_put(&context->group->mapped_buffers, mapping->buffer, mapping);
    tgl_id_map_put(&call->session->mappings.by_id, id, mapping);
    return GL_TRUE;
}

/* A buffer without a name dies with its last binding, so its pointer is good only while it is seen to be bound. */
static struct tgl_mapping *find(struct tgl_call *call, GLuint id) {
    struct tgl_mapping *mapping = id ? tgl_id_map_get(&call->session->mappings.by_id, id) : NULL;
    if (!mapping || !mapping->bytes)
        return NULL;
    return mapping->buffer || pointer_of(call->context, TGL_BY_TARGET, mapping->target) == mapping->bytes ? mapping : NULL;
}

void tgl_mapping_write(struct tgl_call *call, GLuint id, GLsizeiptr size, const void *runs) {
    const struct tgl_mapping *mapping = find(call, id);
    if (!mapping || !mapping->is_writable || !runs || size <= 0)
        return;
    if (!tgl_runs_apply(runs, (size_t)size, mapping->bytes, mapping->length))
        tgl_call_fail(call, "writes outside the mapping");
    else if (mapping->snapshot)
        tgl_runs_apply(runs, (size_t)size, mapping->snapshot, mapping->length);
}

void tgl_mapping_read(struct tgl_call *call, GLuint id, GLintptr offset, GLsizeiptr size, void *data) {
    const struct tgl_mapping *mapping = find(call, id);
    if (mapping && (uint64_t)offset <= mapping->length && (uint64_t)size <= mapping->length - (uint64_t)offset)
        memcpy(data, mapping->bytes + offset, (size_t)size);
    else
        call->refused = call->needs_finish = true;
}

static void push_payload(struct tgl_session *session, const struct tgl_mapping *mapping, struct tgl_payload *payload) {
    Tgl__MappingChange change = TGL__MAPPING_CHANGE__INIT;
    change.mapping = mapping->id;
    if (payload)
        tgl_session_push(session, TGL_MESSAGE(MAPPING_CHANGE, mapping_change, &change), payload);
}

/* Brings the snapshot up to date, and pushes the bytes that changed, or all. The device may be writing meanwhile, so
 * what is sent is taken from the snapshot: a later write then differs from it, and is found the next time. */
static void push_runs(struct tgl_session *session, const struct tgl_mapping *mapping, bool all) {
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

void tgl_mapping_watch(struct tgl_call *call, GLuint id, GLboolean pushes_all) {
    struct tgl_mappings *mappings = &call->session->mappings;
    struct tgl_mapping *mapping = find(call, id);
    if (!mapping || !mapping->buffer)
        return;
    if (!mapping->snapshot) {
        if (mappings->snapshot_bytes + mapping->length > MAX_SNAPSHOTS ||
            !(mapping->snapshot = malloc(mapping->length + 1))) {
            tgl_call_fail(call, "needs more memory for watched mappings than there is, or than 4 GiB");
            return;
        }
        memcpy(mapping->snapshot, mapping->bytes, mapping->length);
        mappings->snapshot_bytes += mapping->length;
        tgl_id_map_put(&mappings->watched, id, mapping);
    }
    /* Work from before the watch may still be running. */
    call->traits |= TGL_WRITES_BUFFERS;
    if (pushes_all)
        push_runs(call->session, mapping, true);
}

void tgl_mappings_note_writes(struct tgl_call *call) {
    struct tgl_session *session = call->session;
    if ((call->traits & TGL_WRITES_BUFFERS) && session->mappings.watched.count && !call->context->has_unfenced_writes) {
        call->context->has_unfenced_writes = session->has_pending = true;
        session->mappings.unfinished_writes++;
    }
    call->traits &= ~(unsigned)TGL_WRITES_BUFFERS;
}

void tgl_mappings_push_changes(struct tgl_session *session) {
    if (!session->mappings.unfinished_writes)
        return;
    TGL_ID_MAP_EACH (entry, &session->mappings.watched)
        push_runs(session, entry->value, false);
}

bool tgl_mapping_before_change(struct tgl_call *call, enum tgl_addressing addressing, GLuint which) {
    struct tgl_id_map *by_id = &call->session->mappings.by_id;
    const void *pointer = by_id->count ? pointer_of(call->context, addressing, which) : NULL;
    call->changing = NULL;
    if (!pointer)
        return true;
    call->changing = tgl_id_map_get(&call->context->group->mapped_buffers, name_of(call->context, addressing, which));
    if (call->changing && call->changing->bytes == pointer)
        return true;
    call->changing = NULL;
    TGL_ID_MAP_EACH (entry, by_id) {
        struct tgl_mapping *mapping = entry->value;
        if (mapping->bytes == pointer && !mapping->buffer)
            call->changing = mapping;
    }
    return true;
}

void tgl_mapping_after_change(struct tgl_call *call, enum tgl_addressing addressing, GLuint which) {
    if (call->changing && !pointer_of(call->context, addressing, which))
        end_mapping(call->session, call->changing);
}

void tgl_mappings_deleted(struct tgl_call *call, GLsizei count, const GLuint *buffers) {
    for (GLsizei i = 0; buffers && !call->context->in_primitive && i < count; i++)
        end_mapping(call->session, tgl_id_map_get(&call->context->group->mapped_buffers, buffers[i]));
}

void tgl_mappings_end_group(struct tgl_session *session, struct tgl_share_group *group) {
    while (group->mapped_buffers.count)
        end_mapping(session, tgl_id_map_next(&group->mapped_buffers, NULL)->value);
    tgl_id_map_clear(&group->mapped_buffers, NULL);
}

void tgl_mappings_release(struct tgl_session *session) {
    tgl_id_map_clear(&session->mappings.by_id, free);
    tgl_id_map_clear(&session->mappings.watched, NULL);
}
