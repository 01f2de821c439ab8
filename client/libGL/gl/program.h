/* Shaders and programs. Each has a history: a hash of all that decides how it compiles or links. The same history on
 * the same driver gives the same reflection, so one that was seen before needs no wait.
 *
 * Invariant: whatever can change the outcome of a compile or a link goes into the history, or else marks the object as
 * opaque. Histories are keys of the cache on disk, so the way in which they are hashed must stay as it is.
 * Each function takes the group's lock, unless it says that it needs it. */
#pragma once

#include "client/libGL/gl/binding.h"
#include "client/libGL/gl/reflection.h"
#include "client/libGL/state/key.h"

struct tgl_program {
    struct tgl_object object;
    GLenum kind;           /* GL_SHADER or GL_PROGRAM */
    bool is_opaque;        /* Something went into it that its history does not cover. */
    bool varyings_changed; /* Since the link; some drivers report the new ones at once. */
    struct tgl_hash history;
    GLint source_length; /* As GL counts it, or -1. */
    struct tgl_program **attached;
    size_t attached_count;
    struct tgl_reflection reflection;
    tgl_key link;   /* Of the last link, and of the calls since that queries can see. */
    tgl_key origin; /* If it came from a binary: that of the program which gave it, or 0. Only for predicting errors. */
};

extern const struct tgl_class_info tgl_program_class;

/* Needs the lock. A kind of GL_NONE is either. The second gives NULL for a deleted one that may be gone. */
struct tgl_program *tgl_program_find(struct tgl_context *ctx, GLuint name, GLenum kind);
struct tgl_program *tgl_program_find_live(struct tgl_context *ctx, GLuint name, GLenum kind);

/* The key of a reflection in the cache. */
struct tgl_hash tgl_program_outcome(const struct tgl_context *ctx, struct tgl_hash history);
/* Needs the lock. Asks for a new reflection. `is_known` says whether the history covers all that decides it. */
void tgl_program_reflect(struct tgl_context *ctx, struct tgl_program *program, struct tgl_hash history, bool is_known);

bool tgl_shader_type_is_known(struct tgl_context *ctx, GLenum type);
void tgl_shader_created(struct tgl_context *ctx, GLuint name, GLenum type);
void tgl_shader_source(struct tgl_context *ctx, GLuint name, GLsizei count, const GLchar *const *texts,
                       const GLint *lengths);
void tgl_shader_compiled(struct tgl_context *ctx, GLuint name);
void tgl_shaders_replaced(struct tgl_context *ctx, GLsizei count, const GLuint *names);

void tgl_program_created(struct tgl_context *ctx, GLuint name);
void tgl_program_deleted(struct tgl_context *ctx, GLuint name, GLenum kind);
void tgl_program_changed_opaquely(struct tgl_context *ctx, GLuint name);
void tgl_program_attach(struct tgl_context *ctx, GLuint name, GLuint shader, bool attach);
void tgl_program_note(struct tgl_context *ctx, GLuint name, GLenum what, int64_t first, int64_t second, GLsizei count,
                      const GLchar *const *texts);
void tgl_program_linked(struct tgl_context *ctx, GLuint name);
void tgl_program_validated(struct tgl_context *ctx, GLuint name);
void tgl_program_use(struct tgl_context *ctx, GLuint name);
void tgl_program_forget_current(struct tgl_context *ctx);
/* glCreateShaderProgramv. */
void tgl_program_created_from_source(struct tgl_context *ctx, GLuint name, GLenum type, GLsizei count,
                                     const GLchar *const *texts);
/* For a call that changes what a query about the linked program returns, such as a block's binding. */
void tgl_program_adjusted(struct tgl_context *ctx, GLuint name, tgl_key form);

/* The key of what the last link decided. */
tgl_key tgl_program_link_key(struct tgl_context *ctx, GLuint name);
bool tgl_program_is(struct tgl_context *ctx, GLuint name, GLenum kind, GLboolean *result);

/* glBeginTransformFeedback and the others. */
void tgl_feedback_run(struct tgl_context *ctx);
void tgl_feedback_stop(struct tgl_context *ctx, bool is_pause);

/* From then on, a shader's source is not all that goes into it. */
void tgl_named_string_defined(struct tgl_context *ctx);
