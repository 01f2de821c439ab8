/* Objects and their names. An object is a counted record. Its name is one reference to it, and each binding and each
 * attachment is another, so it outlives its name for as long as it does in the driver.
 *
 * The client picks the names, so that making an object needs no wait, and the worker maps them to the driver's.
 * Invariant: a name that has no record here names no object in the driver, and a name is never picked while any record
 * bears it. Every call that can make an object of a name that the app chose therefore claims that name.
 * All under the group's lock, unless a function says that it takes the lock. */
#pragma once

#include "client/libGL/state/context_state.h"

enum tgl_existence {
    TGL_RESERVED, /* glGen* gave the name, and nothing has made the object yet. */
    TGL_MAY_EXIST,
    TGL_EXISTS,
};

/* The first member of each class's record. */
struct tgl_object {
    GLuint name;
    unsigned references;
    uint8_t existence;
    bool is_generated; /* The client picked its name, as the core profile demands. */
    bool is_deleted;
    struct tgl_namespace *space;
};

struct tgl_class_info {
    size_t size;
    void (*release)(struct tgl_object *object); /* Frees what the record holds. May be NULL. */
    enum tgl_existence when_generated;
    bool keeps_name; /* A deleted object still answers to its name while it is held, as programs do. */
};

/* For the classes that a share group has, or for those of one context. The others are NULL in the list. */
struct tgl_namespaces *tgl_namespaces_new(const struct tgl_class_info *const classes[TGL_NO_CLASS]);
/* Only objects of these namespaces may still hold references to each other. */
void tgl_namespaces_free(struct tgl_namespaces *namespaces);

/* NULL for 0, and for a name that has no record. */
void *tgl_object_find(struct tgl_context *ctx, enum tgl_class class, GLuint name);
/* Finds or makes the record for a name that the call in hand may make an object of. NULL for 0. Takes the lock. */
void *tgl_object_claim(struct tgl_context *ctx, enum tgl_class class, GLuint name);
/* A record without a name, such as that of a default object. The caller has the one reference. */
void *tgl_object_new_unnamed(struct tgl_context *ctx, enum tgl_class class);

/* Each takes NULL too. */
void *tgl_object_retain(void *object);
void tgl_object_release(void *record);
/* Makes a reference point to another object. */
#define TGL_OBJECT_ASSIGN(reference, object)                                                                           \
    do {                                                                                                               \
        void *assigned = tgl_object_retain(object);                                                                    \
        tgl_object_release(reference);                                                                                 \
        (reference) = assigned;                                                                                        \
    } while (0)

static inline GLuint tgl_object_name(const void *object) {
    return object ? ((const struct tgl_object *)object)->name : 0;
}

/* These take the lock. */

/* A name for an object that only the call's result can say was made. It has no record yet, and never comes round. */
GLuint tgl_name_choose(struct tgl_context *ctx, enum tgl_class class);
/* glGen* and glCreate*. */
void tgl_names_generate(struct tgl_context *ctx, enum tgl_class class, GLsizei count, GLuint *names);
void tgl_objects_exist(struct tgl_context *ctx, enum tgl_class class, GLsizei count, const GLuint *names);
/* glDelete*, after the call was written. `unbind` takes an object out of this context's state, and may be NULL. */
void tgl_objects_delete(struct tgl_context *ctx, enum tgl_class class, GLsizei count, const GLuint *names,
                        void (*unbind)(struct tgl_context *ctx, struct tgl_object *object));

/* glIs*. False if only the driver can say, and its answer is then learnt. */
bool tgl_object_is(struct tgl_context *ctx, enum tgl_class class, GLuint name, GLboolean *result);
void tgl_object_learn_is(struct tgl_context *ctx, enum tgl_class class, GLuint name, GLboolean result);
