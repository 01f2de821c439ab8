#include "server/render/gl/names.h"

#include "server/render/calls/inputs.h"
#include "server/render/session.h"

enum { MAX_PAIRS = 1 << 22 };

void tgl_name_map_release(struct tgl_name_map *map) {
    tgl_id_map_clear(&map->to_driver, NULL);
    tgl_id_map_clear(&map->to_client, NULL);
}

static struct tgl_name_map *map_of(struct tgl_render_context *context, enum tgl_class class) {
    if (class == TGL_FRAMEBUFFER && context->shares_framebuffer_names)
        return &context->group->framebuffer_names;
    return class < TGL_SHARED_CLASSES ? &context->group->names[class] : &context->names[class - TGL_SHARED_CLASSES];
}

static GLuint translate(const struct tgl_id_map *map, GLuint name) {
    const GLuint other = name && map->count ? tgl_id_map_get_number(map, name) : 0;
    return other ? other : name;
}

GLuint tgl_name_to_driver(struct tgl_render_context *context, enum tgl_class class, GLuint name) {
    return class == TGL_NO_CLASS ? name : translate(&map_of(context, class)->to_driver, name);
}

GLuint tgl_name_to_client(struct tgl_render_context *context, enum tgl_class class, GLuint name) {
    return class == TGL_NO_CLASS ? name : translate(&map_of(context, class)->to_client, name);
}

static void pair(struct tgl_name_map *map, GLuint client, GLuint driver) {
    if (client == driver) {
        tgl_id_map_remove(&map->to_driver, client);
        tgl_id_map_remove(&map->to_client, driver);
    } else {
        tgl_id_map_put_number(&map->to_driver, client, driver);
        tgl_id_map_put_number(&map->to_client, driver, client);
    }
}

GLuint tgl_name_adopt(struct tgl_call *call, enum tgl_class class, GLuint chosen, GLuint made) {
    struct tgl_name_map *map = map_of(call->context, class);
    if (!made)
        return 0;
    if (!chosen || map->to_driver.count > MAX_PAIRS) {
        tgl_call_fail(call, chosen ? "makes too many objects" : "gives an object the name 0");
        return 0;
    }
    const GLuint freed_driver = translate(&map->to_driver, chosen), freed_client = translate(&map->to_client, made);
    if (freed_driver != made) {
        pair(map, chosen, made);
        pair(map, freed_client, freed_driver);
    }
    return chosen;
}

void tgl_names_adopt(struct tgl_call *call, enum tgl_class class, GLsizei count, const GLuint *made) {
    for (GLsizei i = 0; call->chosen_names && made && i < count; i++)
        tgl_name_adopt(call, class, call->chosen_names[i], made[i]);
}

const GLuint *tgl_take_names(struct tgl_call *call, enum tgl_class class, GLsizei count) {
    const GLuint *sent = tgl_take_array(call, tgl_bytes(count, sizeof *sent));
    if (!sent || !tgl_within_limit(call, count, TGL_MAX_NAMES))
        return NULL;
    if (!map_of(call->context, class)->to_driver.count)
        return sent;
    GLuint *names = tgl_call_scratch(call, tgl_bytes(count, sizeof *names));
    for (GLsizei i = 0; names && i < count; i++)
        names[i] = tgl_name_to_driver(call->context, class, sent[i]);
    return names;
}

GLuint *tgl_take_new_names(struct tgl_call *call, GLsizei count) {
    call->chosen_names = tgl_take_array(call, tgl_bytes(count, sizeof(GLuint)));
    if (!call->chosen_names || !tgl_within_limit(call, count, TGL_MAX_NAMES))
        return NULL;
    return tgl_call_scratch(call, tgl_bytes(count, sizeof(GLuint)));
}
