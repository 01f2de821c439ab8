#include "client/libGL/platform/config.h"

#include "common/util.h"

#include <string.h>

bool tgl_visuals_are_alike(const struct tgl_visual *a, const struct tgl_visual *b) {
    return a->depth == b->depth && a->x11_class == b->x11_class && memcmp(a->masks, b->masks, sizeof a->masks) == 0;
}

struct tgl_fb_config *tgl_config_add(struct tgl_config_list *list, const struct tgl_fb_config *config) {
    list->configs = tgl_checked(reallocarray(list->configs, (size_t)list->count + 1, sizeof *config));
    struct tgl_fb_config *added = &list->configs[list->count++];
    *added = *config;
    added->id = list->count;
    return added;
}

bool tgl_config_list_holds(const struct tgl_config_list *list, const void *address) {
    /* An address below the list wraps round to a huge offset, and fails the same test as one above it. */
    uintptr_t offset = (uintptr_t)address - (uintptr_t)list->configs;
    return offset / sizeof *list->configs < (size_t)list->count && offset % sizeof *list->configs == 0;
}

int tgl_format_color_bits(const Tgl__Config *format) {
    return (int)(format->red_bits + format->green_bits + format->blue_bits + format->alpha_bits);
}

/* Frames travel with 8 bits a channel, and are converted for whatever the visual has. */
bool tgl_format_suits_visual(const Tgl__Config *format, const struct tgl_visual *visual) {
    if (format->floating_point)
        return false;
    if (format->red_bits == 8)
        return visual->depth != 32 || format->alpha_bits == 8;
    return visual->depth == 16 && tgl_format_color_bits(format) == 16 && !format->alpha_bits;
}

struct tgl_config_wish tgl_config_wish_new(const struct tgl_config_rules *rules) {
    struct tgl_config_wish wish = {.rules = rules};
    for (size_t i = 0; i < rules->rule_count; i++)
        wish.values[i] = rules->rules[i].by_default;
    return wish;
}

static int rule_index(const struct tgl_config_rules *rules, int name) {
    for (size_t i = 0; i < rules->rule_count; i++)
        if (rules->rules[i].name == name)
            return (int)i;
    return -1;
}

bool tgl_config_wish_set(struct tgl_config_wish *wish, int name, int value) {
    int index = rule_index(wish->rules, name);
    if (index >= 0)
        wish->values[index] = value;
    return index >= 0;
}

static int wished(const struct tgl_config_wish *wish, int name) {
    int index = rule_index(wish->rules, name);
    return index >= 0 ? wish->values[index] : TGL_DONT_CARE;
}

static int value_of(const struct tgl_config_wish *wish, const struct tgl_fb_config *config, int name) {
    int value = 0;
    wish->rules->get(config, name, &value);
    return value;
}

static bool matches(const struct tgl_fb_config *config, const struct tgl_config_wish *wish) {
    /* Both specifications ignore all other attributes when an id is given. */
    int id = wished(wish, wish->rules->id_name);
    if (id != TGL_DONT_CARE)
        return config->id == id;
    for (size_t i = 0; i < wish->rules->rule_count; i++) {
        const struct tgl_config_rule *rule = &wish->rules->rules[i];
        int wanted = wish->values[i];
        if (wanted == TGL_DONT_CARE)
            continue;
        int value = value_of(wish, config, rule->name);
        if ((rule->match == TGL_MATCH_EXACT && value != wanted) ||
            (rule->match == TGL_MATCH_AT_LEAST && value < wanted) ||
            (rule->match == TGL_MATCH_MASK && (value & wanted) != wanted) ||
            (rule->match == TGL_MATCH_ANY_BIT && wanted && !(value & wanted)))
            return false;
    }
    return true;
}

/* The smaller key sorts first. For "larger first" it is the negated sum of just those sizes that the app asked for. */
static int64_t sort_key(const struct tgl_config_wish *wish, const struct tgl_config_order *order,
                        const struct tgl_fb_config *config) {
    if (order->direction == TGL_SMALLER_FIRST)
        return value_of(wish, config, order->names[0]);
    int64_t key = 0;
    for (size_t i = 0; i < TGL_COUNT(order->names) && order->names[i]; i++)
        if (wished(wish, order->names[i]) > 0)
            key -= value_of(wish, config, order->names[i]);
    return key;
}

static int compare(const void *left, const void *right, void *context) {
    const struct tgl_fb_config *a = *(const struct tgl_fb_config *const *)left,
                               *b = *(const struct tgl_fb_config *const *)right;
    const struct tgl_config_wish *wish = context;
    for (size_t i = 0; i < wish->rules->order_count; i++) {
        int64_t difference = sort_key(wish, &wish->rules->orders[i], a) - sort_key(wish, &wish->rules->orders[i], b);
        if (difference)
            return difference < 0 ? -1 : 1;
    }
    return a->id - b->id;
}

const struct tgl_fb_config **tgl_config_choose(const struct tgl_config_list *list, const struct tgl_config_wish *wish,
                                               int *count) {
    const struct tgl_fb_config **chosen = tgl_checked(calloc((size_t)list->count + 1, sizeof *chosen));
    *count = 0;
    for (int i = 0; i < list->count; i++)
        if (matches(&list->configs[i], wish))
            chosen[(*count)++] = &list->configs[i];
    qsort_r(chosen, (size_t)*count, sizeof *chosen, compare, (void *)wish);
    return chosen;
}
