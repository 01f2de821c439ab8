/* An Xlib connection of the app: we learn when it closes, and report errors on it as a server would. */
#pragma once

#include "client/libGL/platform/handle.h"

#include <X11/Xlib-xcb.h>

enum tgl_xlib_user { TGL_XLIB_GLX, TGL_XLIB_EGL, TGL_XLIB_USERS };

/* The function runs inside XCloseDisplay, while the connection still works. */
void tgl_xlib_watch(Display *display, enum tgl_xlib_user user, void (*closing)(Display *display));

/* The numbers of the server's GLX extension. If it has none, they are numbers that no extension uses. */
XExtCodes tgl_xlib_glx_codes(Display *display);

/* Runs the app's error handler, with the serial number of a new request. */
void tgl_xlib_raise(Display *display, int error_code, int glx_request, XID resource);
