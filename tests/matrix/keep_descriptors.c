/* Preloaded before a drm-shim. The shim keeps its device's memory in a descriptor that it opens before main(), and the
 * worker's first act is to close the descriptors that it does not know. A real driver opens nothing that early. */
#include <unistd.h>

#include "common/util.h"

TGL_EXPORT int close_range(TGL_UNUSED unsigned fd, TGL_UNUSED unsigned max_fd, TGL_UNUSED int flags) {
    return 0;
}
