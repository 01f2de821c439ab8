/* The mirror: the client's copy of the context state that state_table.h lists.
 *
 * Invariant: a value that is known equals the driver's. A call sets values only if all of them are ones that every
 * driver accepts and keeps. After any other call, the values that it might have changed are unknown, whatever the
 * driver made of it. So a wrong guess about a driver can cost a round trip, but cannot give a wrong answer. An unknown
 * value is learnt again when the app asks for it. */
#pragma once

#include "client/libGL/state/context_state.h"
#include "client/libGL/state/key.h"
#include "client/libGL/state/state_table.h"

/* One instance of one row. The row is NULL for state that the context lacks or that is not mirrored. */
struct tgl_state_cell {
    const struct tgl_state_row *row;
    int instance;
};
/* For state of the active texture unit, while that is unknown. */
enum { TGL_ANY_INSTANCE = -1 };

/* The names to ask a new context for. The arrays last as long as the process. */
void tgl_mirror_list_names(Tgl__ContextCreate *request);
struct tgl_mirror *tgl_mirror_new(const struct tgl_context *ctx);
void tgl_mirror_free(struct tgl_mirror *mirror);

/* State that glGet or glIsEnabled reads; of the active unit, if each unit has its own. */
struct tgl_state_cell tgl_state_find(struct tgl_context *ctx, GLenum pname);
/* For a light or a face, by its number from 0. For a texture environment, the instance is ignored. */
struct tgl_state_cell tgl_state_find_in(struct tgl_context *ctx, enum tgl_state_scope scope, GLenum pname,
                                        GLuint instance);

/* The cell's values, or NULL if they are unknown. */
const double *tgl_cell_values(const struct tgl_context *ctx, struct tgl_state_cell cell);
/* With NULL, or values that the row does not vouch for, the cell becomes unknown. Returns whether it was set. */
bool tgl_cell_set(struct tgl_context *ctx, struct tgl_state_cell cell, const double *values);

/* Mirrors a call that sets several states, or none if it fails. The list holds a name and then its values, for each.
 * The condition covers what the table cannot say. */
void tgl_state_set_all(struct tgl_context *ctx, bool condition, const double *list, size_t count);
#define TGL_SET_IF(ctx, condition, ...)                                                                                \
    tgl_state_set_all(ctx, condition, (const double[]){__VA_ARGS__},                                                   \
                      sizeof((const double[]){__VA_ARGS__}) / sizeof(double))
#define TGL_SET(ctx, ...) TGL_SET_IF(ctx, true, __VA_ARGS__)

/* Makes each of these states unknown, in every texture unit. */
void tgl_state_forget_all(struct tgl_context *ctx, const GLenum *pnames, size_t count);
#define TGL_FORGET(ctx, ...)                                                                                           \
    tgl_state_forget_all(ctx, (const GLenum[]){__VA_ARGS__}, sizeof((const GLenum[]){__VA_ARGS__}) / sizeof(GLenum))
void tgl_state_forget_scope(struct tgl_context *ctx, enum tgl_state_scope scope);
/* The app uses a feature under which the client cannot follow this group's values. They are never known again. */
void tgl_state_abandon_group(struct tgl_context *ctx, GLbitfield group);

/* The first value of a state. False if it is unknown. */
bool tgl_state_peek(struct tgl_context *ctx, GLenum pname, GLint *value);
/* The same, but asks if it must and can. The fallback is also for a context without that state. */
GLint tgl_state_integer(struct tgl_context *ctx, GLenum pname, GLint fallback);

/* Answers a query as one of glGet's types. False if the cell is unknown, or if drivers differ in that conversion. */
bool tgl_cell_get(struct tgl_context *ctx, struct tgl_state_cell cell, GLenum type, void *data);
/* Takes in the driver's answer to such a query, if it tells the exact values. */
void tgl_cell_learn(struct tgl_context *ctx, struct tgl_state_cell cell, GLenum type, const void *data);
/* The key of the cell's values, under which an answer that the client cannot derive is remembered. */
tgl_key tgl_cell_key(const struct tgl_context *ctx, struct tgl_state_cell cell);
/* Whether the cell is known to hold for all draw buffers or viewports. */
bool tgl_cell_is_uniform(const struct tgl_context *ctx, struct tgl_state_cell cell);

/* For the attribute stacks. A copy is freed with tgl_mirror_free(). */
struct tgl_mirror *tgl_mirror_copy(const struct tgl_mirror *mirror);
/* The groups that have a value which may differ from the copy's. */
GLbitfield tgl_mirror_changed_groups(const struct tgl_context *ctx, const struct tgl_mirror *saved);
/* Restores the groups of the mask. For the unsure groups among them, with no copy, or in an uncertain call, whatever
 * might change becomes unknown. */
void tgl_mirror_restore(struct tgl_context *ctx, const struct tgl_mirror *saved, GLbitfield mask,
                        GLbitfield unsure_groups, bool is_client);
