/* Vertex arrays that have no buffer. Before a draw, each is either pointed at data that the client sent and that covers
 * all that the draw reads, or switched off. So the driver never follows a number from the client as a pointer. */
#pragma once

#include "common/gl/draw_extent.h"
#include "common/id_map.h"
#include "server/render/calls/call.h"

struct tgl_array_watch {
    bool all_buffered; /* Known of the bound object; if so, a draw needs nothing. */
    uint64_t existing, ever_enabled;
    struct tgl_id_map buffered_objects; /* Those of which it is known, by name + 1. */

    /* For the next draw, or the one in hand. */
    uint64_t sourced, switched_off;
    struct tgl_array_source {
        uint32_t slot;
        uint64_t offset, first;
    } sources[TGL_ARRAYS];
    bool is_measured;
    struct tgl_draw_extent extent;

    /* Pointers cannot change after glBegin, so for glArrayElement each array gets a region that its elements go to. */
    bool regions_are_set, regions_are_usable;
    uint64_t in_regions;
    struct tgl_element_region {
        uint8_t *bytes;
        uint32_t step, element_size;
    } regions[TGL_ARRAYS];
};

void tgl_array_watch_release(struct tgl_array_watch *watch);

void tgl_arrays_enabled(struct tgl_call *call, unsigned array);
void tgl_arrays_enabled_capability(struct tgl_call *call, GLenum capability);
void tgl_arrays_rebound(struct tgl_call *call);
void tgl_arrays_changed(struct tgl_call *call);
void tgl_arrays_changed_anywhere(struct tgl_call *call);
const void *tgl_take_vertex_pointer(struct tgl_call *call, uint64_t sent);

void tgl_array_set_source(struct tgl_call *call, GLuint array, GLuint slot, GLuint64 offset, GLuint64 first);
bool tgl_draw_prepare(struct tgl_call *call, const struct tgl_draw *draw);
void tgl_draw_finish(struct tgl_render_context *context);
void tgl_draw_range(struct tgl_call *call, GLenum mode, GLuint start, GLuint end, GLsizei count, GLenum type,
                    const void *indices, const GLint *base_vertex);

bool tgl_arrays_prepare_elements(struct tgl_call *call);
void tgl_array_set_element(struct tgl_call *call, GLuint array, GLuint element, GLsizei size, const void *bytes);
bool tgl_arrays_allow_element(struct tgl_call *call, GLint element);
