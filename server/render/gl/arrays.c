#include "server/render/gl/arrays.h"

#include "server/render/gl/array_state.h"
#include "server/render/gl/maps.h"
#include "server/render/session.h"

#include <sys/mman.h>

enum { REGION_SIZE = 128 << 20, MAX_KNOWN_OBJECTS = 1 << 20 };

void tgl_array_watch_release(struct tgl_array_watch *watch) {
    tgl_id_map_clear(&watch->buffered_objects, NULL);
    for (unsigned array = 0; array < TGL_ARRAYS; array++)
        if (watch->regions[array].bytes)
            munmap(watch->regions[array].bytes, REGION_SIZE);
}

static uint32_t bound_object_key(const struct tgl_render_context *context) {
    return (uint32_t)tgl_context_integer(context, GL_VERTEX_ARRAY_BINDING) + 1;
}

void tgl_arrays_rebound(struct tgl_call *call) {
    call->context->arrays.all_buffered = call->context->arrays.regions_are_set = false;
}

void tgl_arrays_changed_anywhere(struct tgl_call *call) {
    tgl_id_map_clear(&call->context->arrays.buffered_objects, NULL);
    tgl_arrays_rebound(call);
}

void tgl_arrays_changed(struct tgl_call *call) {
    struct tgl_render_context *context = call->context;
    const uint32_t key =
        context->arrays.buffered_objects.count && !context->in_primitive ? bound_object_key(context) : 0;
    if (key)
        tgl_id_map_remove(&context->arrays.buffered_objects, key);
    else
        tgl_id_map_clear(&context->arrays.buffered_objects, NULL);
    tgl_arrays_rebound(call);
}

void tgl_arrays_enabled(struct tgl_call *call, unsigned array) {
    if (array == TGL_ARRAYS)
        return;
    call->context->arrays.ever_enabled |=
        array < TGL_ARRAY_TEXTURE ? UINT64_C(1) << array : UINT64_MAX << TGL_ARRAY_TEXTURE;
    tgl_arrays_changed(call);
}

void tgl_arrays_enabled_capability(struct tgl_call *call, GLenum capability) {
    tgl_arrays_enabled(call, tgl_array_of_capability(capability, 0));
}

const void *tgl_take_vertex_pointer(struct tgl_call *call, uint64_t sent) {
    static const double nowhere[16];
    const GLint buffer = tgl_context_integer(call->context, GL_ARRAY_BUFFER_BINDING);
    call->context->arrays.regions_are_set = false;
    if (buffer && buffer != -1)
        return (const void *)(uintptr_t)sent;
    tgl_arrays_changed(call);
    /* Whether it is null decides some errors. */
    return sent ? nowhere : NULL;
}

void tgl_array_set_source(struct tgl_call *call, GLuint array, GLuint slot, GLuint64 offset, GLuint64 first) {
    if (array >= TGL_ARRAYS || slot >= TGL_SLOTS || offset > TGL_MAX_BLOB || first > UINT32_MAX) {
        tgl_call_fail(call, "is out of range");
        return;
    }
    call->context->arrays.sourced |= UINT64_C(1) << array;
    call->context->arrays.sources[array] = (struct tgl_array_source){slot, offset, first};
}

/* False between glBegin and glEnd, where the driver answers nothing. */
static bool find_unbuffered(struct tgl_render_context *context, uint64_t *unbuffered) {
    struct tgl_array_watch *watch = &context->arrays;
    *unbuffered = 0;
    const bool has_objects = tgl_context_has(context, GL_VERTEX_ARRAY_BINDING);
    const uint32_t key = bound_object_key(context);
    if (!key || (!has_objects && tgl_context_integer(context, GL_ARRAY_BUFFER_BINDING) == -1))
        return false;
    if (!tgl_id_map_get(&watch->buffered_objects, key)) {
        *unbuffered = tgl_arrays_without_buffer(context, watch->ever_enabled & watch->existing);
        if (!*unbuffered && watch->buffered_objects.count < MAX_KNOWN_OBJECTS)
            tgl_id_map_put_number(&watch->buffered_objects, key, 1);
    }
    watch->all_buffered = !*unbuffered;
    return true;
}

typedef const void *find_pointer(struct tgl_render_context *context, unsigned array,
                                 const struct tgl_array_format *format);

/* Returns those that could not be pointed. */
static uint64_t point_arrays(struct tgl_render_context *context, uint64_t arrays, find_pointer *find) {
    const GLuint buffer = (GLuint)tgl_context_integer(context, GL_ARRAY_BUFFER_BINDING);
    const struct tgl_probe probe = tgl_probe_begin(context);
    if (buffer)
        tgl_gl.BindBuffer(GL_ARRAY_BUFFER, 0);
    uint64_t failed = 0;
    for (; arrays; arrays &= arrays - 1) {
        const unsigned array = (unsigned)__builtin_ctzll(arrays);
        const GLint unit = tgl_array_select(context, array);
        struct tgl_array_format format;
        const void *pointer = tgl_array_describe(context, array, &format) ? find(context, array, &format) : NULL;
        tgl_gl.GetError();
        if (pointer)
            tgl_array_set_pointer(array, &format, pointer);
        failed |= (uint64_t)(!pointer || tgl_gl.GetError()) << array;
        tgl_array_unselect(unit);
    }
    if (buffer)
        tgl_gl.BindBuffer(GL_ARRAY_BUFFER, buffer);
    tgl_probe_end(context, probe);
    return failed;
}

static void switch_arrays(struct tgl_render_context *context, uint64_t arrays, bool enabled) {
    for (; arrays; arrays &= arrays - 1) {
        const unsigned array = (unsigned)__builtin_ctzll(arrays);
        const GLint unit = tgl_array_select(context, array);
        tgl_array_switch(array, enabled);
        tgl_array_unselect(unit);
    }
}

static const void *pointer_into_slot(struct tgl_render_context *context, unsigned array,
                                     const struct tgl_array_format *format) {
    const struct tgl_array_source *source = &context->arrays.sources[array];
    const struct tgl_slot_data *data = tgl_id_map_get(&context->slots, source->slot + 1);
    const struct tgl_element_range range =
        tgl_extent_range(&context->arrays.extent, format->divisor, format->step, format->element_size);
    if (!data || !data->bytes || range.first < (int64_t)source->first)
        return NULL;
    const uint64_t start = tgl_size_add(source->offset, tgl_bytes(range.first - (int64_t)source->first, format->step));
    if (tgl_size_add(start, range.size) > data->filled)
        return NULL;
    return (const void *)((uintptr_t)data->bytes + source->offset - source->first * format->step);
}

static bool read_buffer(void *context, GLenum target, uint64_t offset, uint64_t size, void *bytes) {
    return tgl_buffer_fetch(context, target, offset, size, bytes);
}

static bool measure(struct tgl_render_context *context, const struct tgl_draw *draw) {
    struct tgl_draw_state state = {.read_buffer = read_buffer, .user = context};
    state.commands_in_buffer = draw->is_indirect && tgl_context_integer(context, GL_DRAW_INDIRECT_BUFFER_BINDING);
    if (draw->index_type) {
        const bool is_core_restart = tgl_context_has(context, GL_PRIMITIVE_RESTART_INDEX);
        state.indices_in_buffer = tgl_context_integer(context, GL_ELEMENT_ARRAY_BUFFER_BINDING);
        state.restarts_at_maximum = tgl_context_integer(context, GL_PRIMITIVE_RESTART_FIXED_INDEX);
        state.restarts = tgl_context_integer(context, is_core_restart ? GL_PRIMITIVE_RESTART : GL_PRIMITIVE_RESTART_NV);
        state.restart_index = (uint32_t)tgl_context_integer(context, is_core_restart ? GL_PRIMITIVE_RESTART_INDEX
                                                                                     : GL_PRIMITIVE_RESTART_INDEX_NV);
    }
    return tgl_draw_measure(draw, &state, &context->arrays.extent);
}

bool tgl_draw_prepare(struct tgl_call *call, const struct tgl_draw *draw) {
    struct tgl_render_context *context = call->context;
    struct tgl_array_watch *watch = &context->arrays;
    uint64_t unbuffered;
    if (context->in_primitive || !find_unbuffered(context, &unbuffered))
        return tgl_call_refuse(call, GL_INVALID_OPERATION);
    const uint64_t sourced = watch->sourced & unbuffered;
    watch->sourced = 0;
    if (!unbuffered)
        return true;
    call->needs_finish = true;
    watch->regions_are_set = false;
    watch->is_measured = sourced && measure(context, draw);
    watch->switched_off =
        watch->is_measured ? (unbuffered & ~sourced) | point_arrays(context, sourced, pointer_into_slot) : unbuffered;
    switch_arrays(context, watch->switched_off, false);
    return true;
}

void tgl_draw_finish(struct tgl_render_context *context) {
    switch_arrays(context, context->arrays.switched_off, true);
    context->arrays.switched_off = 0;
    context->arrays.is_measured = false;
}

/* A driver may copy the whole range that the app claims, so it gets the true one. */
void tgl_draw_range(struct tgl_call *call, GLenum mode, GLuint start, GLuint end, GLsizei count, GLenum type,
                    const void *indices, const GLint *base_vertex) {
    const struct tgl_array_watch *watch = &call->context->arrays;
    if (watch->is_measured && start <= end) {
        start = watch->extent.first_index;
        end = watch->extent.last_index;
    }
    if (base_vertex)
        tgl_gl.DrawRangeElementsBaseVertex(mode, start, end, count, type, indices, *base_vertex);
    else
        tgl_gl.DrawRangeElements(mode, start, end, count, type, indices);
}

static const void *pointer_into_region(struct tgl_render_context *context, unsigned array,
                                       const struct tgl_array_format *format) {
    struct tgl_element_region *region = &context->arrays.regions[array];
    if (!region->bytes) {
        void *bytes =
            mmap(NULL, REGION_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        region->bytes = bytes == MAP_FAILED ? NULL : bytes;
    }
    region->step = format->step;
    region->element_size = format->element_size;
    return region->bytes;
}

bool tgl_arrays_prepare_elements(struct tgl_call *call) {
    struct tgl_render_context *context = call->context;
    struct tgl_array_watch *watch = &context->arrays;
    if (watch->all_buffered || watch->regions_are_set || context->in_primitive)
        return true;
    watch->regions_are_set = find_unbuffered(context, &watch->in_regions);
    watch->regions_are_usable =
        watch->regions_are_set && !(watch->in_regions && point_arrays(context, watch->in_regions, pointer_into_region));
    return true;
}

static uint8_t *place_of(const struct tgl_element_region *region, GLuint element) {
    const uint64_t offset = (uint64_t)element * region->step;
    return offset + region->element_size <= REGION_SIZE ? region->bytes + offset : NULL;
}

void tgl_array_set_element(struct tgl_call *call, GLuint array, GLuint element, GLsizei size, const void *bytes) {
    const struct tgl_array_watch *watch = &call->context->arrays;
    tgl_arrays_prepare_elements(call);
    if (array >= TGL_ARRAYS || !watch->regions_are_set || !watch->regions_are_usable ||
        !(watch->in_regions >> array & 1))
        return;
    uint8_t *place = place_of(&watch->regions[array], element);
    if (place && bytes && (uint32_t)size == watch->regions[array].element_size)
        memcpy(place, bytes, (size_t)size);
}

bool tgl_arrays_allow_element(struct tgl_call *call, GLint element) {
    const struct tgl_array_watch *watch = &call->context->arrays;
    tgl_arrays_prepare_elements(call);
    if (watch->all_buffered)
        return true;
    if (!watch->regions_are_set || !watch->regions_are_usable || element < 0)
        return false;
    for (uint64_t left = watch->in_regions; left; left &= left - 1)
        if (!place_of(&watch->regions[__builtin_ctzll(left)], (GLuint)element))
            return tgl_call_refuse(call, GL_OUT_OF_MEMORY);
    return true;
}
