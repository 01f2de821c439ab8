/* Fence syncs, which the server signals, and reusable ones, which the app does.
 *
 * A waiter holds the handle, so a sync may be destroyed while threads wait on it, as EGL allows. */
#include "client/libGL/egl/surface.h"
#include "client/libGL/platform/binding.h"
#include "common/clock.h"
#include "common/util.h"

#include <pthread.h>

struct egl_sync {
    struct tgl_handle handle;
    struct tgl_fence *fence; /* NULL for a reusable sync. */
    pthread_mutex_t lock;
    pthread_cond_t changed;
    bool signalled;
    uint64_t signals; /* A waiter must see a signal even if it is taken back at once. */
};

static void destroy_sync(void *object) {
    struct egl_sync *sync = object;
    if (sync->fence && !tgl_handle_is_inherited(sync))
        tgl_fence_destroy(sync->fence);
}

static void set_signalled(struct egl_sync *sync, bool signalled) {
    pthread_mutex_lock(&sync->lock);
    sync->signalled = signalled;
    sync->signals += signalled;
    pthread_cond_broadcast(&sync->changed);
    pthread_mutex_unlock(&sync->lock);
}

void tgl_egl_sync_retire(void *sync) {
    if (!tgl_handle_is_inherited(sync))
        set_signalled(sync, true);
    tgl_handle_withdraw(sync);
}

/* Returns whether the sync has signalled. A timeout of 0 only looks. */
static bool wait_for(struct egl_sync *sync, uint64_t timeout_ns) {
    /* 36 years stand for EGL_FOREVER, and keep the deadline from overflowing. */
    static const uint64_t longest_ns = UINT64_C(1) << 60;
    if (sync->fence)
        return tgl_fence_wait(sync->fence, timeout_ns);
    struct timespec deadline = tgl_timespec(tgl_now_ns() + TGL_MIN(timeout_ns, longest_ns));
    pthread_mutex_lock(&sync->lock);
    uint64_t signals = sync->signals;
    while (!sync->signalled && sync->signals == signals &&
           pthread_cond_clockwait(&sync->changed, &sync->lock, CLOCK_MONOTONIC, &deadline) == 0)
        continue;
    bool signalled = sync->signalled || sync->signals != signals;
    pthread_mutex_unlock(&sync->lock);
    return signalled;
}

/* EGL 1.5 and the older extension differ in their error for an unknown type. */
static EGLSync create(const char *command, EGLDisplay dpy, EGLenum type, struct tgl_egl_attributes attributes,
                      EGLint bad_type) {
    const struct tgl_egl_display *display = tgl_egl_display_ready(command, dpy);
    struct tgl_thread_binding binding = tgl_thread_binding_get(TGL_HANDLE_EGL_CONTEXT);
    EGLAttrib name, value;
    if (!display)
        return EGL_NO_SYNC;
    if (type != EGL_SYNC_FENCE && type != EGL_SYNC_REUSABLE_KHR)
        return tgl_egl_refuse(bad_type, "no such type of sync");
    if (type == EGL_SYNC_FENCE && binding.display != display)
        return tgl_egl_refuse(EGL_BAD_MATCH, "no context of this display is current");
    if (tgl_egl_attributes_next(&attributes, &name, &value))
        return tgl_egl_refuse(EGL_BAD_ATTRIBUTE, "this type of sync has no attributes");
    struct egl_sync *sync = TGL_NEW(struct egl_sync);
    tgl_handle_init(sync, TGL_HANDLE_EGL_SYNC, display, destroy_sync);
    pthread_mutex_init(&sync->lock, NULL);
    pthread_cond_init(&sync->changed, NULL);
    if (type == EGL_SYNC_FENCE)
        sync->fence = tgl_fence_create();
    tgl_handle_publish(sync);
    return sync;
}

EGLSync eglCreateSync(EGLDisplay dpy, EGLenum type, const EGLAttrib *attrib_list) {
    return create(__func__, dpy, type, TGL_EGL_WIDE(attrib_list), EGL_BAD_PARAMETER);
}

EGLSyncKHR eglCreateSyncKHR(EGLDisplay dpy, EGLenum type, const EGLint *attrib_list) {
    return create(__func__, dpy, type, TGL_EGL_NARROW(attrib_list), EGL_BAD_ATTRIBUTE);
}

EGLBoolean eglDestroySync(EGLDisplay dpy, EGLSync sync) {
    TGL_HELD struct egl_sync *known = tgl_egl_object_enter(__func__, dpy, TGL_HANDLE_EGL_SYNC, sync);
    if (known)
        tgl_egl_sync_retire(known);
    return known != NULL;
}

EGLint eglClientWaitSync(EGLDisplay dpy, EGLSync sync, EGLint flags, EGLTime timeout) {
    TGL_HELD struct egl_sync *known = tgl_egl_object_enter(__func__, dpy, TGL_HANDLE_EGL_SYNC, sync);
    if (!known)
        return EGL_FALSE;
    /* The flush is asked for only if the sync has not signalled yet. */
    if (wait_for(known, 0))
        return EGL_CONDITION_SATISFIED;
    if (flags & EGL_SYNC_FLUSH_COMMANDS_BIT)
        tgl_context_flush_current();
    return wait_for(known, timeout) ? EGL_CONDITION_SATISFIED : EGL_TIMEOUT_EXPIRED;
}

EGLBoolean eglWaitSync(EGLDisplay dpy, EGLSync sync, EGLint flags) {
    TGL_HELD struct egl_sync *known = tgl_egl_object_enter(__func__, dpy, TGL_HANDLE_EGL_SYNC, sync);
    struct tgl_thread_binding binding = tgl_thread_binding_get(TGL_HANDLE_EGL_CONTEXT);
    if (!known)
        return EGL_FALSE;
    if (binding.display != dpy)
        return tgl_egl_fail(EGL_BAD_MATCH, "no context of this display is current");
    if (flags)
        return tgl_egl_fail(EGL_BAD_PARAMETER, "the flags must be 0");
    /* The server knows nothing of a reusable sync, so this thread waits in its place. */
    if (known->fence)
        tgl_fence_wait_on_server(known->fence);
    else
        wait_for(known, EGL_FOREVER);
    return EGL_TRUE;
}

EGLBoolean eglSignalSyncKHR(EGLDisplay dpy, EGLSyncKHR sync, EGLenum mode) {
    TGL_HELD struct egl_sync *known = tgl_egl_object_enter(__func__, dpy, TGL_HANDLE_EGL_SYNC, sync);
    if (!known)
        return EGL_FALSE;
    if (known->fence)
        return tgl_egl_fail(EGL_BAD_MATCH, "only a reusable sync can be signalled");
    if (mode != EGL_SIGNALED && mode != EGL_UNSIGNALED)
        return tgl_egl_fail(EGL_BAD_ATTRIBUTE, "no such mode");
    set_signalled(known, mode == EGL_SIGNALED);
    return EGL_TRUE;
}

static EGLBoolean get_attribute(const char *command, EGLDisplay dpy, EGLSync handle, EGLint name, EGLint *value) {
    TGL_HELD struct egl_sync *sync = tgl_egl_object_enter(command, dpy, TGL_HANDLE_EGL_SYNC, handle);
    if (!sync)
        return EGL_FALSE;
    if (!value)
        return tgl_egl_fail(EGL_BAD_PARAMETER, "no room for the answer");
    if (name == EGL_SYNC_TYPE)
        *value = sync->fence ? EGL_SYNC_FENCE : EGL_SYNC_REUSABLE_KHR;
    else if (name == EGL_SYNC_STATUS)
        *value = wait_for(sync, 0) ? EGL_SIGNALED : EGL_UNSIGNALED;
    else if (name == EGL_SYNC_CONDITION && sync->fence)
        *value = EGL_SYNC_PRIOR_COMMANDS_COMPLETE;
    else
        return tgl_egl_fail(EGL_BAD_ATTRIBUTE, "this type of sync has no such attribute");
    return EGL_TRUE;
}

EGLBoolean eglGetSyncAttribKHR(EGLDisplay dpy, EGLSyncKHR sync, EGLint attribute, EGLint *value) {
    return get_attribute(__func__, dpy, sync, attribute, value);
}

EGLBoolean eglGetSyncAttrib(EGLDisplay dpy, EGLSync sync, EGLint attribute, EGLAttrib *value) {
    EGLint narrow = 0;
    EGLBoolean done = get_attribute(__func__, dpy, sync, attribute, value ? &narrow : NULL);
    if (done && value)
        *value = narrow;
    return done;
}
