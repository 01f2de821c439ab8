#include "server/render/calls/pixel_store.h"

struct tgl_pixel_store tglr_driver_pixel_store(struct tglr_call *call, enum tgl_pixel_direction direction) {
    GLint modes[TGL_PIXEL_MODES] = {0};
    for (int mode = 0; tglr_outside_primitive(call) && mode < TGL_PIXEL_MODES; mode++)
        modes[mode] = tglr_driver_integer(call->driver, tgl_pixel_modes[direction][mode]);
    /* The first is the alignment, which is never 0 if the driver answers. */
    if (!modes[0] && !call->refused)
        tglr_call_refuse(call, GL_INVALID_OPERATION);
    return tgl_pixel_store_of(modes);
}

void tglr_pixel_store_override(struct tglr_call *call, enum tgl_pixel_direction direction,
                               const struct tgl_pixel_store *now, const struct tgl_pixel_store *wanted) {
    GLint modes[TGL_PIXEL_MODES];
    static_assert(sizeof modes == sizeof *wanted, "the fields are the modes, in order");
    assert(!call->changed_modes); /* No call has two images. */
    memcpy(modes, wanted, sizeof modes);
    memcpy(call->saved_modes, now, sizeof modes);
    call->modes_direction = direction;
    call->needs_finish = true;
    /* A mode that the context lacks reads as 0 and is wanted as 0, so it is never set. */
    for (int mode = 0; mode < TGL_PIXEL_MODES; mode++) {
        if (modes[mode] != call->saved_modes[mode]) {
            tglr_gl.PixelStorei(tgl_pixel_modes[direction][mode], modes[mode]);
            call->changed_modes |= 1U << mode;
        }
    }
}

bool tglr_pixel_store_suspend(struct tglr_call *call) {
    const struct tgl_pixel_store now = tglr_driver_pixel_store(call, TGL_UNPACK);
    if (call->refused)
        return false;
    tglr_pixel_store_override(call, TGL_UNPACK, &now, &(struct tgl_pixel_store){.alignment = now.alignment});
    return true;
}

void tglr_pixel_store_restore(struct tglr_call *call) {
    for (; call->changed_modes; call->changed_modes &= call->changed_modes - 1) {
        const int mode = __builtin_ctz(call->changed_modes);
        tglr_gl.PixelStorei(tgl_pixel_modes[call->modes_direction][mode], call->saved_modes[mode]);
    }
}
