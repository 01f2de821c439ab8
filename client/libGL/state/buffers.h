/* Buffer objects. One that the app may map has a shadow of what the server holds, so that mapping it needs no wait,
 * and a view that the app writes to. The difference between the two is what has to be sent. */
#pragma once

#include "common/gl/gl.h"
#include "common/gl/wire.h"
#include "common/id_map.h"

#include <stdatomic.h>

struct tgl_context;

struct tgl_buffer {
    GLuint name;
    bool is_defined, is_immutable;
    unsigned failures; /* The group's count when it was defined: after a later one, it may have no storage. */
    size_t size;
    GLenum usage;
    GLbitfield flags;
    bool device_writes; /* It has been bound where draws and reads can change it. */
    bool was_at_indexed_target;
    bool shadow_is_true, is_zero;
    uint8_t *shadow, *view;
    size_t speculative_size; /* Of a shadow that was kept in case the buffer is ever mapped. */

    struct tgl_mapping {
        GLbitfield access; /* 0 when it is not mapped. */
        size_t offset, length;
        bool sends_all;  /* The shadow does not say what the server has. */
        bool is_watched; /* The kernel reports which pages of the view were written. */
        struct tgl_buffer *next_persistent;
    } map;
};

struct tgl_shared_buffers {
    struct tgl_id_map by_name;
    struct tgl_buffer *_Atomic persistent;
    size_t speculative_size;
    _Atomic unsigned failures; /* How often the driver ran out of memory. */
};

void tgl_buffers_release(struct tgl_shared_buffers *buffers);

/* Under the group's lock. NULL for none, and for a name that is no buffer's. */
struct tgl_buffer *tgl_buffer_find(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which);
bool tgl_buffer_is_sure(struct tgl_context *ctx, const struct tgl_buffer *buffer);
void tgl_buffer_set_size(struct tgl_context *ctx, struct tgl_buffer *buffer, size_t size);
/* Gives it a shadow and a view. False if there is no memory. */
bool tgl_buffer_prepare_view(struct tgl_context *ctx, struct tgl_buffer *buffer);
void tgl_buffer_end_mapping(struct tgl_context *ctx, struct tgl_buffer *buffer);

void tgl_buffer_define(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLsizeiptr size,
                       const void *data, GLenum usage);
void tgl_buffer_define_immutable(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLsizeiptr size,
                                 const void *data, GLbitfield flags);
/* glBufferSubData, less the ranges that the server is known to hold. */
void tgl_buffer_send_update(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLintptr offset,
                            GLsizeiptr size, const void *data);
void tgl_buffer_update(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLintptr offset,
                       GLsizeiptr size, const void *data);
void tgl_buffer_written(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which);
void tgl_buffers_attach(struct tgl_context *ctx, GLenum target, GLsizei count, const GLuint *names);
void tgl_buffers_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names);
bool tgl_buffer_parameter(struct tgl_context *ctx, GLenum target, GLenum pname, GLint *value);

/* From the shadow if it can, else from the server. */
bool tgl_buffer_read(struct tgl_context *ctx, GLenum target, uint64_t offset, uint64_t size, void *bytes);
