#include "client/libGL/gl/draws.h"

#include "client/libGL/gl/buffer_data.h"
#include "client/libGL/gl/immediate.h"
#include "client/libGL/gl/program_queries.h"
#include "client/libGL/gl/texture_units.h"
#include "client/libGL/stream/readable.h"
#include "proto/gl_encoders.h"

enum { TRUSTED_INDICES = 16 << 10, MAX_ARRAY_SIZE = 1 << 30 };

struct piece {
    unsigned array;
    int64_t first;
    uintptr_t start, end;
};

static void search_texture_buffers(struct tgl_context *ctx) {
    const int slot = tgl_texture_target_index(GL_TEXTURE_BUFFER);
    bool is_any_unknown = ctx->texture_units->rest_are_unknown;
    for (GLuint unit = 0; unit < ctx->texture_units->used; unit++) {
        const struct tgl_binding *binding = &ctx->texture_units->slots[unit][slot];
        is_any_unknown |= binding->is_unknown;
        if (binding->object)
            tgl_mapping_send_changes(ctx, ((struct tgl_texture *)binding->object)->buffer, 0, 0);
    }
    if (is_any_unknown)
        tgl_mappings_send_all(ctx);
}

/* Only the buffers that this draw can read are looked at, so that its cost does not grow with their number. */
static void send_coherent_writes(struct tgl_context *ctx) {
    static const GLenum targets[] = {GL_ELEMENT_ARRAY_BUFFER, GL_DRAW_INDIRECT_BUFFER, GL_DISPATCH_INDIRECT_BUFFER,
                                     GL_PARAMETER_BUFFER};
    TGL_LOCK_GROUP(ctx);
    tgl_mappings_begin_search(ctx);
    const struct tgl_vertex_array *object = ctx->arrays->bound;
    for (uint64_t left = object->enabled & object->buffered; left; left &= left - 1)
        tgl_mapping_send_changes(ctx, object->arrays[object->arrays[__builtin_ctzll(left)].binding].buffer, 0, 0);
    for (size_t i = 0; i < TGL_COUNT(targets); i++)
        tgl_mapping_send_changes(ctx, tgl_buffer_at(ctx, targets[i]), 0, 0);
    for (const struct tgl_buffer_ranges *ranges = ctx->bindings->indexed;
         ranges < ctx->bindings->indexed + TGL_INDEXED_TARGETS; ranges++)
        for (const struct tgl_buffer_range *range = ranges->items;
             ranges->count && range < ranges->items + ranges->count; range++)
            tgl_mapping_send_changes(ctx, range->buffer.object, range->offset, range->size);
    search_texture_buffers(ctx);
    struct tgl_buffer *buffer;
    LIST_FOREACH (buffer, &ctx->group->buffers->untracked, map.link)
        tgl_mapping_send_changes(ctx, buffer, 0, 0);
}

void tgl_draw_begin_slowly(struct tgl_context *ctx) {
    /* In a display list, a draw leaves its last vertex's values as the current ones. */
    if (ctx->list_mode)
        tgl_current_values_forget(ctx);
    if (tgl_group_has_coherent_mappings(ctx) && !ctx->primitive)
        send_coherent_writes(ctx);
}

static bool read_buffer(void *ctx, GLenum target, uint64_t offset, uint64_t size, void *bytes) {
    return tgl_buffer_read(ctx, target, offset, size, bytes);
}

static struct tgl_draw_state draw_state(struct tgl_context *ctx, const struct tgl_draw *draw) {
    struct tgl_draw_state state = {.read_buffer = read_buffer, .user = ctx};
    state.commands_in_buffer = draw->is_indirect && tgl_buffer_is_bound(ctx, GL_DRAW_INDIRECT_BUFFER);
    if (!draw->index_type)
        return state;
    state.indices_in_buffer = tgl_buffer_is_bound(ctx, GL_ELEMENT_ARRAY_BUFFER);
    state.restarts_at_maximum = tgl_state_integer(ctx, GL_PRIMITIVE_RESTART_FIXED_INDEX, 0);
    const bool restarts_nv = ctx->arrays->uses_nv_restart && tgl_state_integer(ctx, GL_PRIMITIVE_RESTART_NV, 0);
    state.restarts = restarts_nv || tgl_state_integer(ctx, GL_PRIMITIVE_RESTART, 0);
    if (state.restarts)
        state.restart_index = (uint32_t)tgl_state_integer(
            ctx, restarts_nv ? GL_PRIMITIVE_RESTART_INDEX_NV : GL_PRIMITIVE_RESTART_INDEX, 0);
    return state;
}

static bool looks_readable(const void *start, uint64_t size) {
    return !size || ((uintptr_t)start > UINT16_MAX && size <= TRUSTED_INDICES) || tgl_memory_is_readable(start, size);
}

static bool can_be_measured(const struct tgl_draw *draw, const struct tgl_draw_state *state) {
    if (draw->is_indirect)
        return state->commands_in_buffer ||
               looks_readable(draw->commands, tgl_indirect_size(draw->draws, draw->command_stride, 16));
    if (!draw->index_type || state->indices_in_buffer)
        return true;
    for (GLsizei i = 0; draw->counts && draw->index_lists && i < draw->draws; i++)
        if (!looks_readable(draw->index_lists[i], tgl_bytes(draw->counts[i], tgl_index_size(draw->index_type))))
            return false;
    return looks_readable(draw->indices, tgl_bytes(draw->count, tgl_index_size(draw->index_type)));
}

/* In the order of their starts. An array that is left out here is switched off for the draw by the worker. */
static int find_pieces(struct tgl_context *ctx, const struct tgl_draw_extent *extent, struct piece pieces[TGL_ARRAYS]) {
    const struct tgl_vertex_array *object = ctx->arrays->bound;
    const struct tgl_attribute_use use = tgl_program_attribute_use(ctx);
    int count = 0;
    for (uint64_t left = object->enabled & ~object->buffered & use.possible; left; left &= left - 1) {
        const unsigned number = (unsigned)__builtin_ctzll(left);
        const struct tgl_array *array = &object->arrays[number];
        const struct tgl_element_range range =
            tgl_extent_range(extent, array->divisor, array->stride, array->element_size);
        const uintptr_t start = (uintptr_t)array->pointer + (uintptr_t)range.first * array->stride;
        /* The driver would crash on a bad array that the program reads, so only the others have to be looked at. */
        if (!array->is_in_memory || array->binding != number || range.size > MAX_ARRAY_SIZE ||
            !(use.certain >> number & 1 ? looks_readable : tgl_memory_is_readable)((const void *)start, range.size))
            continue;
        int at = count++;
        for (; at > 0 && pieces[at - 1].start > start; at--)
            pieces[at] = pieces[at - 1];
        pieces[at] = (struct piece){number, range.first, start, start + (uintptr_t)range.size};
    }
    return count;
}

void tgl_draw_send_memory(struct tgl_context *ctx, const struct tgl_draw *draw) {
    if (!tgl_call_is_allowed(ctx))
        return;
    tgl_arrays_resolve_divisors(ctx);
    const struct tgl_draw_state state = draw_state(ctx, draw);
    struct tgl_draw_extent extent;
    if (!can_be_measured(draw, &state) || !tgl_draw_measure(draw, &state, &extent))
        return;
    struct piece pieces[TGL_ARRAYS];
    const int count = find_pieces(ctx, &extent, pieces);
    /* Interleaved arrays overlap, and travel as one. */
    for (int first = 0, after; first < count; first = after) {
        const uintptr_t start = pieces[first].start;
        uintptr_t end = pieces[first].end;
        for (after = first + 1; after < count && pieces[after].start <= end; after++)
            end = TGL_MAX(end, pieces[after].end);
        const uint32_t slot =
            tgl_slot_holding(&ctx->uploader.slots, &ctx->stream, (const void *)start, end - start, false);
        for (int i = first; i < after; i++)
            tgl_send_TglArraySource(ctx, pieces[i].array, slot, pieces[i].start - start, (GLuint64)pieces[i].first);
    }
}

static bool is_restart(struct tgl_context *ctx, GLint element) {
    GLint enabled = 0, enabled_nv = 0, index = 0;
    tgl_state_peek(ctx, GL_PRIMITIVE_RESTART, &enabled);
    tgl_state_peek(ctx, GL_PRIMITIVE_RESTART_NV, &enabled_nv);
    return (enabled || enabled_nv) &&
           tgl_state_peek(ctx, enabled ? GL_PRIMITIVE_RESTART_INDEX : GL_PRIMITIVE_RESTART_INDEX_NV, &index) &&
           index == element;
}

void tgl_arrays_send_element(struct tgl_context *ctx, GLint element) {
    const struct tgl_vertex_array *object = ctx->arrays->bound;
    tgl_current_values_forget(ctx);
    if (tgl_draw_needs_memory(ctx) && ctx->list_compiler->primitive_is_open && is_restart(ctx, element)) {
        tgl_send_End(ctx);
        tgl_send_Begin(ctx, ctx->list_compiler->primitive);
        return;
    }
    for (uint64_t left = object->enabled & ~object->buffered; left && element >= 0; left &= left - 1) {
        const unsigned number = (unsigned)__builtin_ctzll(left);
        const struct tgl_array *array = &object->arrays[number];
        if (array->is_in_memory)
            tgl_send_TglArrayElement(ctx, number, (GLuint)element, array->element_size,
                                     (const uint8_t *)array->pointer + (size_t)element * array->stride);
    }
    tgl_send_ArrayElement(ctx, element);
}

void tgl_draw_modes(struct tgl_context *ctx, const GLenum *modes, GLint mode_stride, GLsizei draws,
                    const GLsizei *counts, const GLint *firsts, GLenum type, const void *const *indices) {
    for (GLsizei i = 0; i < draws; i++, ctx->stream.calls++) {
        GLenum mode;
        memcpy(&mode, (const uint8_t *)modes + (ptrdiff_t)i * mode_stride, sizeof mode);
        const struct tgl_draw draw = {.first = firsts ? firsts[i] : 0,
                                      .count = counts[i],
                                      .instances = 1,
                                      .index_type = type,
                                      .indices = indices ? indices[i] : NULL};
        if (draw.count <= 0)
            continue;
        if (tgl_draw_needs_memory(ctx))
            tgl_draw_send_memory(ctx, &draw);
        if (indices)
            tgl_send_DrawElements(ctx, mode, draw.count, type, draw.indices);
        else
            tgl_send_DrawArrays(ctx, mode, draw.first, draw.count);
    }
}
