/* Mapped buffers, by the id that the client gave each mapping. A record holds the driver's pointer, and is freed by
 * every call that ends the mapping, so the pointer is never stale. */
#pragma once

#include "common/id_map.h"
#include "server/render/calls/call.h"

struct tgl_share_group;

struct tgl_mappings {
    struct tgl_id_map by_id, watched;
    uint64_t snapshot_bytes;
    size_t unfinished_writes; /* Contexts and fences with work that may still write to a watched mapping. */
};

GLboolean tgl_mapping_open(struct tgl_call *call, GLuint id, GLuint addressing, GLuint which, GLboolean whole,
                           GLintptr offset, GLsizeiptr length, GLbitfield access);
void tgl_mapping_write(struct tgl_call *call, GLuint id, GLsizeiptr size, const void *runs);
void tgl_mapping_read(struct tgl_call *call, GLuint id, GLintptr offset, GLsizeiptr size, void *data);
void tgl_mapping_watch(struct tgl_call *call, GLuint id, GLboolean pushes_all);

/* Around a call that may unmap a buffer. The first always returns true. */
bool tgl_mapping_before_change(struct tgl_call *call, enum tgl_addressing addressing, GLuint which);
void tgl_mapping_after_change(struct tgl_call *call, enum tgl_addressing addressing, GLuint which);
void tgl_mappings_deleted(struct tgl_call *call, GLsizei count, const GLuint *buffers);
void tgl_mappings_end_group(struct tgl_session *session, struct tgl_share_group *group);
void tgl_mappings_release(struct tgl_session *session);

/* Takes note of the calls so far that may have written to a watched mapping. */
void tgl_mappings_note_writes(struct tgl_call *call);
/* Before any message from which the app could tell that work is done. */
void tgl_mappings_push_changes(struct tgl_session *session);
