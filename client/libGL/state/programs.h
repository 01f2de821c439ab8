/* Shaders and programs. Each has a history: a hash of all that decides how it compiles or links. The same history on
 * the same driver gives the same reflection, so one that was seen before needs no wait. */
#pragma once

#include "client/libGL/stream/mailbox.h"
#include "common/gl/gl.h"
#include "common/id_map.h"
#include "common/store.h"

struct tgl_context;

struct tgl_program {
    GLuint name;
    GLenum kind; /* GL_SHADER or GL_PROGRAM */
    unsigned holds;
    bool is_deleted;
    bool is_opaque;                   /* Something went into it that its history does not cover. */
    bool varyings_changed;            /* Since the link; some drivers report the new ones at once. */
    struct tgl_hash history, outcome; /* The second is the history at the last compile or link. */
    bool outcome_is_known;
    GLint source_length; /* As GL counts it, or -1. */
    struct tgl_program **attached;
    size_t attached_count;

    struct tgl_letter letter;
    Tgl__Reflection *reflection;
    bool reflection_is_cached; /* It came from the disk, and the server's has not been looked at. */
};

void tgl_programs_release(struct tgl_id_map *programs);

/* Under the group's lock. A kind of GL_NONE is either. */
struct tgl_program *tgl_program_find(struct tgl_context *ctx, GLuint name, GLenum kind);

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
void tgl_feedback_note(struct tgl_context *ctx, int change);

/* From then on, a shader's source is not all that goes into it. */
void tgl_named_string_defined(struct tgl_context *ctx);
