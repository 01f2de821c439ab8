/* A reflection: the one message in which the worker pushes all that a compile or a link decided. Until it arrives, one
 * from the cache on disk stands in, if the same history was seen before. Under the group's lock. */
#pragma once

#include "client/libGL/gl/variable_names.h"
#include "client/libGL/stream/request.h"
#include "common/gl/gl.h"
#include "common/store.h"

enum { TGL_REFLECTED_INTERFACES = 5 };

/* Zeroed memory is that of an object which was never compiled or linked. */
struct tgl_reflection {
    struct tgl_hash outcome; /* The history at the last compile or link. */
    bool outcome_is_known;
    struct tgl_request request;
    Tgl__Reflection *message;
    bool has_read_cache;
    struct tgl_variables variables[TGL_REFLECTED_INTERFACES];
};

/* Starts over, and returns the id of the request that the worker is to answer. */
uint32_t tgl_reflection_expect(struct tgl_reflection *reflection, struct tgl_hash outcome, bool outcome_is_known);
void tgl_reflection_release(struct tgl_reflection *reflection);

/* NULL if there is none, or none yet. With the name of a function, it waits and counts that under the name. */
const Tgl__Reflection *tgl_reflection_get(struct tgl_reflection *reflection, const char *waiting_for);
/* Never waits. */
bool tgl_reflection_says_linked(struct tgl_reflection *reflection);

/* NULL if the message lacks that parameter, or has more values for it than an app has room for. */
const Tgl__Parameter *tgl_reflection_parameter(Tgl__Parameter *const *parameters, size_t count, GLenum pname);
/* Of a linked program. NULL if that interface is not listed. */
struct tgl_variables *tgl_reflection_variables(struct tgl_reflection *reflection, GLenum interface);
