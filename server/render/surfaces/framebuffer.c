#include "server/render/surfaces/framebuffer.h"

#include "common/gl/pnames.h"
#include "server/render/calls/results.h"
#include "server/render/session.h"
#include "server/render/surfaces/surface.h"

enum { MAX_LISTED_BUFFERS = 16, ACCUMULATION_BITS = 16 };

unsigned tgl_buffers_named(GLenum buffer) {
    const bool both = buffer == GL_LEFT || buffer == GL_FRONT_AND_BACK;
    return (both || buffer == GL_FRONT || buffer == GL_FRONT_LEFT ? TGL_FRONT : 0) |
           (both || buffer == GL_BACK || buffer == GL_BACK_LEFT ? TGL_BACK : 0);
}

void tgl_framebuffer_init(struct tgl_render_context *context) {
    GLint native = GL_BACK;
    if (!context->is_es)
        tgl_gl.GetIntegerv(GL_DRAW_BUFFER, &native);
    context->framebuffer.native = tgl_buffers_named((GLenum)native) == TGL_FRONT ? GL_FRONT : GL_BACK;
    context->framebuffer.most_depth =
        TGL_MIN(tgl_context_integer(context, GL_MAX_ATTRIB_STACK_DEPTH), TGL_ATTRIBUTE_STACK);
}

void tgl_framebuffer_attach(struct tgl_render_context *context, uint32_t draw_surface, uint32_t read_surface) {
    struct tgl_framebuffer *framebuffer = &context->framebuffer;
    const struct tgl_render_surface *draw = tgl_surface_find(context->session, draw_surface);
    framebuffer->draw_surface = draw_surface;
    framebuffer->read_surface = read_surface;
    if (!draw || framebuffer->had_surface)
        return;
    const GLenum first = draw->description.double_buffered || draw->description.single_buffer_is_back || context->is_es
                             ? GL_BACK
                             : GL_FRONT;
    framebuffer->choice = (struct tgl_buffer_choice){{first}, first};
    framebuffer->had_surface = true;
    if (tgl_context_activate(context)) {
        tgl_gl.Viewport(0, 0, (GLsizei)draw->description.width, (GLsizei)draw->description.height);
        tgl_gl.Scissor(0, 0, (GLsizei)draw->description.width, (GLsizei)draw->description.height);
        /* Drivers differ in what they first call a pbuffer's one buffer. */
        if (draw->description.single_buffer_is_back && !context->is_es &&
            tgl_framebuffer_is_default(context, TGL_BY_TARGET, GL_READ_FRAMEBUFFER)) {
            GLint read = GL_BACK;
            tgl_gl.GetIntegerv(GL_READ_BUFFER, &read);
            framebuffer->choice.read = (GLenum)read;
        }
    }
}

static unsigned drawn_buffers(const struct tgl_framebuffer *framebuffer) {
    return tgl_buffers_named(framebuffer->choice.draw[0]) | tgl_buffers_named(framebuffer->choice.draw[1]);
}

bool tgl_framebuffer_bind_surfaces(struct tgl_render_context *context) {
    struct tgl_session *session = context->session;
    const struct tgl_framebuffer *framebuffer = &context->framebuffer;
    struct tgl_render_surface *draw = tgl_surface_find(session, framebuffer->draw_surface);
    struct tgl_render_surface *read = tgl_surface_find(session, framebuffer->read_surface);
    session->call.has_untouched_surface = draw && read && (draw->flip.is_untouched || read->flip.is_untouched);
    if (!draw || !read)
        return tgl_egl_bind(session, context->egl, EGL_NO_SURFACE, EGL_NO_SURFACE);
    const unsigned drawn = drawn_buffers(framebuffer);
    const bool to_front = drawn ? drawn == TGL_FRONT : draw->depth_is_in_front;
    /* What was drawn to both goes to the front before the back moves on alone. */
    if (draw->front_follows_back && drawn != (TGL_FRONT | TGL_BACK))
        tgl_surface_front(session, draw);
    const bool from_front = tgl_buffers_named(framebuffer->choice.read) & TGL_FRONT;
    EGLSurface draw_buffer = to_front ? tgl_surface_front(session, draw) : draw->back;
    EGLSurface read_buffer = from_front ? tgl_surface_front(session, read) : read->back;
    tgl_surface_copy_depth(session, draw, to_front);
    draw->depth_is_in_front = to_front && draw->front;
    draw->front_follows_back = drawn == (TGL_FRONT | TGL_BACK) && draw->description.double_buffered;
    return !*session->failure && tgl_egl_bind(session, context->egl, draw_buffer, read_buffer);
}

bool tgl_framebuffer_prepare_read(struct tgl_call *call) {
    struct tgl_render_context *context = call->context;
    struct tgl_render_surface *read = tgl_surface_find(call->session, context->framebuffer.read_surface);
    if (!read || !read->front || context->in_primitive)
        return true;
    tgl_surface_copy_depth(call->session, read, tgl_buffers_named(context->framebuffer.choice.read) & TGL_FRONT);
    return tgl_context_activate(context);
}

bool tgl_framebuffer_is_default(struct tgl_render_context *context, enum tgl_addressing addressing, GLuint which) {
    if (addressing != TGL_BY_TARGET)
        return !which;
    const bool reads = which == GL_READ_FRAMEBUFFER && tgl_context_has(context, GL_READ_FRAMEBUFFER_BINDING);
    return !tgl_context_integer(context, reads ? GL_READ_FRAMEBUFFER_BINDING : GL_DRAW_FRAMEBUFFER_BINDING);
}

bool tgl_framebuffer_state(struct tgl_render_context *context, GLenum pname, GLuint *value) {
    const struct tgl_framebuffer *framebuffer = &context->framebuffer;
    const struct tgl_render_surface *draw = tgl_surface_find(context->session, framebuffer->draw_surface);
    if (!draw || context->is_es)
        return false;
    switch (pname) {
    case GL_DOUBLEBUFFER: *value = draw->description.double_buffered; return true;
    case GL_DRAW_BUFFER:
    case GL_DRAW_BUFFER0: *value = framebuffer->choice.draw[0]; return true;
    case GL_DRAW_BUFFER1: *value = framebuffer->choice.draw[1]; return true;
    case GL_READ_BUFFER: *value = framebuffer->choice.read; return true;
    default:
        *value = draw->description.accumulation ? ACCUMULATION_BITS : 0;
        return pname >= GL_ACCUM_RED_BITS && pname <= GL_ACCUM_ALPHA_BITS;
    }
}

static bool is_virtual(struct tgl_render_context *context, enum tgl_addressing addressing, GLuint which,
                       GLenum target) {
    return !context->is_es &&
           tgl_framebuffer_is_default(context, addressing, addressing == TGL_BY_TARGET ? target : which);
}

static GLenum native_left(const struct tgl_render_context *context) {
    return context->framebuffer.native == GL_FRONT ? GL_FRONT_LEFT : GL_BACK_LEFT;
}

static void select_one(struct tgl_call *call, enum tgl_addressing addressing, GLuint which, GLenum buffer,
                       bool reading) {
    struct tgl_render_context *context = call->context;
    const bool is_ours = is_virtual(context, addressing, which, reading ? GL_READ_FRAMEBUFFER : GL_DRAW_FRAMEBUFFER);
    const GLenum given = is_ours && tgl_buffers_named(buffer) ? context->framebuffer.native : buffer;
    tgl_errors_collect(context);
    if (addressing == TGL_BY_TARGET)
        (reading ? tgl_gl.ReadBuffer : tgl_gl.DrawBuffer)(given);
    else if (addressing == TGL_BY_NAME)
        (reading ? tgl_gl.NamedFramebufferReadBuffer : tgl_gl.NamedFramebufferDrawBuffer)(which, given);
    else
        (reading ? tgl_gl.FramebufferReadBufferEXT : tgl_gl.FramebufferDrawBufferEXT)(which, given);
    if (!is_ours || tgl_errors_collect(context))
        return;
    if (reading)
        context->framebuffer.choice.read = buffer;
    else
        context->framebuffer.choice = (struct tgl_buffer_choice){{buffer}, context->framebuffer.choice.read};
    tgl_context_activate(context);
}

static void run_draw_buffer(struct tgl_call *call, const struct tgl_list_step *step) {
    select_one(call, TGL_BY_TARGET, 0, step->argument, false);
}

static void run_read_buffer(struct tgl_call *call, const struct tgl_list_step *step) {
    select_one(call, TGL_BY_TARGET, 0, step->argument, true);
}

void tgl_framebuffer_draw_buffer(struct tgl_call *call, enum tgl_addressing addressing, GLuint which, GLenum buffer) {
    if (addressing == TGL_BY_TARGET)
        tgl_list_perform(call, (struct tgl_list_step){run_draw_buffer, buffer, 0});
    else
        select_one(call, addressing, which, buffer, false);
}

void tgl_framebuffer_read_buffer(struct tgl_call *call, enum tgl_addressing addressing, GLuint which, GLenum buffer) {
    if (addressing == TGL_BY_TARGET)
        tgl_list_perform(call, (struct tgl_list_step){run_read_buffer, buffer, 0});
    else
        select_one(call, addressing, which, buffer, true);
}

void tgl_framebuffer_draw_buffers(struct tgl_call *call, enum tgl_addressing addressing, GLuint which, GLsizei count,
                                  const GLenum *buffers) {
    struct tgl_render_context *context = call->context;
    const bool is_compiled = context->list.mode && addressing == TGL_BY_TARGET;
    if (is_compiled && count == 1 && buffers && (*buffers == GL_FRONT_LEFT || *buffers == GL_BACK_LEFT)) {
        tgl_framebuffer_draw_buffer(call, addressing, which, *buffers);
        return;
    }
    const bool is_ours = !is_compiled && count >= 0 && count <= MAX_LISTED_BUFFERS && (buffers || !count) &&
                         is_virtual(context, addressing, which, GL_DRAW_FRAMEBUFFER);
    GLenum given[MAX_LISTED_BUFFERS], chosen[2] = {GL_NONE, GL_NONE};
    /* The second of the two buffers has no place of its own. One that is named twice stays the driver's error. */
    for (GLsizei i = 0; is_ours && i < count; i++) {
        given[i] = buffers[i];
        if (buffers[i] != GL_FRONT_LEFT && buffers[i] != GL_BACK_LEFT && buffers[i] != GL_BACK)
            continue;
        const bool is_second = chosen[0] && chosen[0] != buffers[i];
        chosen[is_second] = buffers[i];
        if (buffers[i] != GL_BACK)
            given[i] = is_second ? GL_NONE : native_left(context);
    }
    tgl_errors_collect(context);
    if (addressing == TGL_BY_TARGET)
        tgl_gl.DrawBuffers(count, is_ours ? given : buffers);
    else
        (addressing == TGL_BY_NAME ? tgl_gl.NamedFramebufferDrawBuffers
                                   : tgl_gl.FramebufferDrawBuffersEXT)(which, count, is_ours ? given : buffers);
    if (!is_ours || tgl_errors_collect(context))
        return;
    memcpy(context->framebuffer.choice.draw, chosen, sizeof chosen);
    tgl_context_activate(context);
}

static void follow_push(struct tgl_call *call, const struct tgl_list_step *step) {
    struct tgl_framebuffer *framebuffer = &call->context->framebuffer;
    if (framebuffer->depth >= framebuffer->most_depth || call->context->in_primitive)
        return;
    framebuffer->stack[framebuffer->depth].mask = step->argument;
    framebuffer->stack[framebuffer->depth++].choice = framebuffer->choice;
}

static void follow_pop(struct tgl_call *call, TGL_UNUSED const struct tgl_list_step *step) {
    struct tgl_framebuffer *framebuffer = &call->context->framebuffer;
    if (!framebuffer->depth || call->context->in_primitive)
        return;
    const GLbitfield mask = framebuffer->stack[--framebuffer->depth].mask;
    const struct tgl_buffer_choice *saved = &framebuffer->stack[framebuffer->depth].choice;
    if (!memcmp(saved, &framebuffer->choice, sizeof *saved) ||
        !tgl_framebuffer_is_default(call->context, TGL_BY_TARGET, GL_FRAMEBUFFER))
        return;
    if (mask & GL_COLOR_BUFFER_BIT)
        memcpy(framebuffer->choice.draw, saved->draw, sizeof saved->draw);
    if (mask & GL_PIXEL_MODE_BIT)
        framebuffer->choice.read = saved->read;
    tgl_context_activate(call->context);
}

void tgl_framebuffer_push_attributes(struct tgl_call *call, GLbitfield mask) {
    tgl_gl.PushAttrib(mask);
    tgl_list_follow_attributes(call, (struct tgl_list_step){follow_push, mask, 0}, 1);
}

void tgl_framebuffer_pop_attributes(struct tgl_call *call) {
    tgl_gl.PopAttrib();
    tgl_list_follow_attributes(call, (struct tgl_list_step){follow_pop, 0, 0}, -1);
}

void tgl_framebuffer_attachment_parameter(struct tgl_call *call, enum tgl_addressing addressing, GLuint which,
                                          GLenum attachment, GLenum pname, GLint *values) {
    if ((attachment == GL_FRONT_LEFT || attachment == GL_BACK_LEFT) &&
        is_virtual(call->context, addressing, which, which))
        attachment = native_left(call->context);
    (addressing == TGL_BY_TARGET ? tgl_gl.GetFramebufferAttachmentParameteriv
     : addressing == TGL_BY_NAME
         ? tgl_gl.GetNamedFramebufferAttachmentParameteriv
         : tgl_gl.GetNamedFramebufferAttachmentParameterivEXT)(which, attachment, pname, values);
    if (pname != GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME || !tgl_out_is_written(values, sizeof *values) || !*values)
        return;
    GLint type = GL_NONE;
    tgl_framebuffer_attachment_parameter(call, addressing, which, attachment, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE,
                                         &type);
    *values = (GLint)tgl_name_to_client(call->context, tgl_identifier_class((GLenum)type), (GLuint)*values);
}
