#include "client/libGL/platform/xlib_display.h"

#include "common/util.h"

#include <X11/Xlibint.h>

/* Servers hand these numbers out from the bottom. GLX has 14 errors and 17 events. */
enum { SPARE_OPCODE = 255, SPARE_FIRST_ERROR = 240, SPARE_FIRST_EVENT = 111 };

struct xlib_display {
    struct tgl_handle handle;
    XExtCodes codes;
    void (*_Atomic closing[TGL_XLIB_USERS])(Display *display);
};

static bool is_for(const void *object, const void *display) {
    return ((const struct tgl_handle *)object)->owner == display;
}

static int close_display(Display *display, TGL_UNUSED XExtCodes *codes) {
    TGL_HELD struct xlib_display *known = tgl_handle_search(TGL_HANDLE_XLIB_DISPLAY, is_for, display);
    if (!known)
        return 0;
    for (size_t user = 0; user < TGL_XLIB_USERS; user++)
        if (known->closing[user])
            known->closing[user](display);
    tgl_handle_withdraw(known);
    return 0;
}

static struct xlib_display *hold_display(Display *display) {
    struct xlib_display *known = tgl_handle_search(TGL_HANDLE_XLIB_DISPLAY, is_for, display);
    if (known)
        return known;
    known = TGL_NEW(struct xlib_display);
    tgl_handle_init(known, TGL_HANDLE_XLIB_DISPLAY, display, NULL);
    XExtCodes *codes = XInitExtension(display, "GLX");
    known->codes = codes ? *codes : (XExtCodes){0, SPARE_OPCODE, SPARE_FIRST_EVENT, SPARE_FIRST_ERROR};
    /* Xlib tells of a closing display only through an extension, so we add one if the server has no GLX. */
    if (!codes)
        codes = tgl_checked(XAddExtension(display));
    XESetCloseDisplay(display, codes->extension, close_display);
    return tgl_handle_publish_unique(known, is_for, display);
}

void tgl_xlib_watch(Display *display, enum tgl_xlib_user user, void (*closing)(Display *display)) {
    TGL_HELD struct xlib_display *known = hold_display(display);
    known->closing[user] = closing;
}

XExtCodes tgl_xlib_glx_codes(Display *display) {
    TGL_HELD struct xlib_display *known = hold_display(display);
    return known->codes;
}

void tgl_xlib_raise(Display *display, int error_code, int glx_request, XID resource) {
    xError error = {.type = X_Error,
                    .errorCode = (BYTE)error_code,
                    .resourceID = (CARD32)resource,
                    .minorCode = (CARD16)glx_request,
                    .majorCode = (CARD8)tgl_xlib_glx_codes(display).major_opcode};
    /* Toolkits trap errors by serial number, so the error needs a request of its own, made within the trap. */
    XSync(display, False);
    LockDisplay(display);
    error.sequenceNumber = (CARD16)display->request;
    _XError(display, &error);
    UnlockDisplay(display);
}
