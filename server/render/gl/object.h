/* Objects by identity. An object is a counted record: its name is one reference, and each attachment or binding that
 * the worker knows of is another. So it outlives its name while something holds it, and all that the worker keeps
 * about it goes when it does. lifetime.h decides when that is.
 *
 * The client and the driver each pick their own names. The invariant is that a driver's name stands for at most one
 * record, deleted or not. Drivers hand out a deleted object's name again while the object lives on, and then glGet
 * could not tell the two apart. So such a name is kept as an unused placeholder until the old object is gone, and
 * the driver is asked for another.
 *
 * A client's name that has no record is passed on as one that no object has, so the driver raises its own errors. */
#pragma once

#include "server/render/gl/session_state.h"

enum { TGLR_MAX_OBJECTS = 1 << 22 }; /* Of one class, at one time. */

GLuint tglr_name_to_driver(struct tglr_context *context, enum tgl_class kind, GLuint name);
GLuint tglr_name_to_client(struct tglr_context *context, enum tgl_class kind, GLuint driver_name);
/* As tglr_name_to_driver(), for a call that makes an object of a name that is not in use. */
GLuint tglr_name_claim(struct tglr_call *call, enum tgl_class kind, GLuint name);

/* Parameters that are arrays of names. The second gives room for those that the driver is to make. */
const GLuint *tglr_take_names(struct tglr_call *call, enum tgl_class kind, GLsizei count);
GLuint *tglr_take_new_names(struct tglr_call *call, GLsizei count);
/* Pairs the client's choices with what the driver made. If it returns true, *count more must be made. */
bool tglr_names_adopt(struct tglr_call *call, enum tgl_class kind, GLsizei *count, GLuint *made);
/* The same for one object of a class that does not outlive its name. Returns the choice, or 0 if none was made. */
GLuint tglr_name_adopt(struct tglr_call *call, enum tgl_class kind, GLuint chosen, GLuint made);

/* By the driver's name. The first gives NULL for none. The second makes a record for an object that the driver has
 * made by itself. */
struct tglr_object *tglr_object_find(struct tglr_context *context, enum tgl_class kind, GLuint driver_name);
struct tglr_object *tglr_object_ensure(struct tglr_context *context, enum tgl_class kind, GLuint driver_name,
                                       GLuint name);
/* A default object. It lives as long as its names do. */
struct tglr_object *tglr_object_new_nameless(struct tglr_names *names);

/* Takes the client's name from it. That may free it at once. */
void tglr_object_delete(struct tglr_object *object);

/* The driver has made a new object of a deleted one's name. The record, which must be held, now stands for both. */
void tglr_object_remade(struct tglr_object *object);

/* Holds the object, which may be NULL, at that point instead of what was there. No point is 0. */
void tglr_attach(struct tgl_id_map *attachments, uint32_t point, struct tglr_object *object);
void tglr_detach_all(struct tgl_id_map *attachments);
bool tglr_holds_deleted(const struct tgl_id_map *attachments);

/* Frees the group's objects that nothing holds. All bindings must be counted, and one of its contexts current. */
void tglr_group_free_unreferenced(struct tglr_share_group *group);
/* When their owner ends. These make no GL call. */
void tglr_context_release_objects(struct tglr_context *context);
void tglr_group_release_objects(struct tglr_share_group *group);
