/* Framebuffer configs, and the way in which GLX and EGL both pick them from a list of attributes. */
#pragma once

#include "proto/telegl.pb-c.h"

#include <stdbool.h>

/* The value of GLX_DONT_CARE and of EGL_DONT_CARE. */
enum { TGL_DONT_CARE = -1 };

/* A way to show pixels: an X visual, or a Wayland buffer format. */
struct tgl_visual {
    uint32_t id;
    uint8_t depth; /* 0 for none. 32 shows alpha. */
    uint8_t x11_class;
    uint32_t masks[3]; /* Of red, green and blue, in an X visual. */
};

/* Whether a window of the one looks and behaves as a window of the other. */
bool tgl_visuals_are_alike(const struct tgl_visual *a, const struct tgl_visual *b);

struct tgl_fb_config {
    int id;
    int screen;
    Tgl__Config format;
    struct tgl_visual visual;
    int max_size;
    bool double_buffered, accumulation, srgb; /* GLX only: in EGL the surface decides. */
};

/* Configs are numbered from 1. Their addresses hold once the last is added. */
struct tgl_config_list {
    struct tgl_fb_config *configs;
    int count;
};

struct tgl_fb_config *tgl_config_add(struct tgl_config_list *list, const struct tgl_fb_config *config);
bool tgl_config_list_holds(const struct tgl_config_list *list, const void *address);
int tgl_format_color_bits(const Tgl__Config *format);
bool tgl_format_suits_visual(const Tgl__Config *format, const struct tgl_visual *visual);

struct tgl_config_rule {
    int name;
    enum { TGL_MATCH_EXACT, TGL_MATCH_AT_LEAST, TGL_MATCH_MASK, TGL_MATCH_ANY_BIT, TGL_MATCH_ALWAYS } match;
    int by_default;
};

struct tgl_config_order {
    enum {
        TGL_SMALLER_FIRST,
        TGL_LARGER_FIRST, /* By the sum of those attributes that were asked for with more than 0. */
    } direction;
    int names[4];
};

/* One API's rules. Ties go to the smaller id. */
struct tgl_config_rules {
    bool (*get)(const struct tgl_fb_config *config, int name, int *value);
    int id_name; /* Asking for this attribute overrides all others. */
    const struct tgl_config_rule *rules;
    size_t rule_count;
    const struct tgl_config_order *orders;
    size_t order_count;
};

enum { TGL_MAX_CONFIG_RULES = 48 };

struct tgl_config_wish {
    const struct tgl_config_rules *rules;
    int values[TGL_MAX_CONFIG_RULES];
};

struct tgl_config_wish tgl_config_wish_new(const struct tgl_config_rules *rules);
/* False if there is no such attribute. */
bool tgl_config_wish_set(struct tgl_config_wish *wish, int name, int value);

/* The configs that match, best first, in an array that the caller frees. */
const struct tgl_fb_config **tgl_config_choose(const struct tgl_config_list *list, const struct tgl_config_wish *wish,
                                               int *count);
