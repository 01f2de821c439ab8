/* Describing and choosing configs and visuals.
 *
 * A GLXFBConfig is the address of a struct tgl_fb_config in a screen's list. Those lists never change and are never
 * freed, so a config needs no holding. Nothing here asks the X server's GLX or waits for the render server once the
 * session is open. */
#include "client/libGL/glx/screen.h"
#include "common/util.h"

#include <assert.h>
#include <limits.h>

enum { ACCUMULATION_BITS = 16 };

static int visual_type(const struct tgl_visual *visual) {
    if (!visual->depth)
        return GLX_NONE;
    return visual->x11_class == TrueColor ? GLX_TRUE_COLOR : GLX_DIRECT_COLOR;
}

/* False for a name that is no attribute. Queries and choosing both go through here, so they cannot disagree. */
static bool get_attribute(const struct tgl_fb_config *config, int name, int *value) {
    const Tgl__Config *format = &config->format;
    bool shown = config->visual.depth != 0;
    /* glXBindTexImageEXT takes the pixmap's bytes as BGRA, which only these depths are. */
    bool binds = config->visual.depth == 24 || config->visual.depth == 32;
    int accumulation = config->accumulation ? ACCUMULATION_BITS : 0;
    switch (name) {
    case GLX_USE_GL: *value = True; break;
    case GLX_FBCONFIG_ID: *value = config->id; break;
    case GLX_SCREEN: *value = config->screen; break;
    case GLX_BUFFER_SIZE: *value = tgl_format_color_bits(format); break;
    case GLX_RGBA: *value = !format->floating_point; break;
    case GLX_DOUBLEBUFFER: *value = config->double_buffered; break;
    case GLX_RED_SIZE: *value = format->red_bits; break;
    case GLX_GREEN_SIZE: *value = format->green_bits; break;
    case GLX_BLUE_SIZE: *value = format->blue_bits; break;
    case GLX_ALPHA_SIZE: *value = format->alpha_bits; break;
    case GLX_DEPTH_SIZE: *value = format->depth_bits; break;
    case GLX_STENCIL_SIZE: *value = format->stencil_bits; break;
    case GLX_ACCUM_RED_SIZE:
    case GLX_ACCUM_GREEN_SIZE:
    case GLX_ACCUM_BLUE_SIZE: *value = accumulation; break;
    case GLX_ACCUM_ALPHA_SIZE: *value = format->alpha_bits ? accumulation : 0; break;
    case GLX_SAMPLE_BUFFERS: *value = format->samples > 0; break;
    case GLX_SAMPLES: *value = format->samples; break;
    case GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB: *value = config->srgb; break;
    case GLX_RENDER_TYPE: *value = format->floating_point ? GLX_RGBA_FLOAT_BIT_ARB : GLX_RGBA_BIT; break;
    case GLX_DRAWABLE_TYPE: *value = GLX_PBUFFER_BIT | (shown ? GLX_WINDOW_BIT | GLX_PIXMAP_BIT : 0); break;
    case GLX_X_RENDERABLE: *value = shown; break;
    case GLX_VISUAL_ID: *value = config->visual.id; break;
    case GLX_X_VISUAL_TYPE: *value = visual_type(&config->visual); break;
    /* A see-through window is only for the app that looks for one. */
    case GLX_VISUAL_SELECT_GROUP_SGIX: *value = config->visual.depth == 32; break;
    /* The accumulation buffer is in the worker's memory, not on the GPU. */
    case GLX_CONFIG_CAVEAT: *value = config->accumulation ? GLX_SLOW_CONFIG : GLX_NONE; break;
    case GLX_TRANSPARENT_TYPE: *value = GLX_NONE; break;
    case GLX_SWAP_METHOD_OML: *value = GLX_SWAP_UNDEFINED_OML; break;
    case GLX_MAX_PBUFFER_WIDTH:
    case GLX_MAX_PBUFFER_HEIGHT: *value = config->max_size; break;
    case GLX_MAX_PBUFFER_PIXELS: *value = TGL_MIN((int64_t)config->max_size * config->max_size, INT_MAX); break;
    case GLX_BIND_TO_TEXTURE_RGB_EXT: *value = binds; break;
    case GLX_BIND_TO_TEXTURE_RGBA_EXT: *value = binds && format->alpha_bits; break;
    case GLX_BIND_TO_TEXTURE_TARGETS_EXT:
        *value = binds ? GLX_TEXTURE_2D_BIT_EXT | GLX_TEXTURE_RECTANGLE_BIT_EXT : 0;
        break;
    case GLX_Y_INVERTED_EXT: *value = True; break;
    case GLX_BIND_TO_MIPMAP_TEXTURE_EXT:
    case GLX_LEVEL:
    case GLX_STEREO:
    case GLX_AUX_BUFFERS:
    case GLX_TRANSPARENT_INDEX_VALUE:
    case GLX_TRANSPARENT_RED_VALUE:
    case GLX_TRANSPARENT_GREEN_VALUE:
    case GLX_TRANSPARENT_BLUE_VALUE:
    case GLX_TRANSPARENT_ALPHA_VALUE:
    case GLX_OPTIMAL_PBUFFER_WIDTH_SGIX:
    case GLX_OPTIMAL_PBUFFER_HEIGHT_SGIX:
    case GLX_FLOAT_COMPONENTS_NV: *value = 0; break;
    default: return false;
    }
    return true;
}

/* Table 3.4 of the GLX 1.4 specification, and what extensions add to it. */
static const struct tgl_config_rule rule_list[] = {
    {GLX_FBCONFIG_ID, TGL_MATCH_EXACT, TGL_DONT_CARE},
    {GLX_BUFFER_SIZE, TGL_MATCH_AT_LEAST, 0},
    {GLX_LEVEL, TGL_MATCH_EXACT, 0},
    {GLX_DOUBLEBUFFER, TGL_MATCH_EXACT, TGL_DONT_CARE},
    {GLX_STEREO, TGL_MATCH_EXACT, False},
    {GLX_AUX_BUFFERS, TGL_MATCH_AT_LEAST, 0},
    {GLX_RED_SIZE, TGL_MATCH_AT_LEAST, 0},
    {GLX_GREEN_SIZE, TGL_MATCH_AT_LEAST, 0},
    {GLX_BLUE_SIZE, TGL_MATCH_AT_LEAST, 0},
    {GLX_ALPHA_SIZE, TGL_MATCH_AT_LEAST, 0},
    {GLX_DEPTH_SIZE, TGL_MATCH_AT_LEAST, 0},
    {GLX_STENCIL_SIZE, TGL_MATCH_AT_LEAST, 0},
    {GLX_ACCUM_RED_SIZE, TGL_MATCH_AT_LEAST, 0},
    {GLX_ACCUM_GREEN_SIZE, TGL_MATCH_AT_LEAST, 0},
    {GLX_ACCUM_BLUE_SIZE, TGL_MATCH_AT_LEAST, 0},
    {GLX_ACCUM_ALPHA_SIZE, TGL_MATCH_AT_LEAST, 0},
    {GLX_SAMPLE_BUFFERS, TGL_MATCH_AT_LEAST, 0},
    {GLX_SAMPLES, TGL_MATCH_AT_LEAST, 0},
    {GLX_RENDER_TYPE, TGL_MATCH_ANY_BIT, GLX_RGBA_BIT},
    {GLX_DRAWABLE_TYPE, TGL_MATCH_MASK, GLX_WINDOW_BIT},
    {GLX_X_RENDERABLE, TGL_MATCH_EXACT, TGL_DONT_CARE},
    {GLX_X_VISUAL_TYPE, TGL_MATCH_EXACT, TGL_DONT_CARE},
    {GLX_CONFIG_CAVEAT, TGL_MATCH_EXACT, TGL_DONT_CARE},
    {GLX_TRANSPARENT_TYPE, TGL_MATCH_EXACT, GLX_NONE},
    {GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB, TGL_MATCH_EXACT, TGL_DONT_CARE},
    {GLX_SWAP_METHOD_OML, TGL_MATCH_EXACT, TGL_DONT_CARE},
    {GLX_FLOAT_COMPONENTS_NV, TGL_MATCH_EXACT, TGL_DONT_CARE},
    {GLX_BIND_TO_TEXTURE_RGB_EXT, TGL_MATCH_EXACT, TGL_DONT_CARE},
    {GLX_BIND_TO_TEXTURE_RGBA_EXT, TGL_MATCH_EXACT, TGL_DONT_CARE},
    {GLX_BIND_TO_MIPMAP_TEXTURE_EXT, TGL_MATCH_EXACT, TGL_DONT_CARE},
    {GLX_BIND_TO_TEXTURE_TARGETS_EXT, TGL_MATCH_MASK, TGL_DONT_CARE},
    {GLX_Y_INVERTED_EXT, TGL_MATCH_EXACT, TGL_DONT_CARE},
};
static_assert(TGL_COUNT(rule_list) <= TGL_MAX_CONFIG_RULES, "a wish holds a value for each rule");

/* The sort order of the same table; the first difference decides. Depth is there twice: larger first for an app that
 * asks for some, and else smaller first. */
static const struct tgl_config_order order_list[] = {
    {TGL_SMALLER_FIRST, {GLX_VISUAL_SELECT_GROUP_SGIX}},
    {TGL_SMALLER_FIRST, {GLX_CONFIG_CAVEAT}},
    {TGL_LARGER_FIRST, {GLX_RED_SIZE, GLX_GREEN_SIZE, GLX_BLUE_SIZE, GLX_ALPHA_SIZE}},
    {TGL_SMALLER_FIRST, {GLX_BUFFER_SIZE}},
    {TGL_SMALLER_FIRST, {GLX_DOUBLEBUFFER}},
    {TGL_SMALLER_FIRST, {GLX_SAMPLES}},
    {TGL_LARGER_FIRST, {GLX_DEPTH_SIZE}},
    {TGL_SMALLER_FIRST, {GLX_DEPTH_SIZE}},
    {TGL_SMALLER_FIRST, {GLX_STENCIL_SIZE}},
    {TGL_SMALLER_FIRST, {GLX_X_VISUAL_TYPE}},
};

static const struct tgl_config_rules rules = {get_attribute,        GLX_FBCONFIG_ID, rule_list,
                                              TGL_COUNT(rule_list), order_list,      TGL_COUNT(order_list)};

/* The app frees the array with XFree, which is free(). An empty one is NULL. */
static GLXFBConfig *hand_out(const struct tgl_fb_config **configs, int count, int *count_out) {
    if (count_out)
        *count_out = count;
    if (count)
        return (GLXFBConfig *)configs;
    free(configs);
    return NULL;
}

GLXFBConfig *glXGetFBConfigs(Display *dpy, int screen, int *nelements) {
    int count;
    const struct tgl_fb_config **all = tgl_glx_configs_copy(dpy, screen, &count);
    return hand_out(all, count, nelements);
}

/* Like Mesa, these pass over attributes that they do not know: apps name those of other vendors. */
GLXFBConfig *glXChooseFBConfig(Display *dpy, int screen, const int *attribList, int *nitems) {
    if (!attribList)
        return glXGetFBConfigs(dpy, screen, nitems);
    struct tgl_config_wish wish = tgl_config_wish_new(&rules);
    for (const int *attribute = attribList; *attribute != None; attribute += 2)
        tgl_config_wish_set(&wish, attribute[0], attribute[1]);
    int count;
    const struct tgl_fb_config **chosen = tgl_config_choose(tgl_glx_configs(dpy, screen), &wish, &count);
    return hand_out(chosen, count, nitems);
}

/* There are no colour-index visuals. Mesa gives an RGBA one all the same, so apps that forget GLX_RGBA exist. */
XVisualInfo *glXChooseVisual(Display *dpy, int screen, int *attribList) {
    struct tgl_config_wish wish = tgl_config_wish_new(&rules);
    tgl_config_wish_set(&wish, GLX_DOUBLEBUFFER, False);
    for (const int *attribute = attribList; attribute && *attribute != None;) {
        int name = *attribute++;
        /* In this older kind of list, a boolean has no value: it is true by being named. */
        if (name == GLX_RGBA || name == GLX_USE_GL || name == GLX_DOUBLEBUFFER || name == GLX_STEREO)
            tgl_config_wish_set(&wish, name, True);
        else
            tgl_config_wish_set(&wish, name, *attribute++);
    }
    int count;
    const struct tgl_fb_config **chosen = tgl_config_choose(tgl_glx_configs(dpy, screen), &wish, &count);
    XVisualInfo *visual = count ? tgl_glx_config_claim_visual(dpy, chosen[0]) : NULL;
    free(chosen);
    return visual;
}

int glXGetFBConfigAttrib(TGL_UNUSED Display *dpy, GLXFBConfig config, int attribute, int *value) {
    const struct tgl_fb_config *known = tgl_glx_config_check(config);
    if (!known)
        return GLXBadFBConfig;
    return get_attribute(known, attribute, value) ? Success : GLX_BAD_ATTRIBUTE;
}

int glXGetConfig(Display *dpy, XVisualInfo *visual, int attrib, int *value) {
    if (!dpy || !visual || !value)
        return GLX_BAD_VALUE;
    if (visual->screen < 0 || visual->screen >= ScreenCount(dpy))
        return GLX_BAD_SCREEN;
    const struct tgl_fb_config *config = tgl_glx_config_of_visual(dpy, visual->screen, visual->visualid);
    if (config)
        return get_attribute(config, attrib, value) ? Success : GLX_BAD_ATTRIBUTE;
    /* Whether GL can draw to it is the one thing that may be asked of any visual. */
    if (attrib != GLX_USE_GL)
        return GLX_BAD_VISUAL;
    *value = False;
    return Success;
}

XVisualInfo *glXGetVisualFromFBConfig(Display *dpy, GLXFBConfig config) {
    const struct tgl_fb_config *known = tgl_glx_config_check(config);
    return known ? tgl_glx_config_claim_visual(dpy, known) : NULL;
}
