/* Framebuffer 0 as desktop GL has it. The driver sees pbuffers of one colour buffer each, so choosing the front or the
 * back buffer binds another pbuffer. */
#pragma once

#include "server/render/calls/call.h"

enum { TGL_ATTRIBUTE_STACK = 64 };

struct tgl_buffer_choice {
    GLenum draw[2], read;
};

struct tgl_framebuffer {
    uint32_t draw_surface, read_surface;
    bool had_surface;
    GLenum native; /* GL_FRONT or GL_BACK: what the driver calls a pbuffer's colour buffer. */
    struct tgl_buffer_choice choice;
    struct {
        GLbitfield mask;
        struct tgl_buffer_choice choice;
    } stack[TGL_ATTRIBUTE_STACK];
    int depth, most_depth;
};

void tgl_framebuffer_init(struct tgl_render_context *context);
void tgl_framebuffer_attach(struct tgl_render_context *context, uint32_t draw_surface, uint32_t read_surface);
bool tgl_framebuffer_bind_surfaces(struct tgl_render_context *context);

bool tgl_framebuffer_is_default(struct tgl_render_context *context, enum tgl_addressing addressing, GLuint which);
/* False for state that the driver has right. */
bool tgl_framebuffer_state(struct tgl_render_context *context, GLenum pname, GLuint *value);

/* The buffers that an enum stands for, as a mask. */
enum { TGL_FRONT = 1, TGL_BACK = 2 };
unsigned tgl_buffers_named(GLenum buffer);

bool tgl_framebuffer_prepare_read(struct tgl_call *call);
void tgl_framebuffer_draw_buffer(struct tgl_call *call, enum tgl_addressing addressing, GLuint which, GLenum buffer);
void tgl_framebuffer_draw_buffers(struct tgl_call *call, enum tgl_addressing addressing, GLuint which, GLsizei count,
                                  const GLenum *buffers);
void tgl_framebuffer_read_buffer(struct tgl_call *call, enum tgl_addressing addressing, GLuint which, GLenum buffer);
void tgl_framebuffer_push_attributes(struct tgl_call *call, GLbitfield mask);
void tgl_framebuffer_pop_attributes(struct tgl_call *call);
void tgl_framebuffer_attachment_parameter(struct tgl_call *call, enum tgl_addressing addressing, GLuint which,
                                          GLenum attachment, GLenum pname, GLint *values);
