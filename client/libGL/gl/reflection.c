#include "client/libGL/gl/reflection.h"

#include "client/libGL/gl/program_cache.h"
#include "client/libGL/stream/counters.h"
#include "client/libGL/stream/stream.h"
#include "common/gl/pnames.h"
#include "common/util.h"

#include <string.h>

static void replace_message(struct tgl_reflection *reflection, const void *packed, size_t size) {
    for (int i = 0; i < TGL_REFLECTED_INTERFACES; i++)
        tgl_variables_release(&reflection->variables[i]);
    if (reflection->message)
        tgl__reflection__free_unpacked(reflection->message, NULL);
    reflection->message = packed ? tgl__reflection__unpack(NULL, size, packed) : NULL;
}

void tgl_reflection_release(struct tgl_reflection *reflection) {
    tgl_request_close(&reflection->request);
    replace_message(reflection, NULL, 0);
    reflection->has_read_cache = false;
}

uint32_t tgl_reflection_expect(struct tgl_reflection *reflection, struct tgl_hash outcome, bool outcome_is_known) {
    tgl_reflection_release(reflection);
    reflection->outcome = outcome;
    reflection->outcome_is_known = outcome_is_known;
    tgl_request_open(&reflection->request, TGL_REQUEST_REFLECTION);
    tgl_stream_abandon_if_lost(tgl_current_stream, &reflection->request);
    return reflection->request.id;
}

static bool is_same_as_cached(const struct tgl_reflection *reflection, const struct tgl_byte_buffer *packed) {
    if (!reflection->message || tgl__reflection__get_packed_size(reflection->message) != packed->size)
        return false;
    uint8_t *cached = tgl_checked(malloc(packed->size + 1));
    const bool same = !memcmp(cached, packed->bytes, tgl__reflection__pack(reflection->message, cached));
    free(cached);
    return same;
}

static void read_cache(struct tgl_reflection *reflection) {
    if (reflection->has_read_cache || !reflection->outcome_is_known)
        return;
    size_t size = 0;
    void *packed = tgl_program_cache_get(reflection->outcome, &size);
    replace_message(reflection, packed, size);
    reflection->has_read_cache = true;
    free(packed);
}

/* The server's word replaces the cache's as soon as it is here. */
static void take_arrived(struct tgl_reflection *reflection) {
    const struct tgl_byte_buffer *packed = &reflection->request.bytes;
    if (!is_same_as_cached(reflection, packed)) {
        replace_message(reflection, packed->bytes, packed->size);
        if (reflection->outcome_is_known && reflection->message && reflection->message->valid)
            tgl_program_cache_put(reflection->outcome, packed->bytes, packed->size);
    }
    tgl_request_close(&reflection->request);
}

const Tgl__Reflection *tgl_reflection_get(struct tgl_reflection *reflection, const char *waiting_for) {
    if (reflection->request.id) {
        read_cache(reflection);
        if (!reflection->message && !reflection->request.is_complete && waiting_for) {
            tgl_count_round_trip(waiting_for);
            tgl_request_wait(&reflection->request, TGL_FOREVER);
        }
        if (reflection->request.is_complete)
            take_arrived(reflection);
    }
    return reflection->message && reflection->message->valid ? reflection->message : NULL;
}

const Tgl__Parameter *tgl_reflection_parameter(Tgl__Parameter *const *parameters, size_t count, GLenum pname) {
    for (size_t i = 0; i < count; i++)
        if (parameters[i]->pname == pname)
            return parameters[i]->n_values <= tgl_pname_count(pname) ? parameters[i] : NULL;
    return NULL;
}

bool tgl_reflection_says_linked(struct tgl_reflection *reflection) {
    const Tgl__Reflection *message = tgl_reflection_get(reflection, NULL);
    const Tgl__Parameter *status =
        message ? tgl_reflection_parameter(message->parameters, message->n_parameters, GL_LINK_STATUS) : NULL;
    return status && status->n_values && status->values[0];
}

struct tgl_variables *tgl_reflection_variables(struct tgl_reflection *reflection, GLenum interface) {
    if (!tgl_reflection_says_linked(reflection))
        return NULL;
    const Tgl__Reflection *all = reflection->message;
    const struct {
        GLenum interface;
        Tgl__Variable **items;
        size_t count;
    } lists[TGL_REFLECTED_INTERFACES] = {
        {GL_PROGRAM_INPUT, all->attributes, all->n_attributes},
        {GL_UNIFORM, all->uniforms, all->n_uniforms},
        {GL_UNIFORM_BLOCK, all->uniform_blocks, all->n_uniform_blocks},
        {GL_TRANSFORM_FEEDBACK_VARYING, all->feedback_varyings, all->n_feedback_varyings},
        {all->outputs_listed ? GL_PROGRAM_OUTPUT : GL_NONE, all->outputs, all->n_outputs},
    };
    for (int i = 0; i < TGL_REFLECTED_INTERFACES; i++) {
        if (lists[i].interface != interface)
            continue;
        reflection->variables[i].items = lists[i].items;
        reflection->variables[i].count = lists[i].count;
        return &reflection->variables[i];
    }
    return NULL;
}
