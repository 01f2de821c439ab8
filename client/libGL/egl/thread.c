/* Each thread's error and API, and EGL_KHR_debug.
 *
 * Every EGL call begins with tgl_egl_begin(), and fails through tgl_egl_fail(). So eglGetError always tells of the
 * thread's last call, and each error reaches the debug callback with that call's name. */
#include "client/libGL/egl/display.h"
#include "client/libGL/platform/binding.h"
#include "common/util.h"

static _Thread_local struct {
    EGLint error; /* 0 for EGL_SUCCESS. */
    EGLenum api;  /* 0 for the default. */
    const char *command;
    EGLLabelKHR label, object_label;
} thread;

static _Atomic EGLDEBUGPROCKHR debug_callback;
/* From EGL_DEBUG_MSG_CRITICAL_KHR to EGL_DEBUG_MSG_INFO_KHR. */
static _Atomic bool message_enabled[] = {true, true, false, false};

void tgl_egl_begin(const char *command) {
    tgl_egl_claim_error();
    thread.error = 0;
    thread.command = command;
    thread.object_label = NULL;
}

void tgl_egl_concern(const void *object) {
    thread.object_label = object ? ((const struct tgl_handle *)object)->label : NULL;
}

EGLBoolean tgl_egl_fail(EGLint error, const char *cause) {
    EGLint type = error == EGL_BAD_ALLOC ? EGL_DEBUG_MSG_CRITICAL_KHR : EGL_DEBUG_MSG_ERROR_KHR;
    EGLDEBUGPROCKHR callback = debug_callback;
    if (callback && message_enabled[type - EGL_DEBUG_MSG_CRITICAL_KHR])
        callback(error, thread.command, type, thread.label, thread.object_label, cause);
    /* The error is set after the callback, which may itself have called EGL. */
    tgl_egl_claim_error();
    thread.error = error;
    return EGL_FALSE;
}

void *tgl_egl_refuse(EGLint error, const char *cause) {
    tgl_egl_fail(error, cause);
    return NULL;
}

EGLint eglGetError(void) {
    EGLint error = thread.error ? thread.error : EGL_SUCCESS;
    thread.error = 0;
    return error;
}

bool tgl_egl_attributes_next(struct tgl_egl_attributes *attributes, EGLAttrib *name, EGLAttrib *value) {
    if (attributes->narrow && *attributes->narrow != EGL_NONE) {
        *name = *attributes->narrow++;
        *value = *attributes->narrow++;
        return true;
    }
    if (attributes->wide && *attributes->wide != EGL_NONE) {
        *name = *attributes->wide++;
        *value = *attributes->wide++;
        return true;
    }
    return false;
}

EGLenum tgl_egl_api(void) {
    return thread.api ? thread.api : EGL_OPENGL_ES_API;
}

EGLBoolean eglBindAPI(EGLenum api) {
    tgl_egl_begin(__func__);
    if (api != EGL_OPENGL_API && api != EGL_OPENGL_ES_API)
        return tgl_egl_fail(EGL_BAD_PARAMETER, "the API is neither OpenGL nor OpenGL ES");
    thread.api = api;
    return EGL_TRUE;
}

EGLBoolean eglReleaseThread(void) {
    if (tgl_thread_binding_get(TGL_HANDLE_EGL_CONTEXT).context)
        tgl_thread_binding_clear();
    thread.error = 0;
    thread.api = 0;
    thread.label = NULL;
    return EGL_TRUE;
}

static bool is_message_type(EGLAttrib name) {
    return name >= EGL_DEBUG_MSG_CRITICAL_KHR && name <= EGL_DEBUG_MSG_INFO_KHR;
}

/* libglvnd has checked the list, and answers eglQueryDebugKHR itself. */
EGLint eglDebugMessageControlKHR(EGLDEBUGPROCKHR callback, const EGLAttrib *attrib_list) {
    struct tgl_egl_attributes attributes = TGL_EGL_WIDE(attrib_list);
    for (EGLAttrib name, value; tgl_egl_attributes_next(&attributes, &name, &value);)
        if (is_message_type(name))
            message_enabled[name - EGL_DEBUG_MSG_CRITICAL_KHR] = value != EGL_FALSE;
    debug_callback = callback;
    /* Without a callback the defaults return: only critical messages and errors. */
    if (!callback)
        for (size_t i = 0; i < TGL_COUNT(message_enabled); i++)
            message_enabled[i] = i <= EGL_DEBUG_MSG_ERROR_KHR - EGL_DEBUG_MSG_CRITICAL_KHR;
    return EGL_SUCCESS;
}

EGLBoolean eglQueryDebugKHR(EGLint attribute, EGLAttrib *value) {
    tgl_egl_begin(__func__);
    if (attribute != EGL_DEBUG_CALLBACK_KHR && !is_message_type(attribute))
        return tgl_egl_fail(EGL_BAD_ATTRIBUTE, "no such debug attribute");
    *value = attribute == EGL_DEBUG_CALLBACK_KHR ? (EGLAttrib)debug_callback
                                                 : message_enabled[attribute - EGL_DEBUG_MSG_CRITICAL_KHR];
    return EGL_TRUE;
}

static struct tgl_handle *hold_labelled(const struct tgl_egl_display *display, EGLenum type, EGLObjectKHR object) {
    switch (type) {
    case EGL_OBJECT_DISPLAY_KHR: return object == display ? tgl_handle_hold(object) : NULL;
    case EGL_OBJECT_CONTEXT_KHR: return tgl_handle_find(TGL_HANDLE_EGL_CONTEXT, display, object);
    case EGL_OBJECT_SURFACE_KHR: return tgl_handle_find(TGL_HANDLE_EGL_SURFACE, display, object);
    case EGL_OBJECT_IMAGE_KHR: return tgl_egl_image_hold(display, object);
    case EGL_OBJECT_SYNC_KHR: return tgl_handle_find(TGL_HANDLE_EGL_SYNC, display, object);
    default: return NULL;
    }
}

EGLint eglLabelObjectKHR(EGLDisplay display, EGLenum objectType, EGLObjectKHR object, EGLLabelKHR label) {
    if (objectType == EGL_OBJECT_THREAD_KHR) {
        thread.label = label;
        return EGL_SUCCESS;
    }
    struct tgl_egl_display *known = tgl_egl_display_find(__func__, display);
    if (!known)
        return EGL_BAD_DISPLAY;
    TGL_HELD struct tgl_handle *handle = hold_labelled(known, objectType, object);
    if (!handle) {
        tgl_egl_fail(EGL_BAD_PARAMETER, "the display has no such object of that type");
        return EGL_BAD_PARAMETER;
    }
    handle->label = label;
    return EGL_SUCCESS;
}
