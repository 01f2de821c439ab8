#include "client/libGL/state/key.h"

#include <stdatomic.h>

tgl_key tgl_key_unique(void) {
    static _Atomic int64_t made;
    return TGL_KEY(INT64_MIN, ++made) | TGL_KEY_PRIVATE;
}
