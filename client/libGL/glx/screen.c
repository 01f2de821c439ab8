#include "client/libGL/glx/screen.h"

#include "client/libGL/platform/x11.h"
#include "client/libGL/stream/session.h"

#include <string.h>

struct screen {
    struct tgl_handle handle;
    int number;
    struct tgl_visual *visuals;
    size_t visual_count;
    _Atomic int *config_ids; /* For each visual, or 0. */
    struct tgl_config_list list;
};

/* Each of the server's formats, in each way that it can be used. */
static struct tgl_config_list list_variants(const Tgl__Device *device, int screen) {
    enum { DOUBLE_BUFFERED = 1, ACCUMULATION = 2, SRGB = 4, COMBINATIONS = 8 };
    struct tgl_config_list variants = {0};
    for (int flags = 0; flags < COMBINATIONS; flags++) {
        for (size_t i = 0; i < device->n_configs; i++) {
            const Tgl__Config *format = device->configs[i];
            struct tgl_fb_config variant = {.screen = screen,
                                            .format = *format,
                                            .max_size = (int)device->max_surface_size,
                                            .double_buffered = flags & DOUBLE_BUFFERED,
                                            .accumulation = flags & ACCUMULATION,
                                            .srgb = flags & SRGB};
            if ((!variant.accumulation || !(format->samples || format->floating_point || variant.srgb)) &&
                (!variant.srgb || format->srgb_capable))
                tgl_config_add(&variants, &variant);
        }
    }
    return variants;
}

/* How well a config serves an app that takes a visual without choosing. */
static int usefulness(const struct tgl_fb_config *config) {
    const Tgl__Config *format = &config->format;
    const bool virtues[] = {config->double_buffered, !format->samples,         !config->accumulation,
                            !config->srgb,           format->stencil_bits > 0, format->depth_bits == 24,
                            format->depth_bits > 0,  format->alpha_bits > 0};
    /* The virtues are the bits of the score, so each outweighs all that follow it. */
    int score = 0;
    for (size_t i = 0; i < TGL_COUNT(virtues); i++)
        score = score * 2 + virtues[i];
    return score;
}

static const struct tgl_fb_config *most_useful(const struct tgl_config_list *variants,
                                               const struct tgl_visual *visual) {
    const struct tgl_fb_config *best = NULL;
    for (const struct tgl_fb_config *c = variants->configs; c < variants->configs + variants->count; c++)
        if (tgl_format_suits_visual(&c->format, visual) && (!best || usefulness(c) > usefulness(best)))
            best = c;
    return best;
}

static void add_with_visual(struct screen *screen, const struct tgl_fb_config *variant, size_t visual) {
    struct tgl_fb_config *config = tgl_config_add(&screen->list, variant);
    config->visual = screen->visuals[visual];
    if (!screen->config_ids[visual])
        screen->config_ids[visual] = config->id;
}

/* GLX 1.2 knows a config only by its visual, so each gets one of its own while they last. They are taken from the end:
 * a toolkit that picks a visual without asking us takes an early one, and those keep the most useful config. */
static void add_variants_like(struct screen *screen, const struct tgl_config_list *variants, size_t first) {
    const struct tgl_visual *model = &screen->visuals[first];
    const struct tgl_fb_config *best = most_useful(variants, model);
    if (!best)
        return;
    add_with_visual(screen, best, first);
    size_t spare = screen->visual_count - 1;
    for (const struct tgl_fb_config *c = variants->configs; c < variants->configs + variants->count; c++) {
        if (c == best || !tgl_format_suits_visual(&c->format, model))
            continue;
        while (spare > first && (screen->config_ids[spare] || !tgl_visuals_are_alike(&screen->visuals[spare], model)))
            spare--;
        add_with_visual(screen, c, spare);
    }
}

/* First each variant for the first visual of each depth; then one config for each visual that is left; then the
 * variants that no window of the default visual can have, for pbuffers. */
static void add_configs(struct screen *screen, const Tgl__Device *device) {
    struct tgl_config_list variants = list_variants(device, screen->number);
    bool depth_done[UINT8_MAX + 1] = {false};
    for (size_t i = 0; i < screen->visual_count; i++) {
        if (!depth_done[screen->visuals[i].depth])
            add_variants_like(screen, &variants, i);
        depth_done[screen->visuals[i].depth] = true;
    }
    for (size_t i = 0; i < screen->visual_count; i++) {
        const struct tgl_fb_config *best = screen->config_ids[i] ? NULL : most_useful(&variants, &screen->visuals[i]);
        if (best)
            add_with_visual(screen, best, i);
    }
    for (int i = 0; i < variants.count; i++)
        if (!screen->visual_count || !tgl_format_suits_visual(&variants.configs[i].format, &screen->visuals[0]))
            tgl_config_add(&screen->list, &variants.configs[i]);
    free(variants.configs);
}

/* Screens are told apart by their visuals, not by the Display, so a config stays valid on every connection to a server,
 * and after the one that gave it has closed. */
static bool has_same_visuals(const void *object, const void *key) {
    const struct screen *a = object, *b = key;
    bool same = a->number == b->number && a->visual_count == b->visual_count;
    for (size_t i = 0; same && i < a->visual_count; i++)
        same = a->visuals[i].id == b->visuals[i].id && tgl_visuals_are_alike(&a->visuals[i], &b->visuals[i]);
    return same;
}

static void destroy_screen(void *object) {
    struct screen *screen = object;
    free(screen->visuals);
    free(screen->config_ids);
    free(screen->list.configs);
}

/* Screens are never withdrawn, so the list's hold is enough. */
static struct screen *find_screen(Display *display, int number) {
    const Tgl__Device *device = tgl_session_device();
    if (!device || !display || number < 0 || number >= ScreenCount(display))
        return NULL;
    struct screen *fresh = TGL_NEW(struct screen);
    tgl_handle_init(fresh, TGL_HANDLE_GLX_SCREEN, NULL, destroy_screen);
    fresh->number = number;
    fresh->visuals = tgl_x11_visuals(XGetXCBConnection(display), number, &fresh->visual_count);
    TGL_HELD struct screen *screen = tgl_handle_search(TGL_HANDLE_GLX_SCREEN, has_same_visuals, fresh);
    if (screen) {
        tgl_handle_drop(fresh);
        return screen;
    }
    fresh->config_ids = tgl_checked(calloc(fresh->visual_count + 1, sizeof *fresh->config_ids));
    add_configs(fresh, device);
    screen = tgl_handle_publish_unique(fresh, has_same_visuals, fresh);
    return screen;
}

const struct tgl_config_list *tgl_glx_configs(Display *display, int screen) {
    static const struct tgl_config_list none;
    const struct screen *found = find_screen(display, screen);
    return found ? &found->list : &none;
}

static bool holds_config(const void *object, const void *config) {
    return tgl_config_list_holds(&((const struct screen *)object)->list, config);
}

const struct tgl_fb_config *tgl_glx_config_check(GLXFBConfig config) {
    TGL_HELD struct screen *screen = tgl_handle_search(TGL_HANDLE_GLX_SCREEN, holds_config, config);
    return screen ? (const struct tgl_fb_config *)config : NULL;
}

static _Atomic int *config_id_of(const struct screen *screen, VisualID visual) {
    for (size_t i = 0; screen && i < screen->visual_count; i++)
        if (screen->visuals[i].id == visual)
            return &screen->config_ids[i];
    return NULL;
}

const struct tgl_fb_config **tgl_glx_configs_copy(Display *display, int screen, int *count) {
    const struct screen *found = find_screen(display, screen);
    *count = found ? found->list.count : 0;
    const struct tgl_fb_config **configs = tgl_checked(calloc((size_t)*count + 1, sizeof *configs));
    for (int i = 0, front = 0; i < *count; i++) {
        const struct tgl_fb_config *config = &found->list.configs[i];
        _Atomic int *id = config_id_of(found, config->visual.id);
        /* A config that its visual stands for moves to the front, since toolkits take the first with a given visual. */
        int place = id && *id == config->id ? front++ : i;
        configs[i] = configs[place];
        configs[place] = config;
    }
    return configs;
}

const struct tgl_fb_config *tgl_glx_config_of_visual(Display *display, int screen, VisualID visual) {
    const struct screen *found = find_screen(display, screen);
    _Atomic int *id = config_id_of(found, visual);
    return id && *id ? &found->list.configs[*id - 1] : NULL;
}

XVisualInfo *tgl_glx_config_claim_visual(Display *display, const struct tgl_fb_config *config) {
    TGL_HELD struct screen *screen = tgl_handle_search(TGL_HANDLE_GLX_SCREEN, holds_config, config);
    _Atomic int *id = config_id_of(screen, config->visual.id);
    if (!id)
        return NULL;
    /* Where configs share a visual, the app will next make a context from it, and means this one. */
    *id = config->id;
    XVisualInfo wanted = {.visualid = config->visual.id, .screen = config->screen};
    int count;
    return XGetVisualInfo(display, VisualIDMask | VisualScreenMask, &wanted, &count);
}
