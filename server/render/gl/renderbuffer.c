#include "server/render/gl/renderbuffer.h"

#include "server/render/gl/storage.h"

bool tglr_renderbuffer_choose(struct tglr_call *call, enum tgl_addressing addressing, GLuint which) {
    if (addressing == TGL_BY_TARGET)
        which = (GLuint)tglr_driver_integer(call->driver, GL_RENDERBUFFER_BINDING);
    return tglr_storage_choose(call, TGL_RENDERBUFFER, which);
}
