/* The key under which a framebuffer's status is remembered. Apps build the same framebuffer in many sizes: a chain of
 * shadow maps, or a new one for each size of the window. Those all get one key, and so one wait.
 *
 * Invariant: equal keys mean an equal status. The rules of completeness ask of sizes only that none is zero and, in
 * older versions, that all are equal, and a driver may refuse only combinations of formats. So a size is left out of
 * the key if it is within every limit, which also means that the call that gave it is as valid as any of its form.
 * That is done for renderbuffers, and for level 0 of mutable 2D, rectangle and cube map textures. Any other
 * framebuffer has its exact key. */
#pragma once

#include "client/libGL/gl/framebuffer.h"

/* Takes the group's lock. */
tgl_key tgl_completeness_key(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which);
