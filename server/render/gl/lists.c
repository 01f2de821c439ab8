#include "server/render/gl/lists.h"

#include "common/gl/sizes.h"
#include "server/render/session.h"

#define FIRST_HIDDEN UINT32_C(0xC0000000)
enum { MAX_NESTING = 64, MAX_STEPS_SIZE = 64 << 20 };

static void free_steps(void *record) {
    free(((struct tgl_byte_buffer *)record)->bytes);
    free(record);
}

void tgl_lists_release(struct tgl_group_lists *lists) {
    tgl_id_map_clear(&lists->steps, free_steps);
}

void tgl_list_compiler_release(struct tgl_list_compiler *compiler) {
    free(compiler->steps.bytes);
}

static void run_piece(TGL_UNUSED struct tgl_call *call, const struct tgl_list_step *step) {
    tgl_gl.CallList(step->argument);
}

static void drop_steps(struct tgl_group_lists *lists, GLuint list) {
    struct tgl_byte_buffer *record = list ? tgl_id_map_remove(&lists->steps, list) : NULL;
    if (!record)
        return;
    const struct tgl_list_step *steps = (const struct tgl_list_step *)record->bytes;
    for (size_t i = 0; i < record->size / sizeof *steps; i++)
        if (steps[i].run == run_piece)
            tgl_gl.DeleteLists(steps[i].argument, 1);
    lists->size -= record->size;
    free_steps(record);
}

static void record(struct tgl_call *call, struct tgl_list_step step) {
    struct tgl_byte_buffer *steps = &call->context->list.steps;
    if (call->context->group->lists.size + steps->size > MAX_STEPS_SIZE)
        tgl_call_fail(call, "makes too many changes to the default framebuffer in display lists");
    tgl_byte_buffer_append(steps, &step, sizeof step);
}

void tgl_list_perform(struct tgl_call *call, struct tgl_list_step step) {
    struct tgl_list_compiler *compiler = &call->context->list;
    const GLenum mode = compiler->mode;
    if (!mode || call->context->in_primitive) {
        step.run(call, &step);
        return;
    }
    tgl_gl.EndList();
    compiler->mode = 0;
    if (mode == GL_COMPILE_AND_EXECUTE)
        step.run(call, &step);
    compiler->mode = mode;
    compiler->is_cut = true;
    GLuint *hidden = &call->context->group->lists.last_hidden;
    do
        *hidden = (*hidden + 1) | FIRST_HIDDEN;
    while (tgl_gl.IsList(*hidden));
    record(call, step);
    record(call, (struct tgl_list_step){run_piece, *hidden, 0});
    tgl_gl.NewList(*hidden, mode);
}

void tgl_list_follow_attributes(struct tgl_call *call, struct tgl_list_step step, int depth_change) {
    struct tgl_list_compiler *compiler = &call->context->list;
    if (!compiler->mode || (compiler->is_cut && depth_change < 0)) {
        tgl_list_perform(call, step);
        return;
    }
    record(call, step);
    compiler->attribute_depth += depth_change;
    if (compiler->mode == GL_COMPILE_AND_EXECUTE)
        step.run(call, &step);
}

void tgl_lists_make(struct tgl_call *call, GLuint first, GLsizei range) {
    if (range < 0 || range > TGL_MAX_NEW_LISTS) {
        tgl_call_fail(call, "is out of range");
        return;
    }
    for (GLuint list = first; !call->context->list.mode && list != first + (GLuint)range; list++) {
        if (tgl_gl.IsList(list))
            continue;
        tgl_gl.NewList(list, GL_COMPILE);
        tgl_gl.EndList();
    }
}

void tgl_list_begin(struct tgl_call *call, GLuint list, GLenum mode) {
    struct tgl_render_context *context = call->context;
    tgl_errors_collect(context);
    tgl_gl.NewList(list, mode);
    if (context->in_primitive || context->is_core || context->is_es || tgl_errors_collect(context))
        return;
    free(context->list.steps.bytes);
    context->list = (struct tgl_list_compiler){.mode = mode, .name = list};
}

void tgl_list_end(struct tgl_call *call) {
    struct tgl_list_compiler *compiler = &call->context->list;
    struct tgl_group_lists *lists = &call->context->group->lists;
    tgl_gl.EndList();
    if (!compiler->mode || call->context->in_primitive)
        return;
    drop_steps(lists, compiler->name);
    if ((compiler->is_cut || compiler->attribute_depth) && compiler->name) {
        struct tgl_byte_buffer *steps = TGL_NEW(struct tgl_byte_buffer);
        *steps = compiler->steps;
        lists->size += steps->size;
        tgl_id_map_put(&lists->steps, compiler->name, steps);
    } else {
        free(compiler->steps.bytes);
    }
    *compiler = (struct tgl_list_compiler){0};
}

static void run_list(struct tgl_call *call, const struct tgl_list_step *step) {
    struct tgl_render_context *context = call->context;
    const struct tgl_byte_buffer *record = tgl_id_map_get(&context->group->lists.steps, step->argument);
    if (context->list.nesting >= MAX_NESTING)
        return;
    context->list.nesting++;
    tgl_gl.CallList(step->argument);
    const struct tgl_list_step *steps = record ? (const struct tgl_list_step *)record->bytes : NULL;
    for (size_t i = 0; steps && i < record->size / sizeof *steps; i++)
        steps[i].run(call, &steps[i]);
    context->list.nesting--;
}

void tgl_list_call(struct tgl_call *call, GLuint list) {
    const struct tgl_id_map *cut = &call->context->group->lists.steps;
    if (cut->count && list && tgl_id_map_get(cut, list))
        tgl_list_perform(call, (struct tgl_list_step){run_list, list, 0});
    else
        tgl_gl.CallList(list);
}

static GLuint list_offset(GLenum type, const uint8_t *bytes) {
    union {
        GLbyte byte;
        GLshort half;
        GLuint whole;
        GLfloat real;
    } value = {.whole = 0};
    const unsigned size = tgl_list_name_size(type);
    memcpy(&value, bytes, size);
    switch (type) {
    case GL_BYTE: return (GLuint)(GLint)value.byte;
    case GL_SHORT: return (GLuint)(GLint)value.half;
    case GL_FLOAT: return value.real > -2e9F && value.real < 2e9F ? (GLuint)(GLint)value.real : 0;
    default: return type >= GL_2_BYTES ? __builtin_bswap32(value.whole) >> (32 - 8 * size) : value.whole;
    }
}

void tgl_lists_call(struct tgl_call *call, GLsizei count, GLenum type, const void *lists) {
    struct tgl_render_context *context = call->context;
    const unsigned size = tgl_list_name_size(type);
    if (!context->group->lists.steps.count || context->list.mode || context->in_primitive || !size || count <= 0 ||
        !lists) {
        tgl_gl.CallLists(count, type, lists);
        return;
    }
    GLint base = 0;
    tgl_gl.GetIntegerv(GL_LIST_BASE, &base);
    for (GLsizei i = 0; i < count; i++) {
        const GLuint list = (GLuint)base + list_offset(type, (const uint8_t *)lists + (size_t)i * size);
        if (list)
            tgl_list_call(call, list);
    }
}

void tgl_lists_deleted(struct tgl_call *call, GLuint first, GLsizei range) {
    struct tgl_group_lists *lists = &call->context->group->lists;
    GLuint *deleted =
        lists->steps.count && range > 0 ? tgl_call_scratch(call, lists->steps.count * sizeof *deleted) : NULL;
    if (!deleted || call->context->in_primitive)
        return;
    size_t count = 0;
    TGL_ID_MAP_EACH (entry, &lists->steps) {
        if (entry->id >= first && entry->id - first < (GLuint)range)
            deleted[count++] = entry->id;
    }
    while (count)
        drop_steps(lists, deleted[--count]);
}
