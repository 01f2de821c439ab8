/* Framebuffer objects, and the default framebuffer. Toolkits ask in every frame whether a framebuffer is complete, and
 * what formats it has. The answer depends only on the calls that built it and its images, so it is remembered under a
 * key made of those, and a new framebuffer that is built like an old one needs no wait.
 *
 * Invariant: the key covers each attachment's call, the image that it holds a reference to, and the framebuffer's own
 * parameters. Each function takes the group's lock. */
#pragma once

#include "client/libGL/gl/binding.h"
#include "client/libGL/state/calls.h"
#include "client/libGL/state/property.h"

enum { TGL_COLOR_ATTACHMENTS = 8, TGL_DEPTH_SLOT = TGL_COLOR_ATTACHMENTS, TGL_STENCIL_SLOT, TGL_ATTACHMENT_SLOTS };

struct tgl_framebuffer {
    struct tgl_object object;
    struct tgl_attachment {
        struct tgl_object *image;
        enum tgl_class class;
        struct tgl_property call;
        tgl_key call_without_size; /* Its form, but for the face and the image's size. 0 for a level or a layer. */
        unsigned face;
    } attachments[TGL_ATTACHMENT_SLOTS];
    struct tgl_property draw_buffers, read_buffer;
    struct tgl_properties parameters;
    uint32_t context; /* The id of the first that used it. */
    /* Drivers differ on whether contexts share framebuffers, so one that two have used is not followed. */
    bool is_unfollowed;
};

struct tgl_framebuffers {
    struct tgl_framebuffer *draw, *read, *initial;
    tgl_key surfaces; /* Of the formats of the surfaces that the default framebuffer stands for. */
};

extern const struct tgl_class_info tgl_framebuffer_class;

struct tgl_framebuffers *tgl_framebuffers_new(struct tgl_context *ctx);
void tgl_framebuffers_free(struct tgl_framebuffers *framebuffers);

tgl_check tgl_framebuffer_check_bind(struct tgl_context *ctx, GLenum target, GLuint name);
void tgl_framebuffer_bind(struct tgl_context *ctx, GLenum target, GLuint name);
bool tgl_framebuffer_is(struct tgl_context *ctx, GLuint name, GLboolean *result);
void tgl_framebuffers_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names);
void tgl_renderbuffers_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names);
/* For a texture or a renderbuffer that is being deleted. */
void tgl_framebuffers_detach(struct tgl_context *ctx, struct tgl_object *image);

/* In these, `which` is a target or a name, and `form` holds the call's other arguments. */
void tgl_framebuffer_attach(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLenum attachment,
                            enum tgl_class class, GLuint name, tgl_key form);
/* `textarget` is -1 for the calls that have none. */
void tgl_framebuffer_attach_level(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which,
                                  GLenum attachment, GLuint name, GLint level, int64_t textarget);
void tgl_framebuffer_attach_layer(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which,
                                  GLenum attachment, GLuint name, GLint level, GLint layer);
void tgl_framebuffer_set_parameter(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLenum pname,
                                   GLint value);
/* A negative count stands for glDrawBuffer, which takes more than glDrawBuffers with one. */
void tgl_framebuffer_set_draw_buffers(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which,
                                      GLsizei count, const GLenum *buffers);
void tgl_framebuffer_set_read_buffer(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which,
                                     GLenum buffer);

/* These three need the lock. The second gives the lowest slot that has the same object as this one, and the third adds
 * the framebuffer's parameters, and its draw and read buffers, to a key. */
struct tgl_framebuffer *tgl_framebuffer_find(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which);
int tgl_framebuffer_first_use(const struct tgl_framebuffer *framebuffer, int slot);
tgl_key tgl_framebuffer_add_settings(struct tgl_context *ctx, struct tgl_framebuffer *framebuffer, tgl_key key);

tgl_key tgl_framebuffer_key(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which);
tgl_key tgl_framebuffer_attachment_key(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which,
                                       GLenum pname);
bool tgl_framebuffer_get_attachment(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which,
                                    GLenum attachment, GLenum pname, GLint *value);
/* For a glGet name whose value belongs to the bound framebuffer. 0 for any other. */
tgl_key tgl_framebuffer_state_key(struct tgl_context *ctx, GLenum pname);
