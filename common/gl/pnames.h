/* What GL's parameter names stand for. */
#pragma once

#include "common/gl/gl.h"
#include "common/gl/wire.h"

/* The most values that a query for it returns. */
unsigned tgl_pname_count(GLenum pname);

/* The counts are part of the wire, since a client refuses a longer result than it expects. So a count grows only in a
 * new edition of the table, and the worker keeps to the client's. */
enum { TGL_PNAME_EDITION = 1 };
unsigned tgl_pname_count_in(unsigned edition, GLenum pname);

/* The values that a function which sets it reads. */
unsigned tgl_pname_input_count(GLenum pname);

/* The class of the object that its value names, or TGL_NO_CLASS. */
enum tgl_class tgl_pname_class(GLenum pname);

/* The class that an identifier of glObjectLabel or glLabelObjectEXT stands for. */
enum tgl_class tgl_identifier_class(GLenum identifier);

/* The limits that a context reports when it is made. They never change. */
extern const uint16_t tgl_constant_pnames[];
extern const size_t tgl_constant_pname_count;

struct tgl_target {
    GLenum target, binding;
};

enum { TGL_BUFFER_TARGETS = 15, TGL_TEXTURE_TARGETS = 12 };
extern const struct tgl_target tgl_buffer_targets[TGL_BUFFER_TARGETS], tgl_texture_targets[TGL_TEXTURE_TARGETS];

/* Places in those tables, or -1. */
int tgl_buffer_target_index(GLenum target);
int tgl_texture_target_index(GLenum target);
int tgl_buffer_binding_index(GLenum binding);
int tgl_texture_binding_index(GLenum binding);
