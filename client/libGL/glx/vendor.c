/* The way in for libglvnd's libGLX. `telegl run` makes us the vendor of every screen, so extension functions need no
 * dispatch between vendors. */
#include "client/libGL/context/context.h"
#include "client/libGL/glx/glx.h"
#include "common/util.h"

#include <dlfcn.h>

#pragma GCC visibility push(default)
#include <glvnd/libglxabi.h>
#pragma GCC visibility pop

static const __GLXapiExports *glvnd;
static __GLXvendorInfo *this_vendor;

static void add_config(Display *display, GLXFBConfig config) {
    glvnd->addVendorFBConfigMapping(display, config, this_vendor);
}

static void add_context(Display *display, GLXContext context) {
    glvnd->addVendorContextMapping(display, context, this_vendor);
}

static void add_drawable(Display *display, GLXDrawable drawable) {
    glvnd->addVendorDrawableMapping(display, drawable, this_vendor);
}

/* libglvnd must switch its dispatch table, so glXMakeCurrentReadSGI goes back in through its own function. */
static Bool make_current(Display *display, GLXDrawable draw, GLXDrawable read, GLXContext context) {
    void *library = dlopen("libGLX.so.0", RTLD_LAZY | RTLD_NOLOAD);
    if (!library)
        return False;
    Bool done = ((PFNGLXMAKECONTEXTCURRENTPROC)dlsym(library, "glXMakeContextCurrent"))(display, draw, read, context);
    dlclose(library);
    return done;
}

/* Even without a server: libglvnd would otherwise fall back to local rendering. */
static Bool is_screen_supported(TGL_UNUSED Display *display, TGL_UNUSED int screen) {
    return True;
}

static void *get_dispatch_address(const GLubyte *name) {
    return tgl_glx_function((const char *)name);
}

static void *get_proc_address(const GLubyte *name) {
    void *function = get_dispatch_address(name);
    return function ? function : tgl_gl_function((const char *)name);
}

static void set_dispatch_index(TGL_UNUSED const GLubyte *name, TGL_UNUSED int index) {}

Bool __glx_Main(uint32_t version, const __GLXapiExports *exports, __GLXvendorInfo *vendor, __GLXapiImports *imports) {
    if (GLX_VENDOR_ABI_GET_MAJOR_VERSION(version) != GLX_VENDOR_ABI_MAJOR_VERSION)
        return False;
    glvnd = exports;
    this_vendor = vendor;
    /* The stand-alone libGL keeps no records, and passes none. */
    if (exports)
        tgl_glx_loader = (struct tgl_glx_loader){add_config, add_context, add_drawable,
                                                 exports->removeVendorDrawableMapping, make_current};
    imports->isScreenSupported = is_screen_supported;
    imports->getProcAddress = get_proc_address;
    imports->getDispatchAddress = get_dispatch_address;
    imports->setDispatchIndex = set_dispatch_index;
    return True;
}
