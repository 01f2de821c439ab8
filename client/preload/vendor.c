/* Stands in for the vendor library until libglvnd, or the stand-alone libGL, calls one of its two entry points. */
#include "client/preload/preload.h"
#include "common/util.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdint.h>
#include <string.h>

/* Both entry points take the ABI's version and three pointers, and return whether the vendor can serve. */
typedef unsigned entry_point(uint32_t version, const void *exports, void *vendor, void *imports);
TGL_EXPORT entry_point __glx_Main, __egl_Main;

static char vendor_path[PATH_MAX + sizeof TGL_VENDOR_FILE];

/* At load, since we may have been named by a link that is gone by the time of the first call. */
__attribute__((constructor)) static void find_vendor(void) {
    Dl_info self;
    if (dladdr(vendor_path, &self) && realpath(self.dli_fname, vendor_path))
        memcpy(strrchr(vendor_path, '/') + 1, TGL_VENDOR_FILE, sizeof TGL_VENDOR_FILE);
}

static entry_point *load(const char *name) {
    /* Another library's constructor may use GL before ours has run. */
    if (!*vendor_path)
        find_vendor();
    void *library = *vendor_path ? dlopen(vendor_path, RTLD_LAZY | RTLD_LOCAL) : NULL;
    entry_point *entry = library ? (entry_point *)dlsym(library, name) : NULL;
    if (entry)
        return entry;
    /* Returning would let libglvnd fall back to the local driver. */
    fprintf(stderr, "telegl: cannot load the library: %s\n", *vendor_path ? dlerror() : "its folder is gone");
    _Exit(EXIT_FAILURE);
}

unsigned __glx_Main(uint32_t version, const void *exports, void *vendor, void *imports) {
    return load(__func__)(version, exports, vendor, imports);
}

unsigned __egl_Main(uint32_t version, const void *exports, void *vendor, void *imports) {
    return load(__func__)(version, exports, vendor, imports);
}
