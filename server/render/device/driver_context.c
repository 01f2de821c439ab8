#include "server/render/device/driver_context.h"

#include <assert.h>

/* glFlush and glFinish would make Mesa's software drivers copy the whole pbuffer, as if to show it. */
EGLSync tglr_egl_fence(struct tglr_worker *worker) {
    const struct tglr_device *device = worker->device;
    EGLSync fence = device->has_fences ? eglCreateSync(device->display, EGL_SYNC_FENCE, NULL) : EGL_NO_SYNC;
    if (fence)
        eglClientWaitSync(device->display, fence, EGL_SYNC_FLUSH_COMMANDS_BIT, 0);
    else
        tglr_gl.Finish();
    return fence;
}

static void set_handed_over(struct tglr_worker *worker, EGLSync fence) {
    if (worker->handed_over)
        eglDestroySync(worker->device->display, worker->handed_over);
    worker->handed_over = fence;
}

/* One fence is enough, since the bound context has itself waited for the one before. */
void tglr_egl_hand_over(struct tglr_worker *worker) {
    assert(worker->bound.context && !(worker->current && worker->current->in_primitive));
    set_handed_over(worker, tglr_egl_fence(worker));
    if (worker->device->takes_gpu_path || !worker->handed_over)
        return;
    /* A software driver's queue is the processors, so there is nothing to gain by running ahead of it. */
    if (eglClientWaitSync(worker->device->display, worker->handed_over, 0, EGL_FOREVER) != EGL_CONDITION_SATISFIED)
        tglr_gl.Finish();
    set_handed_over(worker, EGL_NO_SYNC);
}

void tglr_egl_release(struct tglr_worker *worker) {
    set_handed_over(worker, EGL_NO_SYNC);
}

/* Contexts are made not to flush on release. This does it where the app expects one, or the next context needs one. */
static void release_context(struct tglr_worker *worker, EGLContext next) {
    const struct tglr_driver_context *old = worker->current;
    if (!old || old->in_primitive)
        return;
    if (worker->device->takes_gpu_path)
        tglr_egl_hand_over(worker);
    else if (old->flushes_on_release || next == worker->device->helper)
        tglr_gl.Flush();
}

/* Some contexts, such as those of ES 1, may be unable to make the GPU wait. */
static void follow_other_contexts(struct tglr_worker *worker) {
    if (worker->handed_over && !eglWaitSync(worker->device->display, worker->handed_over, 0))
        eglClientWaitSync(worker->device->display, worker->handed_over, 0, EGL_FOREVER);
}

bool tglr_egl_bind(struct tglr_worker *worker, EGLContext context, EGLSurface draw, EGLSurface read) {
    struct tglr_egl_binding *bound = &worker->bound;
    if (bound->context == context && bound->draw == draw && bound->read == read)
        return true;
    const bool is_switch = bound->context != context;
    if (is_switch)
        release_context(worker, context);
    worker->current = NULL;
    *bound = (struct tglr_egl_binding){context, draw, read};
    if (!eglMakeCurrent(worker->device->display, draw, read, context)) {
        *bound = (struct tglr_egl_binding){0};
        tglr_worker_fail(worker, "the driver cannot bind a context (EGL error 0x%x)", (unsigned)eglGetError());
        return false;
    }
    if (is_switch && context)
        follow_other_contexts(worker);
    return true;
}

void tglr_driver_check_reset(struct tglr_driver_context *driver, bool is_known) {
    struct tglr_worker *worker = driver->worker;
    const bool can_ask = driver->loses_on_reset && !driver->in_primitive && driver->version >= 20; /* Not in ES 1. */
    const GLenum status = can_ask ? tglr_gl.GetGraphicsResetStatus() : GL_NO_ERROR;
    if ((!status && !is_known) || *worker->failure)
        return;
    worker->reset = (struct tglr_reset){status ? status : GL_UNKNOWN_CONTEXT_RESET, driver->id};
    worker->counters.resets++;
    worker->device->was_reset = true;
    tglr_worker_fail(worker, "the server's device was reset");
}

bool tglr_driver_has(const struct tglr_driver_context *driver, GLenum pname) {
    return pname && tgl_id_map_get(&driver->pnames, pname);
}

GLint tglr_driver_integer(const struct tglr_driver_context *driver, GLenum pname) {
    GLint value = 0;
    if (!driver->in_primitive && tglr_driver_has(driver, pname))
        tglr_gl.GetIntegerv(pname, &value);
    return value;
}

bool tglr_driver_check_primitive(struct tglr_driver_context *driver) {
    /* Every context has this pname, and no alignment is 0, so a 0 can only mean that the driver did not answer. */
    GLint alignment = 0;
    tglr_gl.GetIntegerv(GL_UNPACK_ALIGNMENT, &alignment);
    return driver->in_primitive = !alignment;
}
