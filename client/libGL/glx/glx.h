/* GLX 1.4, without the X server's GLX extension. The functions bear their public names, but are not
 * exported: libglvnd, or the stand-alone libGL, asks for each. Any thread. */
#pragma once

#include "client/libGL/platform/config.h"
#include "client/libGL/platform/xlib_display.h"

#include <GL/gl.h>
#include <X11/Xutil.h>

#define GLX_GLXEXT_PROTOTYPES
#include <GL/glx.h>

#include <X11/Xproto.h>

#include <GL/glxproto.h>

/* Errors are X's own, such as BadMatch, or GLX's, such as TGL_GLX_ERROR(GLXBadContext). */
enum { TGL_GLX_ERROR_BIT = 0x100 };
#define TGL_GLX_ERROR(code) (TGL_GLX_ERROR_BIT | (code))
void tgl_glx_raise(Display *display, int error, int request, XID resource);

/* The GLX function of that name, or NULL. */
void *tgl_glx_function(const char *name);

/* libglvnd must hear of the objects that extension functions make or end. Without libglvnd these are NULL. */
struct tgl_glx_loader {
    void (*add_config)(Display *display, GLXFBConfig config);
    void (*add_context)(Display *display, GLXContext context);
    void (*add_drawable)(Display *display, GLXDrawable drawable);
    void (*remove_drawable)(Display *display, GLXDrawable drawable);
    PFNGLXMAKECONTEXTCURRENTPROC make_current;
};
extern struct tgl_glx_loader tgl_glx_loader;
