/* Describing and choosing EGL configs.
 *
 * An EGLConfig is the address of a struct tgl_fb_config in the display's list, which is made once and never freed. A
 * config is one of the server's formats together with a visual that can show it, or with none for pbuffers alone. */
#include "client/libGL/egl/display.h"
#include "common/util.h"

#include <assert.h>
#include <limits.h>

/* Not an attribute of EGL: it puts see-through X visuals last, where only an app that looks for one finds it. */
enum { SEE_THROUGH = -2 };

struct tgl_config_list *tgl_egl_configs_new(const Tgl__Device *device, const struct tgl_visual *visuals, size_t count) {
    struct tgl_config_list *list = TGL_NEW(struct tgl_config_list);
    /* The last round, past the visuals, makes the configs without one. */
    for (size_t v = 0; v <= count; v++) {
        for (size_t i = 0; i < device->n_configs; i++) {
            struct tgl_fb_config config = {.format = *device->configs[i], .max_size = (int)device->max_surface_size};
            if (v < count)
                config.visual = visuals[v];
            /* Beside windows, deep formats for pbuffers alone would win over what the app can show. Floating point is
             * safe, since it must be asked for. */
            if (v < count ? tgl_format_suits_visual(&config.format, &visuals[v])
                          : !count || config.format.floating_point)
                tgl_config_add(list, &config);
        }
    }
    return list;
}

/* Wayland's visual has a depth but no id, and so windows but no pixmaps. */
static int surface_types(const struct tgl_fb_config *config) {
    return EGL_PBUFFER_BIT | (config->visual.depth ? EGL_WINDOW_BIT : 0) | (config->visual.id ? EGL_PIXMAP_BIT : 0);
}

static bool get_attribute(const struct tgl_fb_config *config, int name, int *value) {
    const Tgl__Config *format = &config->format;
    switch (name) {
    case EGL_CONFIG_ID: *value = config->id; break;
    case EGL_BUFFER_SIZE: *value = tgl_format_color_bits(format); break;
    case EGL_RED_SIZE: *value = format->red_bits; break;
    case EGL_GREEN_SIZE: *value = format->green_bits; break;
    case EGL_BLUE_SIZE: *value = format->blue_bits; break;
    case EGL_ALPHA_SIZE: *value = format->alpha_bits; break;
    case EGL_DEPTH_SIZE: *value = format->depth_bits; break;
    case EGL_STENCIL_SIZE: *value = format->stencil_bits; break;
    case EGL_SAMPLE_BUFFERS: *value = format->samples > 0; break;
    case EGL_SAMPLES: *value = format->samples; break;
    case EGL_COLOR_BUFFER_TYPE: *value = EGL_RGB_BUFFER; break;
    case EGL_COLOR_COMPONENT_TYPE_EXT:
        *value = format->floating_point ? EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT : EGL_COLOR_COMPONENT_TYPE_FIXED_EXT;
        break;
    case EGL_BIND_TO_TEXTURE_RGB: *value = format->binds_to_rgb_texture; break;
    case EGL_BIND_TO_TEXTURE_RGBA: *value = format->binds_to_rgba_texture; break;
    case EGL_CONFORMANT:
    case EGL_RENDERABLE_TYPE: *value = format->renderable_type & ~EGL_OPENVG_BIT; break;
    case EGL_SURFACE_TYPE: *value = surface_types(config); break;
    case EGL_NATIVE_RENDERABLE: *value = config->visual.id != 0; break;
    case EGL_NATIVE_VISUAL_ID: *value = config->visual.id; break;
    case EGL_NATIVE_VISUAL_TYPE: *value = config->visual.id ? config->visual.x11_class : EGL_NONE; break;
    case SEE_THROUGH: *value = config->visual.depth == 32; break;
    case EGL_MAX_PBUFFER_WIDTH:
    case EGL_MAX_PBUFFER_HEIGHT: *value = config->max_size; break;
    case EGL_MAX_PBUFFER_PIXELS: *value = TGL_MIN((int64_t)config->max_size * config->max_size, INT_MAX); break;
    case EGL_MAX_SWAP_INTERVAL: *value = TGL_EGL_MAX_SWAP_INTERVAL; break;
    case EGL_CONFIG_CAVEAT:
    case EGL_TRANSPARENT_TYPE: *value = EGL_NONE; break;
    case EGL_MIN_SWAP_INTERVAL:
    case EGL_LEVEL:
    case EGL_LUMINANCE_SIZE:
    case EGL_ALPHA_MASK_SIZE:
    case EGL_TRANSPARENT_RED_VALUE:
    case EGL_TRANSPARENT_GREEN_VALUE:
    case EGL_TRANSPARENT_BLUE_VALUE: *value = 0; break;
    default: return false;
    }
    return true;
}

/* Table 3.4 of the EGL 1.5 specification. */
static const struct tgl_config_rule rule_list[] = {
    {EGL_CONFIG_ID, TGL_MATCH_EXACT, EGL_DONT_CARE},
    {EGL_BUFFER_SIZE, TGL_MATCH_AT_LEAST, 0},
    {EGL_RED_SIZE, TGL_MATCH_AT_LEAST, 0},
    {EGL_GREEN_SIZE, TGL_MATCH_AT_LEAST, 0},
    {EGL_BLUE_SIZE, TGL_MATCH_AT_LEAST, 0},
    {EGL_LUMINANCE_SIZE, TGL_MATCH_AT_LEAST, 0},
    {EGL_ALPHA_SIZE, TGL_MATCH_AT_LEAST, 0},
    {EGL_ALPHA_MASK_SIZE, TGL_MATCH_AT_LEAST, 0},
    {EGL_DEPTH_SIZE, TGL_MATCH_AT_LEAST, 0},
    {EGL_STENCIL_SIZE, TGL_MATCH_AT_LEAST, 0},
    {EGL_SAMPLE_BUFFERS, TGL_MATCH_AT_LEAST, 0},
    {EGL_SAMPLES, TGL_MATCH_AT_LEAST, 0},
    {EGL_BIND_TO_TEXTURE_RGB, TGL_MATCH_EXACT, EGL_DONT_CARE},
    {EGL_BIND_TO_TEXTURE_RGBA, TGL_MATCH_EXACT, EGL_DONT_CARE},
    {EGL_COLOR_BUFFER_TYPE, TGL_MATCH_EXACT, EGL_RGB_BUFFER},
    {EGL_COLOR_COMPONENT_TYPE_EXT, TGL_MATCH_EXACT, EGL_COLOR_COMPONENT_TYPE_FIXED_EXT},
    {EGL_CONFIG_CAVEAT, TGL_MATCH_EXACT, EGL_DONT_CARE},
    {EGL_CONFORMANT, TGL_MATCH_MASK, 0},
    {EGL_LEVEL, TGL_MATCH_EXACT, 0},
    {EGL_NATIVE_RENDERABLE, TGL_MATCH_EXACT, EGL_DONT_CARE},
    {EGL_NATIVE_VISUAL_TYPE, TGL_MATCH_EXACT, EGL_DONT_CARE},
    {EGL_RENDERABLE_TYPE, TGL_MATCH_MASK, EGL_OPENGL_ES_BIT},
    {EGL_SURFACE_TYPE, TGL_MATCH_MASK, EGL_WINDOW_BIT},
    {EGL_TRANSPARENT_TYPE, TGL_MATCH_EXACT, EGL_NONE},
    {EGL_MIN_SWAP_INTERVAL, TGL_MATCH_EXACT, EGL_DONT_CARE},
    {EGL_MAX_SWAP_INTERVAL, TGL_MATCH_EXACT, EGL_DONT_CARE},
    {EGL_MATCH_NATIVE_PIXMAP, TGL_MATCH_ALWAYS, EGL_NONE},
    {EGL_NATIVE_VISUAL_ID, TGL_MATCH_ALWAYS, 0},
    {EGL_MAX_PBUFFER_WIDTH, TGL_MATCH_ALWAYS, 0},
    {EGL_MAX_PBUFFER_HEIGHT, TGL_MATCH_ALWAYS, 0},
    {EGL_MAX_PBUFFER_PIXELS, TGL_MATCH_ALWAYS, 0},
    {EGL_TRANSPARENT_RED_VALUE, TGL_MATCH_ALWAYS, 0},
    {EGL_TRANSPARENT_GREEN_VALUE, TGL_MATCH_ALWAYS, 0},
    {EGL_TRANSPARENT_BLUE_VALUE, TGL_MATCH_ALWAYS, 0},
};
static_assert(TGL_COUNT(rule_list) <= TGL_MAX_CONFIG_RULES, "a wish holds a value for each rule");

/* The sort order of section 3.4.1.2, less what is the same in all our configs. The first difference decides. */
static const struct tgl_config_order order_list[] = {
    {TGL_SMALLER_FIRST, {EGL_COLOR_COMPONENT_TYPE_EXT}},
    {TGL_LARGER_FIRST, {EGL_RED_SIZE, EGL_GREEN_SIZE, EGL_BLUE_SIZE, EGL_ALPHA_SIZE}},
    {TGL_SMALLER_FIRST, {EGL_BUFFER_SIZE}},
    {TGL_SMALLER_FIRST, {EGL_SAMPLES}},
    {TGL_SMALLER_FIRST, {EGL_DEPTH_SIZE}},
    {TGL_SMALLER_FIRST, {EGL_STENCIL_SIZE}},
    {TGL_SMALLER_FIRST, {SEE_THROUGH}},
};

static const struct tgl_config_rules rules = {get_attribute,        EGL_CONFIG_ID, rule_list,
                                              TGL_COUNT(rule_list), order_list,    TGL_COUNT(order_list)};

const struct tgl_fb_config *tgl_egl_config_check(const struct tgl_egl_display *display, EGLConfig config) {
    return tgl_config_list_holds(display->configs, config)
               ? config
               : tgl_egl_refuse(EGL_BAD_CONFIG, "the display has no such config");
}

int tgl_egl_config_attribute(const struct tgl_fb_config *config, int name) {
    int value = 0;
    get_attribute(config, name, &value);
    return value;
}

EGLBoolean eglGetConfigs(EGLDisplay dpy, EGLConfig *configs, EGLint config_size, EGLint *num_config) {
    const struct tgl_egl_display *display = tgl_egl_display_ready(__func__, dpy);
    if (!display)
        return EGL_FALSE;
    if (!num_config)
        return tgl_egl_fail(EGL_BAD_PARAMETER, "no room for the number of configs");
    const struct tgl_config_list *list = display->configs;
    *num_config = configs ? TGL_MIN(list->count, TGL_MAX(config_size, 0)) : list->count;
    for (EGLint i = 0; configs && i < *num_config; i++)
        configs[i] = &list->configs[i];
    return EGL_TRUE;
}

/* Whether eglChooseConfig takes this value for the attribute. */
static bool is_allowed(EGLAttrib name, EGLAttrib value) {
    if (value == EGL_DONT_CARE)
        return name != EGL_LEVEL && name != EGL_MATCH_NATIVE_PIXMAP;
    switch (name) {
    case EGL_BIND_TO_TEXTURE_RGB:
    case EGL_BIND_TO_TEXTURE_RGBA:
    case EGL_NATIVE_RENDERABLE: return value == EGL_TRUE || value == EGL_FALSE;
    case EGL_COLOR_BUFFER_TYPE: return value == EGL_RGB_BUFFER || value == EGL_LUMINANCE_BUFFER;
    case EGL_COLOR_COMPONENT_TYPE_EXT:
        return value == EGL_COLOR_COMPONENT_TYPE_FIXED_EXT || value == EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT;
    case EGL_CONFIG_CAVEAT: return value == EGL_NONE || value == EGL_SLOW_CONFIG || value == EGL_NON_CONFORMANT_CONFIG;
    case EGL_TRANSPARENT_TYPE: return value == EGL_NONE || value == EGL_TRANSPARENT_RGB;
    case EGL_LEVEL: return true;
    default: return value >= 0;
    }
}

EGLBoolean eglChooseConfig(EGLDisplay dpy, const EGLint *attrib_list, EGLConfig *configs, EGLint config_size,
                           EGLint *num_config) {
    const struct tgl_egl_display *display = tgl_egl_display_ready(__func__, dpy);
    if (!display)
        return EGL_FALSE;
    if (!num_config)
        return tgl_egl_fail(EGL_BAD_PARAMETER, "no room for the number of configs");
    struct tgl_config_wish wish = tgl_config_wish_new(&rules);
    struct tgl_egl_attributes attributes = TGL_EGL_NARROW(attrib_list);
    for (EGLAttrib name, value; tgl_egl_attributes_next(&attributes, &name, &value);)
        if (!is_allowed(name, value) || !tgl_config_wish_set(&wish, (int)name, (int)value))
            return tgl_egl_fail(EGL_BAD_ATTRIBUTE, "no such config attribute, or not a value of it");
    int count;
    const struct tgl_fb_config **chosen = tgl_config_choose(display->configs, &wish, &count);
    *num_config = configs ? TGL_MIN(count, TGL_MAX(config_size, 0)) : count;
    for (EGLint i = 0; configs && i < *num_config; i++)
        configs[i] = (EGLConfig)chosen[i];
    free(chosen);
    return EGL_TRUE;
}

EGLBoolean eglGetConfigAttrib(EGLDisplay dpy, EGLConfig config, EGLint attribute, EGLint *value) {
    const struct tgl_egl_display *display = tgl_egl_display_ready(__func__, dpy);
    if (!display || !tgl_egl_config_check(display, config))
        return EGL_FALSE;
    if (!value)
        return tgl_egl_fail(EGL_BAD_PARAMETER, "no room for the answer");
    return (attribute != SEE_THROUGH && get_attribute(config, attribute, value)) ||
           tgl_egl_fail(EGL_BAD_ATTRIBUTE, "no such config attribute");
}
