#include "client/libGL/state/pixel_store.h"

#include "client/libGL/state/asked_state.h"
#include "proto/gl_encoders.h"

#include <math.h>

tgl_check tgl_pixel_store_check(struct tgl_context *ctx, GLenum pname, double value) {
    const bool is_in_es3 = pname != GL_PACK_IMAGE_HEIGHT && pname != GL_PACK_SKIP_IMAGES;
    if (!ctx->is_es || pname == GL_PACK_ALIGNMENT || pname == GL_UNPACK_ALIGNMENT || (ctx->version >= 30 && is_in_es3))
        return TGL_UNCHECKED;
    return TGL_KEY(pname, value >= 0 && value <= INT32_MAX);
}

void tgl_pixel_store_set(struct tgl_context *ctx, GLenum pname, double value) {
    tgl_asked_state_forget_one(ctx, pname);
    const struct tgl_state_cell cell = tgl_state_find(ctx, pname);
    if (!cell.row || cell.row->setter != TGL_BY_PIXEL_STORE)
        return;
    const bool is_boolean = cell.row->most == 1;
    if (is_boolean) {
        /* Drivers differ on whether a fraction is true. These modes do not move any byte's bounds. */
        if (tgl_cell_set(ctx, cell, value == floor(value) ? &(double){value != 0} : NULL))
            tgl_call_is_valid(ctx);
        return;
    }
    /* Any other value is refused, and leaves the mode as it was. */
    const double whole = round(value);
    if (whole >= 0 && whole <= INT32_MAX && (!cell.row->choices || tgl_is_pixel_alignment((GLint)whole)) &&
        tgl_cell_set(ctx, cell, &(double){fabs(whole)}))
        tgl_call_is_valid(ctx);
}

void tgl_pixel_store_change(struct tgl_context *ctx, GLenum pname, GLint value) {
    if (tgl_state_integer(ctx, pname, value) == value)
        return;
    tgl_send_PixelStorei(ctx, pname, value);
    tgl_cell_set(ctx, tgl_state_find(ctx, pname), &(double){value});
}

struct tgl_pixel_store tgl_pixel_store_get(struct tgl_context *ctx, enum tgl_pixel_direction direction) {
    GLint modes[TGL_PIXEL_MODES] = {0};
    for (int mode = 0; mode < TGL_PIXEL_MODES; mode++) {
        const bool is_known = tgl_state_peek(ctx, tgl_pixel_modes[direction][mode], &modes[mode]);
        assert(is_known || !tgl_state_find(ctx, tgl_pixel_modes[direction][mode]).row);
    }
    return tgl_pixel_store_of(modes);
}

static GLint block_mode(const struct tgl_pixel_store *store, int mode) {
    const GLint modes[] = {store->block_width, store->block_height, store->block_depth, store->block_size};
    return modes[mode - TGL_PLAIN_PIXEL_MODES];
}

void tgl_pixel_store_settle(struct tgl_context *ctx, const struct tgl_pixel_store before[2],
                            const struct tgl_pixel_store if_applied[2]) {
    for (int direction = TGL_PACK; direction <= TGL_UNPACK; direction++) {
        for (int mode = TGL_PLAIN_PIXEL_MODES; mode < TGL_PIXEL_MODES; mode++) {
            const GLenum pname = tgl_pixel_modes[direction][mode];
            const GLint old = block_mode(&before[direction], mode), new = block_mode(&if_applied[direction], mode);
            GLint actual = old;
            if (old != new)
                tgl_send_GetIntegerv(ctx, pname, &actual);
            tgl_cell_set(ctx, tgl_state_find(ctx, pname), &(double){actual == new ? new : old});
        }
    }
}
