#include "server/render/gl/client_arrays.h"

#include "server/render/gl/activation.h"
#include "server/render/gl/array_state.h"
#include "server/render/gl/buffer.h"
#include "server/render/gl/lifetime.h"
#include "server/render/gl/list.h"
#include "server/render/gl/vertex_array.h"

#include <sys/mman.h>

enum { REGION_SIZE = 128 << 20 };

void tglr_array_watch_release(struct tglr_array_watch *watch) {
    for (unsigned array = 0; array < TGL_ARRAYS; array++)
        if (watch->regions[array].bytes)
            munmap(watch->regions[array].bytes, REGION_SIZE);
}

void tglr_arrays_changed_anywhere(struct tglr_call *call) {
    call->context->arrays.epoch++;
    tglr_vertex_array_rebound(call);
}

void tglr_arrays_changed(struct tglr_call *call) {
    if (call->driver->in_primitive) {
        tglr_arrays_changed_anywhere(call);
        return;
    }
    tglr_vertex_array_bound(call->context)->buffered_epoch = 0;
    call->context->arrays.all_buffered = call->context->arrays.regions_are_set = false;
}

static void follow_change(struct tglr_call *call, TGL_UNUSED const struct tglr_list_step *step) {
    tglr_arrays_changed(call);
}

void tglr_arrays_changed_by_list(struct tglr_call *call) {
    tglr_arrays_changed(call); /* Drivers differ in whether they record the call or run it at once. */
    if (call->driver->list_mode)
        tglr_list_follow(call, (struct tglr_list_step){.run = follow_change});
}

void tglr_arrays_enabled(struct tglr_call *call, unsigned array) {
    if (array == TGL_ARRAYS)
        return;
    /* Which unit a texture coordinate array is for is not known here, so all of them count. */
    call->context->arrays.ever_enabled |=
        array < TGL_ARRAY_TEXTURE ? UINT64_C(1) << array : UINT64_MAX << TGL_ARRAY_TEXTURE;
    tglr_arrays_changed(call);
}

void tglr_arrays_enabled_capability(struct tglr_call *call, GLenum capability) {
    tglr_arrays_enabled(call, tgl_array_of_capability(capability, 0));
}

static void follow_enable(struct tglr_call *call, const struct tglr_list_step *step) {
    tglr_arrays_enabled(call, step->argument);
}

/* Some drivers let glEnable switch an array on, and a display list records that. */
void tglr_arrays_follow_enable(struct tglr_call *call, GLenum capability) {
    const unsigned array = tgl_array_of_capability(capability, 0);
    tglr_arrays_enabled(call, array);
    if (array != TGL_ARRAYS && call->driver->list_mode)
        tglr_list_follow(call, (struct tglr_list_step){.run = follow_enable, .argument = array});
}

const void *tglr_take_vertex_pointer(struct tglr_call *call, uint64_t sent) {
    static const double nowhere[16];
    const GLint buffer = tglr_driver_integer(call->driver, GL_ARRAY_BUFFER_BINDING);
    call->context->arrays.regions_are_set = false;
    if (buffer)
        return (const void *)(uintptr_t)sent;
    tglr_arrays_changed(call);
    call->context->arrays.has_client_pointers |= sent != 0;
    /* Whether it is null decides some errors. */
    return sent ? nowhere : NULL;
}

void tglr_array_set_source(struct tglr_call *call, GLuint array, GLuint slot, GLuint64 offset, GLuint64 first) {
    if (array >= TGL_ARRAYS || slot >= TGL_SLOTS || offset > TGL_MAX_BLOB || first > UINT32_MAX) {
        tglr_call_fail(call, "is out of range");
        return;
    }
    call->context->arrays.sourced |= UINT64_C(1) << array;
    call->context->arrays.sources[array] = (struct tglr_array_source){slot, offset, first};
}

/* False between glBegin and glEnd, where the driver answers nothing. */
static bool find_unbuffered(struct tglr_context *context, uint64_t *unbuffered) {
    struct tglr_array_watch *watch = &context->arrays;
    *unbuffered = 0;
    if (context->driver.in_primitive && tglr_driver_check_primitive(&context->driver))
        return false;
    struct tglr_vertex_array *array = tglr_vertex_array_bound(context);
    if (array->buffered_epoch != watch->epoch + 1) {
        /* A driver that answers nothing would seem to have no such arrays, so this does not rest on in_primitive. */
        if (tglr_driver_check_primitive(&context->driver))
            return false;
        *unbuffered = tglr_arrays_without_buffer(context, watch->ever_enabled & watch->existing);
        array->buffered_epoch = *unbuffered ? 0 : watch->epoch + 1;
    }
    watch->all_buffered = !*unbuffered;
    return true;
}

typedef const void *find_pointer(struct tglr_context *context, unsigned array, const struct tglr_array_format *format);

/* Returns those that could not be pointed. While the array buffer is stuck, no pointer can be set, so an array must
 * have the one that is found for it already. */
static uint64_t point_arrays(struct tglr_context *context, uint64_t arrays, find_pointer *find) {
    const bool is_stuck = tglr_buffer_is_stuck(context, GL_ARRAY_BUFFER);
    const GLuint buffer = is_stuck ? 0 : tglr_buffer_name(context, TGL_BY_TARGET, GL_ARRAY_BUFFER);
    const struct tglr_probe probe = tglr_probe_begin(&context->driver);
    if (buffer)
        tglr_gl.BindBuffer(GL_ARRAY_BUFFER, 0);
    uint64_t failed = 0;
    for (; arrays; arrays &= arrays - 1) {
        const unsigned array = (unsigned)__builtin_ctzll(arrays);
        const GLint unit = tglr_array_select(context, array);
        struct tglr_array_format format;
        const void *pointer = tglr_array_describe(context, array, &format) ? find(context, array, &format) : NULL;
        tglr_gl.GetError();
        if (pointer && !is_stuck)
            tglr_array_set_pointer(array, &format, pointer);
        const bool is_pointed = pointer && (is_stuck ? tglr_array_pointer(array) == pointer : !tglr_gl.GetError());
        failed |= (uint64_t)!is_pointed << array;
        tglr_array_unselect(unit);
    }
    if (buffer)
        tglr_gl.BindBuffer(GL_ARRAY_BUFFER, buffer);
    tglr_probe_end(&context->driver, probe);
    return failed;
}

static void switch_arrays(struct tglr_context *context, uint64_t arrays, bool enabled) {
    for (; arrays; arrays &= arrays - 1) {
        const unsigned array = (unsigned)__builtin_ctzll(arrays);
        const GLint unit = tglr_array_select(context, array);
        tglr_array_switch(array, enabled);
        tglr_array_unselect(unit);
    }
}

static const void *pointer_into_slot(struct tglr_context *context, unsigned array,
                                     const struct tglr_array_format *format) {
    const struct tglr_array_source *source = &context->arrays.sources[array];
    const struct tglr_slot_data *data = tglr_slot_get(&context->slots, source->slot);
    const struct tgl_element_range range =
        tgl_extent_range(&context->arrays.extent, format->divisor, format->step, format->element_size);
    if (!data || !data->bytes || range.first < (int64_t)source->first)
        return NULL;
    const uint64_t start = tgl_size_add(source->offset, tgl_bytes(range.first - (int64_t)source->first, format->step));
    if (tgl_size_add(start, range.size) > data->filled)
        return NULL;
    /* This is where element 0 would be. That may lie before the slot, but the draw reads no element there. */
    return (const void *)((uintptr_t)data->bytes + source->offset - source->first * format->step);
}

/* A region is address space only, and costs memory for the pages that elements are written to. */
static const void *pointer_into_region(struct tglr_context *context, unsigned array,
                                       const struct tglr_array_format *format) {
    struct tglr_element_region *region = &context->arrays.regions[array];
    if (!region->bytes) {
        void *bytes =
            mmap(NULL, REGION_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
        region->bytes = bytes == MAP_FAILED ? NULL : bytes;
    }
    region->step = format->step;
    region->element_size = format->element_size;
    return region->bytes;
}

/* For a draw while the array buffer is stuck. */
static const void *copy_into_region(struct tglr_context *context, unsigned array,
                                    const struct tglr_array_format *format) {
    const void *first = pointer_into_slot(context, array, format);
    if (!first || !pointer_into_region(context, array, format))
        return NULL;
    const struct tgl_element_range range =
        tgl_extent_range(&context->arrays.extent, format->divisor, format->step, format->element_size);
    const uint64_t start = tgl_bytes(range.first, format->step);
    if (tgl_size_add(start, range.size) > REGION_SIZE)
        return NULL;
    uint8_t *region = context->arrays.regions[array].bytes;
    memcpy(region + start, (const void *)((uintptr_t)first + start), range.size);
    return region;
}

static const void *anchor_of(struct tglr_context *context, unsigned array, const struct tglr_array_format *format) {
    return tglr_array_pointer(array) ? pointer_into_region(context, array, format) : NULL;
}

static void anchor(struct tglr_context *context) {
    assert(context->session->worker.current == &context->driver && !context->driver.in_primitive);
    /* Only the default vertex array object can point at memory. */
    const GLuint bound = tglr_vertex_array_bound(context)->object.driver_name;
    const struct tglr_probe probe = tglr_probe_begin(&context->driver);
    if (bound)
        tglr_gl.BindVertexArray(0);
    uint64_t unbuffered = 0;
    for (uint64_t left = context->arrays.existing; left; left &= left - 1)
        if (!tglr_array_buffer(context, (unsigned)__builtin_ctzll(left)))
            unbuffered |= left & -left;
    point_arrays(context, unbuffered, anchor_of);
    if (bound)
        tglr_gl.BindVertexArray(bound);
    tglr_probe_end(&context->driver, probe);
    context->arrays.regions_are_set = false;
}

static bool is_among(const struct tglr_object *object, GLsizei count, const GLuint *names) {
    for (GLsizei i = 0; object && !object->is_deleted && names && i < count; i++)
        if (names[i] == object->driver_name)
            return true;
    return false;
}

bool tglr_arrays_prepare_deletion(struct tglr_call *call, GLsizei count, const GLuint *buffers) {
    struct tglr_context *other;
    LIST_FOREACH (other, &call->context->group->contexts, in_group) {
        if (other != call->context && other->arrays.has_client_pointers && !other->driver.in_primitive &&
            is_among(tglr_lifetimes_bound(other, GL_ARRAY_BUFFER_BINDING), count, buffers) &&
            tglr_context_activate(other))
            anchor(other);
    }
    if (call->worker->current != call->driver)
        tglr_context_activate(call->context);
    return true;
}

static bool read_buffer(void *context, GLenum target, uint64_t offset, uint64_t size, void *bytes) {
    return tglr_buffer_fetch(context, target, offset, size, bytes);
}

/* Works out which elements the draw reads, from the same code as the client but from the driver's state. */
static bool measure(struct tglr_context *context, const struct tgl_draw *draw) {
    struct tgl_draw_state state = {.read_buffer = read_buffer, .user = context};
    state.commands_in_buffer =
        draw->is_indirect && tglr_driver_integer(&context->driver, GL_DRAW_INDIRECT_BUFFER_BINDING);
    if (draw->index_type) {
        const bool is_core_restart = tglr_driver_has(&context->driver, GL_PRIMITIVE_RESTART_INDEX);
        state.indices_in_buffer = tglr_driver_integer(&context->driver, GL_ELEMENT_ARRAY_BUFFER_BINDING);
        state.restarts_at_maximum = tglr_driver_integer(&context->driver, GL_PRIMITIVE_RESTART_FIXED_INDEX);
        state.restarts =
            tglr_driver_integer(&context->driver, is_core_restart ? GL_PRIMITIVE_RESTART : GL_PRIMITIVE_RESTART_NV);
        state.restart_index = (uint32_t)tglr_driver_integer(
            &context->driver, is_core_restart ? GL_PRIMITIVE_RESTART_INDEX : GL_PRIMITIVE_RESTART_INDEX_NV);
    }
    return tgl_draw_measure(draw, &state, &context->arrays.extent);
}

bool tglr_draw_prepare(struct tglr_call *call, const struct tgl_draw *draw) {
    struct tglr_context *context = call->context;
    struct tglr_array_watch *watch = &context->arrays;
    uint64_t unbuffered;
    if (!find_unbuffered(context, &unbuffered))
        return tglr_call_refuse(call, GL_INVALID_OPERATION);
    const uint64_t sourced = watch->sourced & unbuffered;
    watch->sourced = 0;
    if (!unbuffered)
        return true;
    call->needs_finish = true;
    watch->regions_are_set = false;
    watch->is_measured = sourced && measure(context, draw);
    find_pointer *find = tglr_buffer_is_stuck(context, GL_ARRAY_BUFFER) ? copy_into_region : pointer_into_slot;
    watch->switched_off =
        watch->is_measured ? (unbuffered & ~sourced) | point_arrays(context, sourced, find) : unbuffered;
    switch_arrays(context, watch->switched_off, false);
    return true;
}

void tglr_draw_finish(struct tglr_context *context) {
    switch_arrays(context, context->arrays.switched_off, true);
    context->arrays.switched_off = 0;
    context->arrays.is_measured = false;
}

/* A driver may copy the whole range that the app claims, so it gets the true one. */
void tglr_draw_range(struct tglr_call *call, GLenum mode, GLuint start, GLuint end, GLsizei count, GLenum type,
                     const void *indices, const GLint *base_vertex) {
    const struct tglr_array_watch *watch = &call->context->arrays;
    if (watch->is_measured && start <= end) {
        start = watch->extent.first_index;
        end = watch->extent.last_index;
    }
    if (base_vertex)
        tglr_gl.DrawRangeElementsBaseVertex(mode, start, end, count, type, indices, *base_vertex);
    else
        tglr_gl.DrawRangeElements(mode, start, end, count, type, indices);
}

bool tglr_arrays_prepare_elements(struct tglr_call *call) {
    struct tglr_context *context = call->context;
    struct tglr_array_watch *watch = &context->arrays;
    if (watch->all_buffered || watch->regions_are_set || context->driver.in_primitive)
        return true;
    watch->regions_are_set = find_unbuffered(context, &watch->in_regions);
    watch->regions_are_usable =
        watch->regions_are_set && !(watch->in_regions && point_arrays(context, watch->in_regions, pointer_into_region));
    return true;
}

static uint8_t *place_of(const struct tglr_element_region *region, GLuint element) {
    const uint64_t offset = (uint64_t)element * region->step;
    return offset + region->element_size <= REGION_SIZE ? region->bytes + offset : NULL;
}

void tglr_array_set_element(struct tglr_call *call, GLuint array, GLuint element, GLsizei size, const void *bytes) {
    const struct tglr_array_watch *watch = &call->context->arrays;
    tglr_arrays_prepare_elements(call);
    if (array >= TGL_ARRAYS || !watch->regions_are_set || !watch->regions_are_usable ||
        !(watch->in_regions >> array & 1))
        return;
    uint8_t *place = place_of(&watch->regions[array], element);
    if (place && bytes && (uint32_t)size == watch->regions[array].element_size)
        memcpy(place, bytes, (size_t)size);
}

bool tglr_arrays_allow_element(struct tglr_call *call, GLint element) {
    const struct tglr_array_watch *watch = &call->context->arrays;
    tglr_arrays_prepare_elements(call);
    if (watch->all_buffered)
        return true;
    if (!watch->regions_are_set || !watch->regions_are_usable || element < 0)
        return false;
    for (uint64_t left = watch->in_regions; left; left &= left - 1)
        if (!place_of(&watch->regions[__builtin_ctzll(left)], (GLuint)element))
            return tglr_call_refuse(call, GL_OUT_OF_MEMORY);
    return true;
}
