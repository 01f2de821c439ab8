/* The plain types of a context and a share group. session/context.c makes and frees them, and each part belongs to
 * the module that is named beside it. Only the GL thread uses them. */
#pragma once

#include "common/gl/draw_extent.h"
#include "server/render/calls/call.h"
#include "server/render/gl/object_state.h"

/* client_arrays.h */
struct tglr_array_watch {
    bool all_buffered;        /* Known of the bound object; if so, a draw needs nothing. */
    bool has_client_pointers; /* The app has set one at some time. */
    uint64_t existing, ever_enabled;
    uint64_t epoch; /* Counts the calls that may have changed any vertex array object. */

    /* For the next draw, or the one in hand. */
    uint64_t sourced, switched_off;
    struct tglr_array_source {
        uint32_t slot;
        uint64_t offset, first;
    } sources[TGL_ARRAYS];
    bool is_measured;
    struct tgl_draw_extent extent;

    /* Pointers cannot change after glBegin, so for glArrayElement each array gets a region that its elements go to. */
    bool regions_are_set, regions_are_usable;
    uint64_t in_regions;
    struct tglr_element_region {
        uint8_t *bytes;
        uint32_t step, element_size;
    } regions[TGL_ARRAYS];
};

/* default_framebuffer.h */
enum { TGLR_ATTRIBUTE_STACK = 64 };

struct tglr_buffer_choice {
    GLenum draw[2], read;
    GLuint outputs[2]; /* The fragment output that goes to each of `draw`. */
};

struct tglr_default_framebuffer {
    uint32_t draw_surface, read_surface;
    bool had_surface;
    GLenum native; /* GL_FRONT or GL_BACK: what the driver calls a pbuffer's colour buffer. */
    struct tglr_buffer_choice choice;
    /* What the worker keeps for the driver, as glPushAttrib has saved it. */
    struct tglr_pushed_attributes {
        GLbitfield mask;
        struct tglr_buffer_choice choice;
        GLuint list_base;
    } stack[TGLR_ATTRIBUTE_STACK];
    int depth, most_depth;
};

/* list.h */
struct tglr_list {
    struct tgl_byte_buffer steps;
    GLuint first_piece;   /* Its hidden name, or 0 for a list that was only made by glGenLists. */
    unsigned depth;       /* The levels of nesting that it took when it was compiled. */
    bool is_cut;          /* It has more than one piece. */
    bool has_effects;     /* Some step does more than follow another list. */
    bool begins_first;    /* It has a glBegin with no glEnd before it. */
    bool opens_primitive; /* Its last glBegin has no glEnd. */
};

struct tglr_group_lists {
    struct tgl_id_map by_name;
    struct tgl_byte_buffer spare_names; /* Hidden names that are free again. */
    size_t cut, with_effects, opening;  /* How many have each of those flags. */
    size_t size;                        /* Of all their steps. */
    GLuint highest, last_hidden;        /* Of the app's names, and of the worker's. */
};

struct tglr_list_compiler {
    GLuint name;
    struct tglr_list list;
    uint32_t last_step; /* Its offset in the steps. */
    int attribute_depth;
    bool has_primitive_calls, sets_base;
    bool may_have_ended; /* glEndList came between glBegin and glEnd, which some drivers obey. */
};

/* render_mode.h */
struct tglr_record_buffers {
    struct tglr_record_buffer {
        GLuint *words;
        size_t count;
    } selection, feedback;
    size_t given; /* The words that the last glRenderMode returned. */
};

/* How a call names a texture. */
struct tglr_texture_address {
    enum tgl_addressing addressing;
    GLuint which; /* The name or the unit. */
    GLenum target;
};

/* storage.h: what the call in hand is about to allocate. */
struct tglr_allocation {
    enum tgl_class kind;
    GLuint driver_name; /* 0 if nothing is counted. */
    bool is_default;    /* It is a default texture, which has only a made-up name. */
    struct tglr_texture_address texture;
    uint32_t part;
    uint64_t size;
    bool is_blank; /* The call gives it no contents. */
};

struct tglr_share_group {
    struct tglr_session *session;
    LIST_HEAD(, tglr_context) contexts;

    /* object.h. Only the classes that are shared are used. */
    struct tglr_names names[TGL_NO_CLASS];
    size_t deleted_objects; /* That are not yet freed. */
    SLIST_HEAD(, tglr_object) unreferenced;

    /* lifetime.h */
    LIST_HEAD(, tglr_context) unsurveyed; /* They have run calls since their bindings were last looked at. */
    bool has_uncounted_bindings;          /* One of them may bind a deleted object without holding it. */

    struct tgl_id_map flagged_programs; /* program.h: deleted but still in use. They are held, by driver's name. */
    size_t next_program_sweep;
    struct tgl_id_map image_sources; /* image.h: the objects that EGL images hold, by the image's id. */
    struct tgl_id_map syncs;         /* sync.h: the driver's sync objects, by the client's id. */
    struct tglr_group_lists lists;
    EGLContext scrubber; /* scrub.h */
};

struct tglr_context {
    struct tglr_driver_context driver; /* First, so that a pointer to it is also one to the context. */
    struct tglr_session *session;
    struct tglr_share_group *group;
    LIST_ENTRY(tglr_context) in_group;
    struct tgl_id_map slots;

    /* object.h. Each pointer leads to the group's names or to the context's own. */
    struct tglr_names *names[TGL_NO_CLASS], own_names[TGL_NO_CLASS];
    struct tglr_object *default_vertex_array, *default_feedback;

    /* bindings.h and lifetime.h */
    struct tgl_id_map bindings;
    uint32_t units_used, indices_used; /* No texture unit or indexed binding from these on was ever touched. */
    bool is_unsurveyed;
    LIST_ENTRY(tglr_context) in_unsurveyed;

    /* vertex_array.h */
    struct tglr_vertex_array *vertex_array; /* The bound one, or NULL if that has yet to be asked. */
    LIST_HEAD(, tglr_vertex_array) changed_arrays;
    uint64_t points_used;
    bool may_have_released;           /* One of those that changed held a deleted buffer. */
    struct tgl_id_map pushed_buffers; /* What the client attribute stack holds. */
    GLint pushed_depth;

    /* query.h, sync.h and mapping.h */
    TAILQ_HEAD(, tglr_query) watched_queries;
    enum { TGLR_QUERY_BITS_UNKNOWN, TGLR_QUERY_BITS_32, TGLR_QUERY_BITS_64 } query_bits;
    struct tglr_fence_queue *fences;     /* NULL while none is pending. */
    struct tglr_read_ahead *read_aheads; /* Oldest first. */
    bool has_unfenced_writes;            /* Calls since its last fence may write to a watched mapping. */

    /* primitive.h: the modes of glBegin that the driver is known to accept now, as a mask. */
    uint32_t accepted_modes;

    /* list.h */
    struct tglr_list_compiler list;
    GLuint list_base;
    int list_nesting;

    struct tglr_array_watch arrays;
    struct tglr_default_framebuffer framebuffer;
    struct tglr_record_buffers records;
    struct tglr_allocation allocation;
};

static_assert(offsetof(struct tglr_context, driver) == 0, "tglr_context_of() relies on it");

static inline struct tglr_context *tglr_context_of(struct tglr_driver_context *driver) {
    return (struct tglr_context *)driver;
}
