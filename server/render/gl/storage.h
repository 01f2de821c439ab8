/* Counts the storage of buffers, textures and renderbuffers against the tenant's quota, since a GPU keeps it outside
 * the process. The size of an image is an estimate from its format.
 *
 * A call that allocates goes through three steps: the object is chosen, the size is allowed or refused, and after
 * the driver's call it is committed unless that failed. The invariant is that the session's count is the sum of its
 * objects' and surfaces' counts. An object keeps its count until its record is freed, so deleting what is attached
 * frees nothing. */
#pragma once

#include "server/render/gl/session_state.h"

/* The parts of an object. The whole replaces all others. */
enum { TGLR_WHOLE = 1, TGLR_MIPMAPS, TGLR_FIRST_IMAGE };

/* With the name 0, nothing is counted. False between glBegin and glEnd, where it refuses the call. */
bool tglr_storage_choose(struct tglr_call *call, enum tgl_class kind, GLuint driver_name);

/* These refuse the call with GL_OUT_OF_MEMORY if the quota does not allow it. The second is for a call that makes all
 * of an object's images at once, with no contents. */
bool tglr_storage_allow(struct tglr_call *call, uint32_t part, uint64_t size);
bool tglr_storage_allow_all(struct tglr_call *call, GLsizei levels, GLsizei samples, GLenum format, int dimensions,
                            GLsizei width, GLsizei height, GLsizei depth);

/* Counts what was allowed. The second does so only if the driver raised no error. */
void tglr_storage_charge(struct tglr_call *call);
void tglr_storage_commit(struct tglr_call *call);

/* What that part of the chosen object counts now. */
uint64_t tglr_storage_size(struct tglr_context *context, uint32_t part);
uint64_t tglr_image_size(GLenum format, GLsizei width, GLsizei height, GLsizei depth);
