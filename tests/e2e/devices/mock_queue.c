#include "tests/e2e/devices/mock_queue.h"

#include <unistd.h>

enum { KEPT_FENCES = 64 };

static struct tgl_mock_machine *machine;

/* The GL thread's. */
static EGLContext last_worker;            /* The context that did the latest work, until that is known to be done. */
static EGLContext follower;               /* The last to have made the device wait for that work. */
static EGLSync later_fences[KEPT_FENCES]; /* Those that stand behind that work. */
static size_t later_fence_count;

static _Thread_local bool has_awaited_frame;

void tgl_mock_queue_start(struct tgl_mock_machine *counts) {
    machine = counts;
}

static bool is_gl_thread(void) {
    return gettid() == getpid();
}

static bool follows_all_work(void) {
    EGLContext current = NEXT(eglGetCurrentContext)();
    return !last_worker || current == last_worker || current == follower;
}

static bool is_behind_all_work(EGLSync fence) {
    for (size_t i = 0; i < TGL_MIN(later_fence_count, (size_t)KEPT_FENCES); i++) {
        if (later_fences[i] == fence)
            return true;
    }
    return false;
}

void tgl_mock_queue_work(void) {
    machine->work++;
    machine->unordered_work += !follows_all_work();
    last_worker = NEXT(eglGetCurrentContext)();
    follower = EGL_NO_CONTEXT;
    later_fence_count = 0;
}

EGLSync tgl_mock_queue_fence(EGLSync fence) {
    if (follows_all_work())
        later_fences[later_fence_count++ % KEPT_FENCES] = fence;
    return fence;
}

/* The GL thread waits for the device. */
static void stall(bool for_all_work) {
    machine->waits++;
    if (for_all_work)
        last_worker = EGL_NO_CONTEXT;
}

void tgl_mock_queue_read(void) {
    if (is_gl_thread()) {
        stall(follows_all_work());
    } else {
        machine->unordered_work += !has_awaited_frame;
        has_awaited_frame = false;
    }
}

TGL_EXPORT EGLBoolean eglWaitSync(EGLDisplay dpy, EGLSync sync, EGLint flags) {
    if (is_behind_all_work(sync))
        follower = NEXT(eglGetCurrentContext)();
    return NEXT(eglWaitSync)(dpy, sync, flags);
}

TGL_EXPORT EGLint eglClientWaitSync(EGLDisplay dpy, EGLSync sync, EGLint flags, EGLTime timeout) {
    if (timeout && is_gl_thread()) {
        stall(is_behind_all_work(sync));
    } else if (timeout) {
        while (machine->work < machine->busy_until)
            usleep(1000);
        has_awaited_frame = true;
    }
    return NEXT(eglClientWaitSync)(dpy, sync, flags, timeout);
}

static void finish(void) {
    stall(follows_all_work());
    DRIVER(glFinish)();
}

static void clear_tex_image(GLuint texture, GLint level, GLenum format, GLenum type, const void *data) {
    tgl_mock_queue_work();
    DRIVER(glClearTexImage)(texture, level, format, type, data);
}

const struct tgl_mock_override tgl_mock_queue_overrides[] = {
    {"glFinish", finish},
    {"glClearTexImage", (void (*)(void))clear_tex_image},
    {0},
};
