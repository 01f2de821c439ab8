/* Mapped buffers, by the id that the client gave each mapping.
 *
 * A record holds the driver's pointer, and the invariant is that it never outlives the driver's mapping. That ends
 * with glUnmapBuffer, with new storage or with glDeleteBuffers, and each has a hook here. A buffer that was mapped
 * after its name was deleted also dies with its last binding. So before such a pointer is used, the group's objects
 * are collected, which frees the record if the buffer is gone.
 *
 * A watched mapping has a snapshot of what the client knows of it, and what differs from that is pushed. The order
 * is the contract: what finished work wrote is pushed before any message from which the app could tell that the work
 * is done. So whoever sends one first looks whether the work is done, then calls tglr_mappings_push_changes(), and
 * then sends. */
#pragma once

#include "server/render/gl/buffer.h"

GLboolean tglr_mapping_open(struct tglr_call *call, GLuint id, GLuint addressing, GLuint which, GLboolean whole,
                            GLintptr offset, GLsizeiptr length, GLbitfield access);
/* These ignore a mapping that has ended. */
void tglr_mapping_write(struct tglr_call *call, GLuint id, GLsizeiptr size, const void *runs);
void tglr_mapping_read(struct tglr_call *call, GLuint id, GLintptr offset, GLsizeiptr size, void *data);
void tglr_mapping_watch(struct tglr_call *call, GLuint id, GLboolean pushes_all);

/* After a call that may have unmapped a buffer. */
void tglr_mapping_check(struct tglr_call *call, enum tgl_addressing addressing, GLuint which);
/* Ends the buffer's mapping, if it has one. */
void tglr_mapping_end_for(struct tglr_session *session, struct tglr_object *buffer);

/* Takes note of the batch's calls so far that may write to a watched mapping. sync.h sees to a fence behind them. */
void tglr_mappings_note_writes(struct tglr_call *call);
/* Costs nothing unless such calls may have been running since the last time. */
void tglr_mappings_push_changes(struct tglr_session *session);
