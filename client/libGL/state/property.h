/* A property of an object, known not by its value but by the last call that set it. The client need not know how a
 * driver validates, clamps or converts: it asks once for each form of call, and remembers the answer under this key.
 *
 * Invariant: equal keys mean equal values. A call that the driver refuses leaves the old value, so a key stays
 * provisional until the call's verdict is in. If that is an error, the property gets a key that equals no other.
 * Under the lock of the object's group. */
#pragma once

#include "client/libGL/state/context_state.h"
#include "client/libGL/state/key.h"

/* Zeroed memory is a property at its initial value. */
struct tgl_property {
    tgl_key form;
    struct tgl_verdict *verdict; /* NULL once the form is known to have taken effect. */
};

/* The form covers the arguments of the call in hand, and all state that decides whether it is valid. With no form, or
 * if the call is uncertain, the value becomes unknown. Returns whether the call is known to be valid. */
bool tgl_property_set(struct tgl_context *ctx, struct tgl_property *property, tgl_key form);
void tgl_property_forget(struct tgl_property *property);
void tgl_property_copy(struct tgl_property *to, const struct tgl_property *from);
void tgl_property_release(struct tgl_property *property);

/* Remembers the forms that the driver has accepted since the last time. Needs no lock. */
void tgl_properties_learn(struct tgl_context *ctx);

/* Never 0. */
tgl_key tgl_property_key(struct tgl_context *ctx, struct tgl_property *property);

/* Properties by their parameter name, for objects that have many and set few. Zeroed memory is an empty set. */
struct tgl_properties {
    struct tgl_named_property {
        GLenum pname;
        struct tgl_property property;
    } * items;
    unsigned count;
    tgl_key others; /* The key of those that are not listed; 0 while they have their initial values. */
};

bool tgl_properties_set(struct tgl_context *ctx, struct tgl_properties *properties, GLenum pname, tgl_key form);
tgl_key tgl_properties_key(struct tgl_context *ctx, struct tgl_properties *properties, GLenum pname);
/* Of them all together. */
tgl_key tgl_properties_whole_key(struct tgl_context *ctx, struct tgl_properties *properties);
/* Whether the key is that of an initial value. */
static inline bool tgl_property_is_initial(tgl_key key) {
    return key == TGL_EMPTY_KEY;
}
void tgl_properties_forget(struct tgl_properties *properties);
void tgl_properties_release(struct tgl_properties *properties);
