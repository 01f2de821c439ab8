/* Counts the memory of buffers, textures, renderbuffers and surfaces, which a GPU keeps outside the process. The size
 * of an image is an estimate from its format. */
#pragma once

#include "common/id_map.h"
#include "server/render/calls/call.h"

struct tgl_group_memory {
    struct tgl_id_map objects[TGL_RENDERBUFFER + 1];
    EGLContext scrubber;
};

/* What the call in hand is about to allocate. */
struct tgl_storage {
    enum tgl_class class;
    GLuint name;
    GLenum target;
    uint32_t part; /* An image of a texture, or the whole; 0 if nothing is counted. */
    uint64_t size;
    bool is_blank;
};

/* False, and counted as a refusal, if it would go over the quota. */
bool tgl_memory_allows(struct tgl_session *session, uint64_t freed, uint64_t taken);
void tgl_memory_release(struct tgl_session *session, struct tgl_group_memory *memory);

/* These three always return true. */
bool tgl_storage_for_buffer(struct tgl_call *call, enum tgl_addressing addressing, GLuint which);
bool tgl_storage_for_renderbuffer(struct tgl_call *call, enum tgl_addressing addressing, GLuint which);
bool tgl_storage_for_texture(struct tgl_call *call, enum tgl_addressing addressing, GLuint which, GLenum target);

/* These refuse the call with GL_OUT_OF_MEMORY if the quota does not allow it. */
bool tgl_storage_allow_bytes(struct tgl_call *call, GLsizeiptr size);
bool tgl_storage_allow_level(struct tgl_call *call, GLint level, GLenum format, int dimensions, GLsizei width,
                             GLsizei height, GLsizei depth);
bool tgl_storage_allow_all(struct tgl_call *call, GLsizei levels, GLsizei samples, GLenum format, int dimensions,
                           GLsizei width, GLsizei height, GLsizei depth);
bool tgl_storage_allow_mipmaps(struct tgl_call *call);

void tgl_storage_commit(struct tgl_call *call);
void tgl_storage_free(struct tgl_call *call, enum tgl_class class, GLsizei count, const GLuint *names);
