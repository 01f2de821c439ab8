#include "server/render/gl/object.h"

#include "server/render/calls/inputs.h"

enum {
    NOBODY = 0x7FFFFFFF, /* The one driver's name that never gets a record. */
    MAX_KEPT_FOR_LISTS = 65536,
};

static struct tglr_object *lookup(const struct tgl_id_map *map, GLuint name) {
    return tgl_id_map_get(map, name); /* It has nothing under 0. */
}

static struct tglr_object *new_object(struct tglr_names *names, GLuint name, GLuint driver_name) {
    assert(!lookup(&names->by_name, name) && !lookup(&names->by_driver_name, driver_name));
    struct tglr_object *object = tgl_checked(calloc(1, names->type->size));
    *object = (struct tglr_object){.names = names, .name = name, .driver_name = driver_name, .references = 1};
    if (name)
        tgl_id_map_put(&names->by_name, name, object);
    if (driver_name)
        tgl_id_map_put(&names->by_driver_name, driver_name, object);
    LIST_INSERT_HEAD(&names->all, object, in_names);
    return object;
}

struct tglr_object *tglr_object_new_nameless(struct tglr_names *names) {
    return new_object(names, 0, 0);
}

/* Frees the record and what belongs to it, but does not let go of its attachments. */
static void free_record(struct tglr_object *object) {
    struct tglr_share_group *group = object->names->group;
    if (object->names->type->on_free)
        object->names->type->on_free(group->session, object);
    group->session->worker.counters.memory_bytes -= object->bytes;
    group->deleted_objects -= object->is_deleted;
    object->names->kept_for_lists -= object->is_kept_for_list;
    if (lookup(&object->names->deleted_by_name, object->name) == object)
        tgl_id_map_remove(&object->names->deleted_by_name, object->name);
    tgl_id_map_clear(&object->parts, NULL);
    tgl_id_map_clear(&object->attachments, NULL);
    LIST_REMOVE(object, in_names);
    free(object);
}

static bool is_made_by_a_list(const struct tglr_object *object) {
    return object->is_in_list && object->names->type->is_made_by_lists;
}

/* NOLINTBEGIN(misc-no-recursion): what an object holds is only queued, so this goes one level deep. */
static void free_object(struct tglr_object *object) {
    assert(!object->references && object->is_deleted);
    struct tglr_names *names = object->names;
    tglr_detach_all(&object->attachments);
    if (object->driver_name)
        tgl_id_map_remove(&names->by_driver_name, object->driver_name);
    if (object->driver_name && is_made_by_a_list(object) && !lookup(&names->by_name, object->name) &&
        names->kept_for_lists < MAX_KEPT_FOR_LISTS) {
        /* The list still binds the driver's name, and that must go on meaning the client's. */
        struct tglr_object *heir = new_object(names, object->name, object->driver_name);
        heir->is_claimed = heir->is_in_list = heir->is_kept_for_list = true;
        names->kept_for_lists++;
    } else if (object->has_placeholder && names->type->delete_names) {
        (*names->type->delete_names)(1, &object->driver_name);
    }
    free_record(object);
}

static void drop(struct tglr_object *object) {
    assert(object->references);
    if (--object->references || object->is_queued)
        return;
    /* Another context may bind a shared object without that being counted yet, so it has to wait for a survey. */
    if (object->names->is_shared && object->names->type->outlives_name) {
        object->is_queued = true;
        SLIST_INSERT_HEAD(&object->names->group->unreferenced, object, in_unreferenced);
    } else {
        free_object(object);
    }
}

void tglr_detach_all(struct tgl_id_map *attachments) {
    TGL_ID_MAP_EACH (entry, attachments)
        drop(entry->value);
    tgl_id_map_clear(attachments, NULL);
}
/* NOLINTEND(misc-no-recursion) */

void tglr_attach(struct tgl_id_map *attachments, uint32_t point, struct tglr_object *object) {
    assert(point);
    struct tglr_object *old = lookup(attachments, point);
    if (old == object)
        return;
    if (object) {
        object->references++;
        tgl_id_map_put(attachments, point, object);
    } else {
        tgl_id_map_remove(attachments, point);
    }
    if (old)
        drop(old);
}

bool tglr_holds_deleted(const struct tgl_id_map *attachments) {
    TGL_ID_MAP_EACH (entry, attachments) {
        if (((const struct tglr_object *)entry->value)->is_deleted)
            return true;
    }
    return false;
}

void tglr_object_delete(struct tglr_object *object) {
    struct tglr_names *names = object->names;
    if (object->is_deleted || !object->name)
        return;
    tgl_id_map_remove(&names->by_name, object->name);
    if (names->type->is_made_by_lists)
        tgl_id_map_put(&names->deleted_by_name, object->name, object);
    object->is_deleted = true;
    names->group->deleted_objects++;
    if (names->type->on_delete)
        names->type->on_delete(names->group->session, object);
    drop(object);
}

void tglr_object_remade(struct tglr_object *object) {
    struct tglr_names *names = object->names;
    assert(object->is_deleted && (object->references || object->is_queued));
    /* A binding of that name no longer shows that the old object lives, so nothing may rest on that. */
    if (names->type->on_delete)
        names->type->on_delete(names->group->session, object);
    if (object->has_placeholder || lookup(&names->by_name, object->name)) {
        object->has_placeholder = true;
        return;
    }
    tgl_id_map_put(&names->by_name, object->name, object);
    object->is_deleted = false;
    object->references++;
    names->group->deleted_objects--;
}

void tglr_group_free_unreferenced(struct tglr_share_group *group) {
    for (struct tglr_object *object; (object = SLIST_FIRST(&group->unreferenced));) {
        SLIST_REMOVE_HEAD(&group->unreferenced, in_unreferenced);
        object->is_queued = false;
        if (!object->references) /* A survey may have found it bound after all. */
            free_object(object);
    }
}

static void release_names(struct tglr_names *names) {
    for (struct tglr_object *object = LIST_FIRST(&names->all), *next; object; object = next) {
        next = LIST_NEXT(object, in_names);
        free_record(object);
    }
    tgl_id_map_clear(&names->by_name, NULL);
    tgl_id_map_clear(&names->by_driver_name, NULL);
    tgl_id_map_clear(&names->deleted_by_name, NULL);
}

void tglr_context_release_objects(struct tglr_context *context) {
    struct tglr_object *object;
    /* The driver has dropped the context's placeholders with it. Its objects hold only shared ones. */
    for (size_t kind = 0; kind < TGL_COUNT(context->own_names); kind++) {
        LIST_FOREACH (object, &context->own_names[kind].all, in_names) {
            object->has_placeholder = false;
            tglr_detach_all(&object->attachments);
        }
    }
    tglr_detach_all(&context->bindings);
    tglr_detach_all(&context->pushed_buffers);
    for (size_t kind = 0; kind < TGL_COUNT(context->own_names); kind++)
        release_names(&context->own_names[kind]);
}

void tglr_group_release_objects(struct tglr_share_group *group) {
    for (size_t kind = 0; kind < TGL_COUNT(group->names); kind++)
        release_names(&group->names[kind]);
    tgl_id_map_clear(&group->flagged_programs, NULL);
    tgl_id_map_clear(&group->image_sources, NULL);
    assert(!group->deleted_objects);
}

struct tglr_object *tglr_object_find(struct tglr_context *context, enum tgl_class kind, GLuint driver_name) {
    return kind == TGL_NO_CLASS ? NULL : lookup(&context->names[kind]->by_driver_name, driver_name);
}

struct tglr_object *tglr_object_ensure(struct tglr_context *context, enum tgl_class kind, GLuint driver_name,
                                       GLuint name) {
    assert(driver_name);
    struct tglr_names *names = context->names[kind];
    struct tglr_object *object = lookup(&names->by_driver_name, driver_name);
    return object ? object : new_object(names, lookup(&names->by_name, name) ? 0 : name, driver_name);
}

/* A display list or glPopAttrib may bind the driver's name of an object that is deleted but still held, which makes a
 * new one. The worker does not see that, so it asks when the client next uses the name. If the call in hand makes the
 * object instead, it must get the driver's name that lists bind. */
static struct tglr_object *find_named(struct tglr_context *context, struct tglr_names *names, GLuint name, bool makes) {
    struct tglr_object *object = lookup(&names->by_name, name);
    if (object)
        return object;
    object = lookup(&names->deleted_by_name, name);
    if (!object || !object->is_deleted || object->has_placeholder || context->driver.in_primitive ||
        !((makes && object->is_in_list) || (*names->type->exists)(object->driver_name)))
        return NULL;
    tglr_object_remade(object);
    /* One record now stands for both objects. The old one's images stay charged, and new ones do not replace them. */
    object->old_bytes = object->bytes;
    tgl_id_map_clear(&object->parts, NULL);
    return object;
}

GLuint tglr_name_to_driver(struct tglr_context *context, enum tgl_class kind, GLuint name) {
    if (!name || kind == TGL_NO_CLASS)
        return name;
    struct tglr_object *object = find_named(context, context->names[kind], name, false);
    if (TGL_UNLIKELY(!object))
        return lookup(&context->names[kind]->by_driver_name, name) ? NOBODY : name;
    if (TGL_UNLIKELY(context->driver.list_mode))
        object->is_in_list = true;
    return object->driver_name;
}

GLuint tglr_name_to_client(struct tglr_context *context, enum tgl_class kind, GLuint driver_name) {
    const struct tglr_object *object = tglr_object_find(context, kind, driver_name);
    if (object)
        return object->name;
    return kind != TGL_NO_CLASS && lookup(&context->names[kind]->by_name, driver_name) ? 0 : driver_name;
}

static bool has_room(struct tglr_call *call, const struct tglr_names *names) {
    return names->by_driver_name.count < TGLR_MAX_OBJECTS ||
           tglr_call_fail(call, "makes more than 4,194,304 objects of one class");
}

GLuint tglr_name_claim(struct tglr_call *call, enum tgl_class kind, GLuint name) {
    struct tglr_names *names = call->context->names[kind];
    struct tglr_object *object = find_named(call->context, names, name, true);
    if (TGL_UNLIKELY(!object)) {
        if (!name || !has_room(call, names))
            return 0;
        /* The client's own number is best, because the driver's debug messages show it. */
        GLuint driver_name = name;
        while (!driver_name || driver_name == NOBODY || lookup(&names->by_driver_name, driver_name))
            driver_name = ++names->last_spare;
        object = new_object(names, name, driver_name);
        object->is_claimed = true;
    }
    if (TGL_UNLIKELY(call->driver->list_mode))
        object->is_in_list = true;
    return object->driver_name;
}

/* The driver has handed out a name that has a record. Returns whether that record has to keep it. */
static bool keeps_driver_name(struct tglr_object *object) {
    /* A live object that the driver did make can only be a framebuffer of another context, on a driver where each
     * context names its own. */
    if (is_made_by_a_list(object) ||
        (object->names->type->outlives_name && (object->is_deleted || !object->is_claimed)))
        return object->has_placeholder = true;
    /* Any other does not exist: the call that claimed its name failed, or it was a program that has since died. */
    tgl_id_map_remove(&object->names->by_driver_name, object->driver_name);
    object->driver_name = 0;
    object->has_placeholder = false;
    tglr_object_delete(object);
    return false;
}

/* False if the driver has to make another. */
static bool adopt(struct tglr_call *call, struct tglr_names *names, GLuint chosen, GLuint made) {
    if (!chosen)
        tglr_call_fail(call, "gives an object the name 0");
    if (!chosen || !has_room(call, names))
        return true;
    struct tglr_object *old = lookup(&names->by_driver_name, made);
    if (old && old->name == chosen && !old->is_deleted && is_made_by_a_list(old))
        return true;
    if (made == NOBODY || (old && keeps_driver_name(old)))
        return false;
    old = lookup(&names->by_name, chosen);
    /* A list that binds this name must find the new object. Where binding makes objects, the old pair serves. */
    if (old && is_made_by_a_list(old) && !call->driver->is_core && !(*names->type->exists)(made) &&
        !(*names->type->exists)(old->driver_name)) {
        (*names->type->delete_names)(1, &made);
        return true;
    }
    if (old) {
        /* The client takes the name to be free, so whatever the driver still has under it is deleted with the record.
         */
        old->has_placeholder = true;
        tglr_object_delete(old);
    }
    new_object(names, chosen, made);
    return true;
}

GLuint tglr_name_adopt(struct tglr_call *call, enum tgl_class kind, GLuint chosen, GLuint made) {
    return made && adopt(call, call->context->names[kind], chosen, made) ? chosen : 0;
}

bool tglr_names_adopt(struct tglr_call *call, enum tgl_class kind, GLsizei *count, GLuint *made) {
    const GLsizei asked = *count;
    for (GLsizei i = 0; i < asked; i++) {
        if (!made || !made[i] || call->refused) /* The driver has refused the call. */
            return false;
        if (adopt(call, call->context->names[kind], *call->chosen_names, made[i])) {
            call->chosen_names++;
            --*count;
        }
        made[i] = 0;
    }
    return *count > 0 && !call->refused;
}

const GLuint *tglr_take_names(struct tglr_call *call, enum tgl_class kind, GLsizei count) {
    const GLuint *sent = tglr_take_array(call, tgl_bytes(count, sizeof *sent));
    if (!sent || !tglr_within_limit(call, count, TGL_MAX_NAMES))
        return NULL;
    GLuint *names = tglr_call_scratch(call, tgl_bytes(count, sizeof *names));
    for (GLsizei i = 0; names && i < count; i++)
        names[i] = tglr_name_to_driver(call->context, kind, sent[i]);
    return names;
}

GLuint *tglr_take_new_names(struct tglr_call *call, GLsizei count) {
    call->chosen_names = tglr_take_array(call, tgl_bytes(count, sizeof(GLuint)));
    if (!call->chosen_names || !tglr_within_limit(call, count, TGL_MAX_NAMES))
        return NULL;
    return tglr_call_scratch(call, tgl_bytes(count, sizeof(GLuint)));
}
