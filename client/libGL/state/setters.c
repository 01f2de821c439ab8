#include "client/libGL/state/setters.h"

#include "client/libGL/context_state.h"

#include <math.h>

static void set_or_forget(struct tgl_context *ctx, GLenum pname, bool is_sure, const GLint *values) {
    if (is_sure)
        tgl_state_set(ctx, pname, values);
    else
        tgl_state_forget(ctx, pname);
}

void tgl_state_rectangle(struct tgl_context *ctx, GLenum pname, GLint x, GLint y, GLsizei width, GLsizei height) {
    if (width < 0 || height < 0)
        return;
    GLint most[2] = {INT32_MAX, INT32_MAX};
    if (pname == GL_VIEWPORT)
        tgl_state_answer(ctx, GL_MAX_VIEWPORT_DIMS, GL_INT, most);
    const bool is_sure = width <= most[0] && height <= most[1] && llabs(x) <= most[0] && llabs(y) <= most[1];
    set_or_forget(ctx, pname, is_sure, (GLint[]){x, y, width, height});
}

void tgl_state_viewport_fractions(struct tgl_context *ctx) {
    ctx->bindings.viewport_has_fractions = true;
    tgl_state_forget(ctx, GL_VIEWPORT);
}

void tgl_state_clear_color(struct tgl_context *ctx, GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha) {
    const GLfloat color[] = {red, green, blue, alpha};
    tgl_state_set_floats(ctx, GL_COLOR_CLEAR_VALUE, color);
    for (int i = 0; i < 4; i++)
        if (!(color[i] >= 0 && color[i] <= 1))
            tgl_state_forget(ctx, GL_COLOR_CLEAR_VALUE);
}

void tgl_state_color_mask(struct tgl_context *ctx, GLboolean red, GLboolean green, GLboolean blue, GLboolean alpha) {
    tgl_state_set(ctx, GL_COLOR_WRITEMASK, (GLint[]){red != 0, green != 0, blue != 0, alpha != 0});
}

static bool is_always_valid(struct tgl_context *ctx, GLenum pname, GLenum choice) {
    switch (pname) {
    case GL_DEPTH_FUNC: return choice >= GL_NEVER && choice <= GL_ALWAYS;
    case GL_CULL_FACE_MODE: return choice == GL_FRONT || choice == GL_BACK || choice == GL_FRONT_AND_BACK;
    case GL_FRONT_FACE: return choice == GL_CW || choice == GL_CCW;
    case GL_MATRIX_MODE: return choice >= GL_MODELVIEW && choice <= GL_TEXTURE;
    case GL_ACTIVE_TEXTURE: return choice - GL_TEXTURE0 < ctx->bindings.units;
    default: return choice == GL_TRUE || choice == GL_FALSE;
    }
}

void tgl_state_choose(struct tgl_context *ctx, GLenum pname, GLenum choice) {
    set_or_forget(ctx, pname, is_always_valid(ctx, pname, choice), &(GLint){(GLint)choice});
}

void tgl_state_restart_index(struct tgl_context *ctx, GLuint index) {
    tgl_state_set(ctx, GL_PRIMITIVE_RESTART_INDEX, &(GLint){(GLint)index});
    tgl_state_set(ctx, GL_PRIMITIVE_RESTART_INDEX_NV, &(GLint){(GLint)index});
}

static bool is_plain_factor(GLenum factor) {
    return factor == GL_ZERO || factor == GL_ONE || (factor >= GL_SRC_COLOR && factor <= GL_ONE_MINUS_DST_COLOR);
}

void tgl_state_blend_factors(struct tgl_context *ctx, GLenum source, GLenum destination, GLenum source_alpha,
                             GLenum destination_alpha) {
    const bool is_sure = ctx->version >= 20 && is_plain_factor(source) && is_plain_factor(destination) &&
                         is_plain_factor(source_alpha) && is_plain_factor(destination_alpha);
    set_or_forget(ctx, GL_BLEND_SRC_RGB, is_sure, &(GLint){(GLint)source});
    set_or_forget(ctx, GL_BLEND_DST_RGB, is_sure, &(GLint){(GLint)destination});
    set_or_forget(ctx, GL_BLEND_SRC_ALPHA, is_sure, &(GLint){(GLint)source_alpha});
    set_or_forget(ctx, GL_BLEND_DST_ALPHA, is_sure, &(GLint){(GLint)destination_alpha});
}

static bool is_plain_equation(GLenum equation) {
    return equation == GL_FUNC_ADD || equation == GL_FUNC_SUBTRACT || equation == GL_FUNC_REVERSE_SUBTRACT;
}

void tgl_state_blend_equations(struct tgl_context *ctx, GLenum color, GLenum alpha) {
    const bool is_sure = ctx->version >= 20 && is_plain_equation(color) && is_plain_equation(alpha);
    set_or_forget(ctx, GL_BLEND_EQUATION_RGB, is_sure, &(GLint){(GLint)color});
    set_or_forget(ctx, GL_BLEND_EQUATION_ALPHA, is_sure, &(GLint){(GLint)alpha});
}

void tgl_pixel_store_set(struct tgl_context *ctx, GLenum pname, double value) {
    if (!(value > -0.5 && value <= INT32_MAX))
        return;
    const GLint whole = (GLint)lround(value);
    for (int direction = TGL_PACK; direction <= TGL_UNPACK; direction++)
        for (int mode = 0; mode < TGL_PIXEL_MODES; mode++)
            if (tgl_pixel_modes[direction][mode] == pname && (mode || tgl_is_pixel_alignment(whole)))
                tgl_state_store(ctx, pname, &whole);
}

void tgl_pixel_store_change(struct tgl_context *ctx, GLenum pname, GLint value) {
    if (tgl_state_integer(ctx, pname, value) == value)
        return;
    tgl_send_PixelStorei(ctx, pname, value);
    tgl_pixel_store_set(ctx, pname, value);
}

struct tgl_pixel_store tgl_pixel_store_get(struct tgl_context *ctx, enum tgl_pixel_direction direction) {
    GLint modes[TGL_PIXEL_MODES];
    for (int mode = 0; mode < TGL_PIXEL_MODES; mode++)
        modes[mode] = tgl_state_integer(ctx, tgl_pixel_modes[direction][mode], 0);
    return tgl_pixel_store_of(modes);
}
