#include "client/libGL/gl/object.h"

/* Names come round only this late, as a courtesy to apps that use a name after deleting it. They come round at all
 * because apps use them as indices. TELEGL_NAME_WRAP sets another number, so that tests can reach it. */
enum { DEFAULT_WRAP = 1 << 16 };

struct tgl_namespace {
    const struct tgl_class_info *info;
    struct tgl_id_map named;     /* The object that each name refers to. */
    struct tgl_id_map lingering; /* How many deleted objects still bear each name. */
    GLuint last, wrap;
    size_t most_named; /* At any one time. */
};

struct tgl_namespaces {
    struct tgl_namespace classes[TGL_NO_CLASS];
};

struct tgl_namespaces *tgl_namespaces_new(const struct tgl_class_info *const classes[TGL_NO_CLASS]) {
    const char *setting = getenv("TELEGL_NAME_WRAP");
    const long wrap = setting ? strtol(setting, NULL, 10) : 0;
    struct tgl_namespaces *namespaces = TGL_NEW(struct tgl_namespaces);
    for (int i = 0; i < TGL_NO_CLASS; i++)
        namespaces->classes[i] = (struct tgl_namespace){
            .info = classes[i], .wrap = wrap > 0 && wrap < DEFAULT_WRAP ? (GLuint)wrap : DEFAULT_WRAP};
    return namespaces;
}

static struct tgl_namespace *namespace_of(struct tgl_context *ctx, enum tgl_class class) {
    struct tgl_namespace *own = &ctx->namespaces->classes[class];
    return own->info ? own : &ctx->group->namespaces->classes[class];
}

void *tgl_object_find(struct tgl_context *ctx, enum tgl_class class, GLuint name) {
    return name ? tgl_id_map_get(&namespace_of(ctx, class)->named, name) : NULL;
}

static struct tgl_object *new_record(struct tgl_context *ctx, struct tgl_namespace *space, GLuint name,
                                     enum tgl_existence existence) {
    struct tgl_object *object = tgl_checked(calloc(1, space->info->size));
    *object = (struct tgl_object){.name = name, .references = 1, .existence = existence, .space = space};
    if (name)
        tgl_id_map_put(&space->named, name, object);
    if (space->named.count > space->most_named) {
        space->most_named = space->named.count;
        tgl_slots_note_loading(&ctx->uploader.slots);
    }
    return object;
}

void *tgl_object_new_unnamed(struct tgl_context *ctx, enum tgl_class class) {
    return new_record(ctx, namespace_of(ctx, class), 0, TGL_EXISTS);
}

void *tgl_object_claim(struct tgl_context *ctx, enum tgl_class class, GLuint name) {
    if (!name)
        return NULL;
    TGL_LOCK_GROUP(ctx);
    struct tgl_object *object = tgl_object_find(ctx, class, name);
    if (!object)
        return new_record(ctx, namespace_of(ctx, class), name, TGL_MAY_EXIST);
    object->existence = TGL_MAX(object->existence, TGL_MAY_EXIST);
    return object;
}

void *tgl_object_retain(void *object) {
    if (object)
        ((struct tgl_object *)object)->references++;
    return object;
}

static void count_lingering(struct tgl_namespace *space, GLuint name, int change) {
    const uint32_t count = tgl_id_map_get_number(&space->lingering, name) + (uint32_t)change;
    if (count)
        tgl_id_map_put_number(&space->lingering, name, count);
    else
        tgl_id_map_remove(&space->lingering, name);
}

void tgl_object_release(void *record) {
    struct tgl_object *object = record;
    assert(!object || object->references);
    if (!object || --object->references)
        return;
    struct tgl_namespace *space = object->space;
    assert(object->is_deleted || !object->name);
    if (object->name && space->info->keeps_name)
        tgl_id_map_remove(&space->named, object->name);
    else if (object->name)
        count_lingering(space, object->name, -1);
    if (space->info->release)
        space->info->release(object);
    free(object);
}

static void delete_name(struct tgl_object *object) {
    object->is_deleted = true;
    if (!object->space->info->keeps_name) {
        tgl_id_map_remove(&object->space->named, object->name);
        count_lingering(object->space, object->name, 1);
    }
    tgl_object_release(object);
}

void tgl_namespaces_free(struct tgl_namespaces *namespaces) {
    for (struct tgl_namespace *space = namespaces->classes; space < namespaces->classes + TGL_NO_CLASS; space++) {
        /* Deleting one object may free others, so those that their name keeps alive are listed first. */
        struct tgl_object **live = tgl_checked(calloc(space->named.count + 1, sizeof(void *))), **end = live;
        TGL_ID_MAP_EACH (entry, &space->named)
            if (!((struct tgl_object *)entry->value)->is_deleted)
                *end++ = entry->value;
        while (end > live)
            delete_name(*--end);
        free(live);
    }
    for (int i = 0; i < TGL_NO_CLASS; i++) {
        assert(!namespaces->classes[i].named.count && !namespaces->classes[i].lingering.count);
        tgl_id_map_clear(&namespaces->classes[i].named, NULL);
        tgl_id_map_clear(&namespaces->classes[i].lingering, NULL);
    }
    free(namespaces);
}

static GLuint next_free_name(struct tgl_namespace *space) {
    while (!++space->last || tgl_id_map_get(&space->named, space->last) ||
           tgl_id_map_get(&space->lingering, space->last))
        ;
    return space->last;
}

GLuint tgl_name_choose(struct tgl_context *ctx, enum tgl_class class) {
    TGL_LOCK_GROUP(ctx);
    return next_free_name(namespace_of(ctx, class));
}

void tgl_names_generate(struct tgl_context *ctx, enum tgl_class class, GLsizei count, GLuint *names) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_namespace *space = namespace_of(ctx, class);
    for (GLsizei i = 0; names && !ctx->primitive && count <= TGL_MAX_NAMES && i < count; i++) {
        /* With at least half of the names free, the search for one takes constant time on average. */
        if (space->last >= space->wrap && space->named.count + space->lingering.count < space->last / 2)
            space->last = 0;
        names[i] = next_free_name(space);
        new_record(ctx, space, names[i], space->info->when_generated)->is_generated = true;
    }
}

void tgl_objects_exist(struct tgl_context *ctx, enum tgl_class class, GLsizei count, const GLuint *names) {
    TGL_LOCK_GROUP(ctx);
    for (GLsizei i = 0; names && i < count; i++)
        if (names[i])
            ((struct tgl_object *)tgl_object_claim(ctx, class, names[i]))->existence = TGL_EXISTS;
}

void tgl_objects_delete(struct tgl_context *ctx, enum tgl_class class, GLsizei count, const GLuint *names,
                        void (*unbind)(struct tgl_context *ctx, struct tgl_object *object)) {
    TGL_LOCK_GROUP(ctx);
    /* Another thread may pick these names as soon as the lock is free, and the worker must see the deletion first. */
    if (!ctx->namespaces->classes[class].info)
        tgl_group_commit(ctx);
    for (GLsizei i = 0; names && i < count; i++) {
        struct tgl_object *object = tgl_object_find(ctx, class, names[i]);
        if (!object || object->is_deleted)
            continue;
        if (unbind)
            unbind(ctx, object);
        delete_name(object);
    }
}

bool tgl_object_is(struct tgl_context *ctx, enum tgl_class class, GLuint name, GLboolean *result) {
    TGL_LOCK_GROUP(ctx);
    const struct tgl_object *object = tgl_object_find(ctx, class, name);
    *result = object && object->existence == TGL_EXISTS;
    return !object || object->existence != TGL_MAY_EXIST;
}

void tgl_object_learn_is(struct tgl_context *ctx, enum tgl_class class, GLuint name, GLboolean result) {
    /* An object stays one until it is deleted. A name that is none may become one by a call that has no hook. */
    if (result)
        tgl_objects_exist(ctx, class, 1, &name);
}
