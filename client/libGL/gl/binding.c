#include "client/libGL/gl/binding.h"

#include "client/libGL/state/limits.h"
#include "proto/gl_encoders.h"

void tgl_binding_set(struct tgl_context *ctx, struct tgl_binding *binding, void *object) {
    if (ctx->is_uncertain) {
        binding->is_unknown |= binding->object != object;
        return;
    }
    TGL_OBJECT_ASSIGN(binding->object, object);
    binding->is_unknown = false;
}

void tgl_binding_copy(struct tgl_binding *to, const struct tgl_binding *from) {
    TGL_OBJECT_ASSIGN(to->object, from->object);
    to->is_unknown = from->is_unknown;
}

void tgl_binding_release(struct tgl_binding *binding) {
    tgl_object_release(binding->object);
    *binding = (struct tgl_binding){0};
}

void tgl_binding_drop(struct tgl_binding *binding, const struct tgl_object *object) {
    if (binding->object == object)
        TGL_OBJECT_ASSIGN(binding->object, NULL);
}

void tgl_binding_learn(struct tgl_context *ctx, struct tgl_binding *binding, enum tgl_class class, GLuint name) {
    if (!binding->is_unknown || !tgl_context_can_ask(ctx))
        return;
    /* The old object may have lost its name meanwhile. Nothing else can bear that name while it lives. */
    struct tgl_object *object = binding->object;
    if (tgl_object_name(object) != name)
        object = tgl_object_find(ctx, class, name);
    /* A name without a record is that of an object which another context has deleted, and which is lost to us. */
    if (name && !object)
        return;
    if (object)
        object->existence = TGL_EXISTS;
    TGL_OBJECT_ASSIGN(binding->object, object);
    binding->is_unknown = false;
}

bool tgl_binding_resolve(struct tgl_context *ctx, struct tgl_binding *binding, GLenum pname) {
    if (TGL_UNLIKELY(binding->is_unknown) && tgl_context_can_ask(ctx)) {
        GLint name = 0;
        tgl_send_GetIntegerv(ctx, pname, &name);
        tgl_binding_learn(ctx, binding, tgl_pname_class(pname), (GLuint)name);
    }
    return !binding->is_unknown;
}

struct tgl_bindings *tgl_bindings_new(const struct tgl_context *ctx) {
    struct tgl_bindings *bindings = TGL_NEW(struct tgl_bindings);
    for (int i = 0; i < TGL_BUFFER_TARGETS; i++)
        bindings->has_buffer_target[i] = tgl_context_has_pname(ctx, tgl_buffer_targets[i].binding);
    return bindings;
}

void tgl_bindings_free(struct tgl_bindings *bindings) {
    tgl_object_release(bindings->packed);
    for (int i = 0; i < TGL_BUFFER_TARGETS; i++)
        tgl_binding_release(&bindings->buffers[i]);
    for (int i = 0; i < TGL_INDEXED_TARGETS; i++) {
        for (GLuint index = 0; index < bindings->indexed[i].count; index++)
            tgl_binding_release(&bindings->indexed[i].items[index].buffer);
        free(bindings->indexed[i].items);
    }
    tgl_binding_release(&bindings->renderbuffer);
    tgl_binding_release(&bindings->program);
    free(bindings);
}

struct tgl_binding *tgl_buffer_binding(struct tgl_context *ctx, int index) {
    if (index < 0 || !ctx->bindings->has_buffer_target[index])
        return NULL;
    const bool is_in_array = tgl_buffer_targets[index].target == GL_ELEMENT_ARRAY_BUFFER;
    return is_in_array ? ctx->bindings->element_buffer : &ctx->bindings->buffers[index];
}

void *tgl_buffer_at(struct tgl_context *ctx, GLenum target) {
    const int index = tgl_buffer_target_index(target);
    struct tgl_binding *binding = tgl_buffer_binding(ctx, index);
    return binding && tgl_binding_resolve(ctx, binding, tgl_buffer_targets[index].binding) ? binding->object : NULL;
}

bool tgl_buffer_is_bound(struct tgl_context *ctx, GLenum target) {
    const struct tgl_binding *binding = tgl_buffer_binding(ctx, tgl_buffer_target_index(target));
    if (!binding || !binding->is_unknown)
        return binding && binding->object;
    TGL_LOCK_GROUP(ctx);
    return tgl_buffer_at(ctx, target);
}
