/* The extensions that became GLX 1.3, in terms of it. */
#include "client/libGL/glx/screen.h"
#include "common/util.h"

struct tgl_glx_loader tgl_glx_loader;

/* libglvnd routes a core GLX call by the vendor that made its config, context or drawable. It does not see extension
 * functions, so these tell it of what they make. */
static GLXFBConfig announce_config(Display *display, GLXFBConfig config) {
    if (config && tgl_glx_loader.add_config)
        tgl_glx_loader.add_config(display, config);
    return config;
}

static GLXDrawable announce_drawable(Display *display, GLXDrawable drawable) {
    if (drawable && tgl_glx_loader.add_drawable)
        tgl_glx_loader.add_drawable(display, drawable);
    return drawable;
}

GLXFBConfigSGIX *glXChooseFBConfigSGIX(Display *dpy, int screen, int *attrib_list, int *nelements) {
    GLXFBConfig *configs = glXChooseFBConfig(dpy, screen, attrib_list, nelements);
    for (int i = 0; configs && i < *nelements; i++)
        announce_config(dpy, configs[i]);
    return configs;
}

GLXFBConfigSGIX glXGetFBConfigFromVisualSGIX(Display *dpy, XVisualInfo *vis) {
    return announce_config(dpy, (GLXFBConfig)tgl_glx_config_of_visual(dpy, vis->screen, vis->visualid));
}

int glXGetFBConfigAttribSGIX(Display *dpy, GLXFBConfigSGIX config, int attribute, int *value) {
    return glXGetFBConfigAttrib(dpy, config, attribute, value);
}

XVisualInfo *glXGetVisualFromFBConfigSGIX(Display *dpy, GLXFBConfigSGIX config) {
    return glXGetVisualFromFBConfig(dpy, config);
}

GLXContext glXCreateContextWithConfigSGIX(Display *dpy, GLXFBConfigSGIX config, int render_type, GLXContext share_list,
                                          Bool direct) {
    GLXContext context = glXCreateNewContext(dpy, config, render_type, share_list, direct);
    if (context && tgl_glx_loader.add_context)
        tgl_glx_loader.add_context(dpy, context);
    return context;
}

GLXPixmap glXCreateGLXPixmapWithConfigSGIX(Display *dpy, GLXFBConfigSGIX config, Pixmap pixmap) {
    return announce_drawable(dpy, glXCreatePixmap(dpy, config, pixmap, NULL));
}

GLXPbufferSGIX glXCreateGLXPbufferSGIX(Display *dpy, GLXFBConfigSGIX config, unsigned int width, unsigned int height,
                                       int *attrib_list) {
    int largest = False;
    for (const int *attribute = attrib_list; attribute && *attribute != None; attribute += 2)
        if (attribute[0] == GLX_LARGEST_PBUFFER)
            largest = attribute[1];
    const int attributes[] = {GLX_PBUFFER_WIDTH, width, GLX_PBUFFER_HEIGHT, height, GLX_LARGEST_PBUFFER, largest, None};
    return announce_drawable(dpy, glXCreatePbuffer(dpy, config, attributes));
}

void glXDestroyGLXPbufferSGIX(Display *dpy, GLXPbufferSGIX pbuf) {
    if (tgl_glx_loader.remove_drawable)
        tgl_glx_loader.remove_drawable(dpy, pbuf);
    glXDestroyPbuffer(dpy, pbuf);
}

void glXQueryGLXPbufferSGIX(Display *dpy, GLXPbufferSGIX pbuf, int attribute, unsigned int *value) {
    glXQueryDrawable(dpy, pbuf, attribute, value);
}

void glXSelectEventSGIX(Display *dpy, GLXDrawable drawable, unsigned long mask) {
    glXSelectEvent(dpy, drawable, mask);
}

void glXGetSelectedEventSGIX(Display *dpy, GLXDrawable drawable, unsigned long *mask) {
    glXGetSelectedEvent(dpy, drawable, mask);
}

/* libglvnd must do this itself, since it has to switch the GL entry points too. */
Bool glXMakeCurrentReadSGI(Display *dpy, GLXDrawable draw, GLXDrawable read, GLXContext ctx) {
    return (tgl_glx_loader.make_current ? tgl_glx_loader.make_current : glXMakeContextCurrent)(dpy, draw, read, ctx);
}

GLXDrawable glXGetCurrentReadDrawableSGI(void) {
    return glXGetCurrentReadDrawable();
}
