/* The plain types of objects and their names. object.h says how they work. */
#pragma once

#include "common/gl/gl.h"
#include "common/id_map.h"

#include <stdbool.h>
#include <sys/queue.h>

struct tglr_session;
struct tglr_share_group;

/* The first member of every class's record. */
struct tglr_object {
    struct tglr_names *names;
    GLuint name;        /* The client's. A deleted object keeps it, for the answers of glGet. */
    GLuint driver_name; /* 0 for a default object, and for one that turned out not to exist. */
    unsigned references;
    bool is_deleted;       /* The client's name no longer leads here. */
    bool is_claimed;       /* The client used the name without making it, so the driver may have no such object. */
    bool is_in_list;       /* A display list has recorded the driver's name. */
    bool is_kept_for_list; /* It stands in for such an object, which is gone. */
    bool has_placeholder;  /* The driver's name is in use only so that no other object gets it. */
    bool is_queued;        /* It is on its group's list of unreferenced objects. */
    struct tgl_id_map attachments; /* The objects that it holds, by a point that its class defines. */

    uint64_t bytes;     /* What it counts against the quota... */
    uint64_t old_bytes; /* The share of those that belongs to earlier objects of this name, which may still be held. */
    struct tgl_id_map parts; /* ...and for a texture, how much of that each image is. */

    LIST_ENTRY(tglr_object) in_names;
    SLIST_ENTRY(tglr_object) in_unreferenced;
};

/* What differs between classes. classes.c has the table. */
struct tglr_object_type {
    size_t size;           /* Of the record. */
    bool outlives_name;    /* Once deleted, it may live on while the driver hands its name out again. */
    bool is_made_by_lists; /* A display list that binds an unused name makes the object. */
    /* Places in tglr_gl. Either may be NULL. */
    void (**delete_names)(GLsizei count, const GLuint *names);
    GLboolean (**exists)(GLuint name);
    /* Either may be NULL. The second runs before the record is freed, perhaps with no context current. */
    void (*on_delete)(struct tglr_session *session, struct tglr_object *object);
    void (*on_free)(struct tglr_session *session, struct tglr_object *object);
};

/* The objects of one class, in a share group or in one context. */
struct tglr_names {
    struct tgl_id_map by_name, by_driver_name;
    struct tgl_id_map deleted_by_name; /* The last to lose each name, in a class that lists can make. */
    const struct tglr_object_type *type;
    struct tglr_share_group *group;
    bool is_shared;
    GLuint last_spare; /* The last driver's name that the worker picked itself. */
    unsigned kept_for_lists;
    LIST_HEAD(, tglr_object) all;
};
