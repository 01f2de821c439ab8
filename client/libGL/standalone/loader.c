/* The stand-alone libGL.so.1, for a machine without libglvnd or an X server without GLX. It takes libglvnd's place in
 * front of the vendor library, so a process has one session however it reaches GL. */
#include "client/libGL/standalone/exports.h"

#include <stdatomic.h>
#include <string.h>

#pragma GCC visibility push(default)
#include <glvnd/libglxabi.h>
#pragma GCC visibility pop

static __GLXapiImports vendor;

/* It takes any arguments, since the caller removes them. */
static uintptr_t call_unsupported(void) {
    static atomic_flag said = ATOMIC_FLAG_INIT;
    if (!atomic_flag_test_and_set(&said))
        fputs("telegl: the app called a function of an extension that is not offered; such calls do nothing\n", stderr);
    return 0;
}

__attribute__((constructor)) static void find_targets(void) {
    __glx_Main(GLX_VENDOR_ABI_VERSION, NULL, NULL, &vendor);
    size_t index = 0;
    for (const char *name = tgl_export_names; *name; name += strlen(name) + 1) {
        void *function = vendor.getProcAddress((const GLubyte *)name);
        tgl_export_targets[index++] = function ? (void (*)(void))function : (void (*)(void))call_unsupported;
    }
}

/* As with libglvnd, any name that may be a GL function gives something that is safe to call. */
__GLXextFuncPtr glXGetProcAddress(const GLubyte *procname) {
    const char *name = (const char *)procname;
    void *function = vendor.getProcAddress(procname);
    if (function)
        return (__GLXextFuncPtr)function;
    if (strcmp(name, "glXGetProcAddress") == 0 || strcmp(name, "glXGetProcAddressARB") == 0)
        return (__GLXextFuncPtr)glXGetProcAddress;
    return strncmp(name, "gl", 2) == 0 && name[2] != 'X' ? (__GLXextFuncPtr)call_unsupported : NULL;
}

__GLXextFuncPtr glXGetProcAddressARB(const GLubyte *name) {
    return glXGetProcAddress(name);
}
