/* Binding points, and the context's own for buffers, the renderbuffer and the program.
 *
 * Invariant: a binding that is known holds a reference to the very object that the driver has there. One that a call
 * may or may not have changed is unknown, and keeps its old object alive until the driver is asked.
 * All under the group's lock. */
#pragma once

#include "client/libGL/gl/object.h"

/* Zeroed memory is a binding to no object. */
struct tgl_binding {
    void *object;
    bool is_unknown;
};

/* In an uncertain call, it becomes unknown instead. */
void tgl_binding_set(struct tgl_context *ctx, struct tgl_binding *binding, void *object);
void tgl_binding_copy(struct tgl_binding *to, const struct tgl_binding *from);
void tgl_binding_release(struct tgl_binding *binding);
/* For an object that is being deleted. */
void tgl_binding_drop(struct tgl_binding *binding, const struct tgl_object *object);

/* Takes in the name that the driver says is bound. */
void tgl_binding_learn(struct tgl_context *ctx, struct tgl_binding *binding, enum tgl_class class, GLuint name);
/* Asks for that pname if the binding is unknown, and if it can. Returns whether it is known now. */
bool tgl_binding_resolve(struct tgl_context *ctx, struct tgl_binding *binding, GLenum pname);

/* Uniform, shader storage and atomic counter buffers. Those of transform feedback belong to its objects. */
enum { TGL_INDEXED_TARGETS = 3 };

struct tgl_buffer_range {
    struct tgl_binding buffer;
    GLintptr offset;
    GLsizeiptr size; /* 0 for the whole buffer. */
};

struct tgl_bindings {
    struct tgl_binding buffers[TGL_BUFFER_TARGETS];
    struct tgl_binding *element_buffer; /* In the bound vertex array object. */
    bool has_buffer_target[TGL_BUFFER_TARGETS];
    struct tgl_buffer_ranges {
        struct tgl_buffer_range *items;
        GLuint count; /* Up to the highest that was ever bound. */
    } indexed[TGL_INDEXED_TARGETS];
    struct tgl_binding renderbuffer, program;
    void *packed; /* The pack buffer that was last written to, until its contents are asked for. */
};

struct tgl_bindings *tgl_bindings_new(const struct tgl_context *ctx);
void tgl_bindings_free(struct tgl_bindings *bindings);

/* By a place in tgl_buffer_targets. NULL for -1, and for a target that the context lacks. */
struct tgl_binding *tgl_buffer_binding(struct tgl_context *ctx, int index);
/* The buffer at a target, or NULL. Asks if it must. */
void *tgl_buffer_at(struct tgl_context *ctx, GLenum target);
/* Needs no lock. */
bool tgl_buffer_is_bound(struct tgl_context *ctx, GLenum target);
