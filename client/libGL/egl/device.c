/* EGL_EXT_device_base. There is one device: the one on which the server renders. */
#include "client/libGL/egl/display.h"
#include "client/libGL/platform/offer.h"
#include "client/libGL/stream/session.h"

/* The handle is only ever compared, so any fixed address will do. Listing the device opens no session. */
EGLDeviceEXT tgl_egl_device(void) {
    static char device;
    return &device;
}

EGLBoolean eglQueryDevicesEXT(EGLint max_devices, EGLDeviceEXT *devices, EGLint *num_devices) {
    tgl_egl_begin(__func__);
    if (!num_devices || (devices && max_devices <= 0))
        return tgl_egl_fail(EGL_BAD_PARAMETER, "no room for the answer");
    if (devices)
        devices[0] = tgl_egl_device();
    *num_devices = 1;
    return EGL_TRUE;
}

EGLBoolean eglQueryDeviceAttribEXT(EGLDeviceEXT device, TGL_UNUSED EGLint attribute, TGL_UNUSED EGLAttrib *value) {
    tgl_egl_begin(__func__);
    if (device != tgl_egl_device())
        return tgl_egl_fail(EGL_BAD_DEVICE_EXT, "no such device");
    return tgl_egl_fail(EGL_BAD_ATTRIBUTE, "the device has no attributes");
}

const char *eglQueryDeviceStringEXT(EGLDeviceEXT device, EGLint name) {
    tgl_egl_begin(__func__);
    if (device != tgl_egl_device())
        return tgl_egl_refuse(EGL_BAD_DEVICE_EXT, "no such device");
    const Tgl__Device *remote = tgl_session_device();
    if (name == EGL_EXTENSIONS && !remote)
        return "";
    if (name == EGL_EXTENSIONS)
        return remote->software ? "EGL_EXT_device_query_name EGL_MESA_device_software" : "EGL_EXT_device_query_name";
    if (remote && (name == EGL_RENDERER_EXT || name == EGL_VENDOR))
        return name == EGL_VENDOR ? tgl_device_vendor() : tgl_device_renderer();
    return tgl_egl_refuse(EGL_BAD_PARAMETER, "no such string");
}

EGLBoolean eglQueryDisplayAttribEXT(EGLDisplay dpy, EGLint attribute, EGLAttrib *value) {
    if (!tgl_egl_display_ready(__func__, dpy))
        return EGL_FALSE;
    if (attribute != EGL_DEVICE_EXT)
        return tgl_egl_fail(EGL_BAD_ATTRIBUTE, "no such display attribute");
    if (!value)
        return tgl_egl_fail(EGL_BAD_PARAMETER, "no room for the answer");
    *value = (EGLAttrib)tgl_egl_device();
    return EGL_TRUE;
}
