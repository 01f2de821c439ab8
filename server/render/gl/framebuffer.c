#include "server/render/gl/framebuffer.h"

#include "common/gl/pnames.h"
#include "server/render/gl/object.h"

enum { MOST_ATTACHMENTS = 34 }; /* GL has names for 32 of colour, and for depth and stencil. */

GLuint tglr_framebuffer_name(struct tglr_context *context, enum tgl_addressing addressing, GLuint which) {
    if (addressing != TGL_BY_TARGET)
        return which;
    const bool reads = which == GL_READ_FRAMEBUFFER && tglr_driver_has(&context->driver, GL_READ_FRAMEBUFFER_BINDING);
    return (GLuint)tglr_driver_integer(&context->driver,
                                       reads ? GL_READ_FRAMEBUFFER_BINDING : GL_DRAW_FRAMEBUFFER_BINDING);
}

void tglr_framebuffer_ask(enum tgl_addressing addressing, GLuint which, GLenum attachment, GLenum pname,
                          GLint *values) {
    if (addressing == TGL_BY_TARGET)
        tglr_gl.GetFramebufferAttachmentParameteriv(which, attachment, pname, values);
    else if (addressing == TGL_BY_NAME)
        tglr_gl.GetNamedFramebufferAttachmentParameteriv(which, attachment, pname, values);
    else
        tglr_gl.GetNamedFramebufferAttachmentParameterivEXT(which, attachment, pname, values);
}

/* What the driver has at an attachment, or NULL. */
static struct tglr_object *image_at(struct tglr_context *context, enum tgl_addressing addressing, GLuint which,
                                    GLenum attachment) {
    GLint type = GL_NONE, name = 0;
    tglr_framebuffer_ask(addressing, which, attachment, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, &type);
    if (type != GL_NONE)
        tglr_framebuffer_ask(addressing, which, attachment, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME, &name);
    return tglr_object_find(context, tgl_identifier_class((GLenum)type), (GLuint)name);
}

static struct tglr_object *find(struct tglr_context *context, enum tgl_addressing addressing, GLuint which) {
    return tglr_object_find(context, TGL_FRAMEBUFFER, tglr_framebuffer_name(context, addressing, which));
}

static void survey(struct tglr_context *context, struct tglr_object *framebuffer, enum tgl_addressing addressing,
                   GLuint which, GLenum attachment) {
    tglr_attach(&framebuffer->attachments, attachment, image_at(context, addressing, which, attachment));
}

void tglr_framebuffer_attached(struct tglr_call *call, enum tgl_addressing addressing, GLuint which,
                               GLenum attachment) {
    struct tglr_object *framebuffer = find(call->context, addressing, which);
    /* With a bad target the driver would not answer, and the attachment would look empty. */
    const bool is_target = which == GL_FRAMEBUFFER || which == GL_DRAW_FRAMEBUFFER || which == GL_READ_FRAMEBUFFER;
    if (!framebuffer || !attachment || call->driver->in_primitive || (addressing == TGL_BY_TARGET && !is_target))
        return;
    const struct tglr_probe probe = tglr_probe_begin(call->driver);
    if (attachment == GL_DEPTH_STENCIL_ATTACHMENT) {
        survey(call->context, framebuffer, addressing, which, GL_DEPTH_ATTACHMENT);
        attachment = GL_STENCIL_ATTACHMENT;
    }
    survey(call->context, framebuffer, addressing, which, attachment);
    tglr_probe_end(call->driver, probe);
}

static void follow_deletion(struct tglr_context *context, GLenum target) {
    struct tglr_object *framebuffer = find(context, TGL_BY_TARGET, target);
    if (!framebuffer)
        return;
    GLenum points[MOST_ATTACHMENTS];
    size_t count = 0;
    TGL_ID_MAP_EACH (entry, &framebuffer->attachments) {
        if (((const struct tglr_object *)entry->value)->is_deleted && count < MOST_ATTACHMENTS)
            points[count++] = entry->id;
    }
    while (count)
        survey(context, framebuffer, TGL_BY_TARGET, target, points[--count]);
}

void tglr_framebuffers_follow_deletion(struct tglr_context *context) {
    follow_deletion(context, GL_FRAMEBUFFER);
    if (tglr_driver_has(&context->driver, GL_READ_FRAMEBUFFER_BINDING))
        follow_deletion(context, GL_READ_FRAMEBUFFER);
}
