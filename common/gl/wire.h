/* The packed form of GL calls, as both ends know it. docs/protocol.md describes it. */
#pragma once

#include <assert.h>
#include <stdint.h>

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "values go on the wire as they lie in memory");

/* Each class of object has names of its own. Shaders share theirs with programs. */
enum tgl_class {
    TGL_BUFFER,
    TGL_TEXTURE,
    TGL_RENDERBUFFER,
    TGL_SAMPLER,
    TGL_PROGRAM,
    TGL_ASSEMBLY_PROGRAM,
    TGL_SHARED_CLASSES, /* Those above belong to a share group, those below to one context. */
    TGL_FRAMEBUFFER = TGL_SHARED_CLASSES,
    TGL_VERTEX_ARRAY,
    TGL_QUERY,
    TGL_FEEDBACK,
    TGL_PIPELINE,
    TGL_NO_CLASS,
};

/* How a call names the object that it works on. */
enum tgl_addressing { TGL_BY_TARGET, TGL_BY_NAME, TGL_BY_NAME_EXT, TGL_BY_UNIT };

/* A parameter of variable size starts with 32 bits: its form in the top four, and a size or a slot below. */
enum tgl_blob_form {
    TGL_BLOB_NULL,
    TGL_BLOB_INLINE,     /* The bytes follow at the next multiple of 8, padded to one of 4. */
    TGL_BLOB_SLOT,       /* Earlier calls put them there. */
    TGL_BLOB_OFFSET,     /* 64 bits follow: an offset into the bound buffer. */
    TGL_BLOB_UNREADABLE, /* The app's memory ends early. Its start follows, as if inline, and zeros stand for the rest.
                          */
    TGL_BLOB_TOO_LARGE,  /* The call fails with GL_OUT_OF_MEMORY. */
    TGL_BLOB_TIGHT,      /* Another blob follows: a compressed image, as it would lie with no pixel store modes set. */
};

enum {
    TGL_BLOB_FORM_SHIFT = 28,
    TGL_MAX_INLINE = 256 << 10,
    TGL_CALL_BLOBS = 3, /* As many slots come first; each holds its data for one call. */
    TGL_SLOTS = 4096,
    TGL_MAX_RESULTS = 1 << 24, /* Elements that one query returns. */
    TGL_MAX_NAMES = 1 << 20,   /* Names or strings in one call. */
    TGL_MAX_ASSEMBLY_TEXT = 1 << 22,
    TGL_MAX_PIXEL_MAP = 65536,
    TGL_MAX_NEW_LISTS = 65536,
    TGL_MAX_DEBUG_TEXT = 16384,
    TGL_MAX_LISTED_PNAMES = 4096, /* In each list of a ContextCreate. */
};

#define TGL_MAX_READ_AHEAD (UINT64_C(256) << 20)
#define TGL_MAX_BLOB (UINT64_C(1) << 31)
#define TGL_MAX_REPLY (UINT64_C(3) << 30)
#define TGL_NULL_STRING UINT32_MAX

/* Vertex arrays by number: the generic attributes, then the fixed-function arrays. */
enum {
    TGL_GENERIC_ARRAYS = 32,
    TGL_ARRAY_VERTEX = TGL_GENERIC_ARRAYS,
    TGL_ARRAY_NORMAL,
    TGL_ARRAY_COLOR,
    TGL_ARRAY_SECONDARY_COLOR,
    TGL_ARRAY_FOG,
    TGL_ARRAY_INDEX,
    TGL_ARRAY_EDGE_FLAG,
    TGL_ARRAY_POINT_SIZE,
    TGL_ARRAY_TEXTURE,
    TGL_TEXTURE_ARRAYS = 16,
    TGL_ARRAYS = TGL_ARRAY_TEXTURE + TGL_TEXTURE_ARRAYS, /* As an array's number: none. */
};
