#include "server/render/gl/read_ahead.h"

#include "server/render/gl/activation.h"
#include "server/render/gl/buffer.h"
#include "server/render/gl/object.h"

enum { USUAL_PIXEL_SIZE = 4 };

struct tglr_read_ahead {
    GLuint buffer; /* The driver's name. */
    uint64_t offset, size;
    uint32_t request;
    EGLSync sync; /* None if the device has no fences. */
    struct tglr_read_ahead *next;
};

static void push(struct tglr_worker *worker, uint32_t request, struct tgl_payload *payload) {
    Tgl__BufferContents contents = TGL__BUFFER_CONTENTS__INIT;
    contents.request = request;
    contents.is_last = !payload;
    tglr_worker_push(worker, TGL_MESSAGE(BUFFER_CONTENTS, buffer_contents, &contents), payload);
}

void tglr_read_ahead(struct tglr_call *call, GLuint buffer, GLuint64 offset, GLuint64 size, GLuint request) {
    if (!request || size > TGL_MAX_READ_AHEAD || offset > INT64_MAX - size) {
        tglr_call_fail(call, "is out of range");
        return;
    }
    struct tglr_read_ahead **end = &call->context->read_aheads;
    int pending = 0;
    for (; *end; end = &(*end)->next)
        pending++;
    if (pending == TGLR_MAX_READ_AHEADS || call->driver->in_primitive) {
        push(call->worker, request, NULL);
        return;
    }
    const struct tglr_device *device = call->worker->device;
    *end = TGL_NEW(struct tglr_read_ahead);
    **end = (struct tglr_read_ahead){.buffer = buffer, .offset = offset, .size = size, .request = request};
    if (device->has_fences)
        (*end)->sync = eglCreateSync(device->display, EGL_SYNC_FENCE, NULL);
    tglr_gl.Flush();
    call->session->has_pending = true;
}

static bool is_live(struct tglr_context *context, GLuint name) {
    const struct tglr_object *buffer = tglr_object_find(context, TGL_BUFFER, name);
    return buffer && !buffer->is_deleted;
}

static void push_contents(struct tglr_context *context, const struct tglr_read_ahead *read) {
    if (context->driver.in_primitive || !tglr_context_activate(context))
        return;
    const GLuint bound = tglr_buffer_name(context, TGL_BY_TARGET, GL_PIXEL_PACK_BUFFER);
    if (!is_live(context, read->buffer) || tglr_buffer_is_stuck(context, GL_PIXEL_PACK_BUFFER))
        return;
    const struct tglr_probe probe = tglr_probe_begin(&context->driver);
    tglr_gl.BindBuffer(GL_PIXEL_PACK_BUFFER, read->buffer);
    const bool is_bound = !tglr_probe_end(&context->driver, probe);
    for (uint64_t at = 0; is_bound && at < read->size; at += TGL_MAX_PAYLOAD) {
        struct tgl_payload *payload = tgl_payload_new(TGL_MAX_PAYLOAD);
        payload->size = TGL_MIN(read->size - at, TGL_MAX_PAYLOAD);
        payload->pixel_size = USUAL_PIXEL_SIZE;
        if (!tglr_buffer_fetch(context, GL_PIXEL_PACK_BUFFER, read->offset + at, payload->size, payload->bytes)) {
            tgl_payload_free(payload);
            break;
        }
        push(&context->session->worker, read->request, payload);
    }
    if (is_bound)
        tglr_gl.BindBuffer(GL_PIXEL_PACK_BUFFER, bound);
}

static void end_first(struct tglr_context *context) {
    struct tglr_worker *worker = &context->session->worker;
    struct tglr_read_ahead *read = context->read_aheads;
    context->read_aheads = read->next;
    if (!context->session->is_ending)
        push(worker, read->request, NULL);
    if (read->sync)
        eglDestroySync(worker->device->display, read->sync);
    free(read);
}

bool tglr_read_aheads_poll(struct tglr_context *context) {
    EGLDisplay display = context->session->worker.device->display;
    for (const struct tglr_read_ahead *read; (read = context->read_aheads); end_first(context)) {
        if (read->sync && eglClientWaitSync(display, read->sync, 0, 0) == EGL_TIMEOUT_EXPIRED)
            return true;
        push_contents(context, read);
    }
    return false;
}

void tglr_read_aheads_abandon(struct tglr_context *context) {
    while (context->read_aheads)
        end_first(context);
}
