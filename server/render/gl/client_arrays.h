/* Vertex arrays that have no buffer. Before a draw, each is either pointed at data that the client sent and that
 * covers all that the draw reads, or switched off. So the driver never follows a number from the client as a
 * pointer.
 *
 * Finding those arrays takes many questions to the driver, so the worker remembers of each vertex array object that
 * it has none. That is safe because every call that could enable an array or take its buffer away has a hook here,
 * which makes it look again. */
#pragma once

#include "server/render/gl/session_state.h"

void tglr_array_watch_release(struct tglr_array_watch *watch);

/* After calls that change arrays. Those that a display list can record say "follow" or "by list". */
void tglr_arrays_enabled(struct tglr_call *call, unsigned array);
void tglr_arrays_follow_enable(struct tglr_call *call, GLenum capability);
void tglr_arrays_enabled_capability(struct tglr_call *call, GLenum capability);
void tglr_arrays_changed(struct tglr_call *call);
void tglr_arrays_changed_by_list(struct tglr_call *call);
void tglr_arrays_changed_anywhere(struct tglr_call *call);
/* An offset if a buffer is bound. Otherwise a stand-in, which is replaced before any draw. */
const void *tglr_take_vertex_pointer(struct tglr_call *call, uint64_t sent);

/* Before glDeleteBuffers. Where another context's array buffer gets stuck (buffer.h), the worker can set no pointer any
 * more. So each client array there is pointed at a region, to which draws then copy their data. Always returns true. */
bool tglr_arrays_prepare_deletion(struct tglr_call *call, GLsizei count, const GLuint *buffers);

/* For the next draw. If the second returns false, the call has been refused. */
void tglr_array_set_source(struct tglr_call *call, GLuint array, GLuint slot, GLuint64 offset, GLuint64 first);
bool tglr_draw_prepare(struct tglr_call *call, const struct tgl_draw *draw);
void tglr_draw_finish(struct tglr_context *context);
void tglr_draw_range(struct tglr_call *call, GLenum mode, GLuint start, GLuint end, GLsizei count, GLenum type,
                     const void *indices, const GLint *base_vertex);

/* For glArrayElement. The first must come before the primitive is opened, and always returns true. */
bool tglr_arrays_prepare_elements(struct tglr_call *call);
void tglr_array_set_element(struct tglr_call *call, GLuint array, GLuint element, GLsizei size, const void *bytes);
bool tglr_arrays_allow_element(struct tglr_call *call, GLint element);
