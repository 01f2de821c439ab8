#include "client/libGL/gl/get.h"

#include "client/libGL/gl/array_queries.h"
#include "client/libGL/gl/attributes.h"
#include "client/libGL/gl/buffer_targets.h"
#include "client/libGL/gl/client_attributes.h"
#include "client/libGL/gl/framebuffer.h"
#include "client/libGL/gl/list.h"
#include "client/libGL/gl/pacing.h"
#include "client/libGL/gl/query.h"
#include "client/libGL/gl/selection.h"
#include "client/libGL/gl/texture_units.h"
#include "client/libGL/gl/vertex_array.h"
#include "client/libGL/state/answers.h"
#include "client/libGL/state/asked_state.h"
#include "client/libGL/state/audit.h"
#include "client/libGL/state/debug.h"
#include "client/libGL/state/errors.h"
#include "client/libGL/state/limits.h"
#include "client/libGL/state/matrices.h"
#include "client/libGL/state/unchecked.h"
#include "proto/gl_encoders.h"

/* Under the group's lock. NULL if the name is not that of a binding which can be unknown. */
static struct tgl_binding *binding_named(struct tgl_context *ctx, GLenum pname) {
    if (pname == GL_CURRENT_PROGRAM)
        return ctx->version >= 20 ? &ctx->bindings->program : NULL;
    if (pname == GL_RENDERBUFFER_BINDING)
        return tgl_function_is_present(ctx, TGL_FUNCTION_BindRenderbuffer) ? &ctx->bindings->renderbuffer : NULL;
    /* Mesa takes more targets in GLES 1 than it has, and then reports nothing as bound there. */
    const bool is_reported =
        ctx->version >= 20 || pname == GL_ARRAY_BUFFER_BINDING || pname == GL_ELEMENT_ARRAY_BUFFER_BINDING;
    struct tgl_binding *buffer = is_reported ? tgl_buffer_binding(ctx, tgl_buffer_binding_index(pname)) : NULL;
    return buffer ? buffer : tgl_texture_binding_named(ctx, pname);
}

/* State that is one number in some module's record. -1 if it is not, or is unknown. */
static int64_t single_value(struct tgl_context *ctx, GLenum pname) {
    const bool has_lists = tgl_context_is_compatibility(ctx);
    switch (pname) {
    case GL_DRAW_FRAMEBUFFER_BINDING: return ctx->version >= 20 ? (int64_t)ctx->framebuffers->draw->object.name : -1;
    case GL_READ_FRAMEBUFFER_BINDING: return ctx->version >= 30 ? (int64_t)ctx->framebuffers->read->object.name : -1;
    case GL_VERTEX_ARRAY_BINDING: return ctx->version >= 30 ? (int64_t)ctx->arrays->bound->object.name : -1;
    case GL_CLIENT_ACTIVE_TEXTURE:
        return ctx->arrays->texture_units ? (int64_t)GL_TEXTURE0 + ctx->arrays->texture_unit : -1;
    case GL_LIST_INDEX: return has_lists ? (int64_t)ctx->list_compiler->name : -1;
    case GL_LIST_MODE: return has_lists ? ctx->list_mode : -1;
    case GL_ATTRIB_STACK_DEPTH: return has_lists ? tgl_attributes_depth(ctx) : -1;
    case GL_CLIENT_ATTRIB_STACK_DEPTH: return has_lists ? ctx->client_attributes->depth : -1;
    case GL_RENDER_MODE: return has_lists && !ctx->selection->mode ? GL_RENDER : -1;
    default: break;
    }
    TGL_LOCK_GROUP(ctx);
    const struct tgl_binding *binding = binding_named(ctx, pname);
    return binding && !binding->is_unknown ? (int64_t)tgl_object_name(binding->object) : -1;
}

/* Some capabilities can only be read by glIsEnabled. */
static struct tgl_state_cell readable_cell(struct tgl_context *ctx, GLenum pname) {
    const struct tgl_state_cell cell = tgl_state_find(ctx, pname);
    return cell.row && (cell.row->type != TGL_CAPABILITY || tgl_context_has_pname(ctx, pname))
               ? cell
               : (struct tgl_state_cell){0};
}

/* These describe the context that the app asked for. The driver's own has more extensions, and other flags. */
static bool differs_from_driver(GLenum pname) {
    return pname == GL_NUM_EXTENSIONS || pname == GL_CONTEXT_FLAGS || pname == GL_CONTEXT_RELEASE_BEHAVIOR;
}

static tgl_key form_of_name(GLenum pname, GLenum type) {
    return TGL_KEY(GL_INVALID_ENUM, pname, type);
}

/* Apps probe for extensions by asking for their state. The driver's debug message would be missing from this answer. */
static bool refuse_again(struct tgl_context *ctx, GLenum pname, GLenum type) {
    GLint has_debug_output = GL_FALSE;
    if (tgl_form_recall(ctx->answers, form_of_name(pname, type)) != TGL_FORM_REFUSED || ctx->debug->callback ||
        (tgl_state_find(ctx, GL_DEBUG_OUTPUT).row && !tgl_state_peek(ctx, GL_DEBUG_OUTPUT, &has_debug_output)) ||
        has_debug_output)
        return false;
    tgl_error_raise(ctx, GL_INVALID_ENUM);
    return true;
}

void tgl_get_prepare(struct tgl_context *ctx) {
    /* Earlier errors are pushed, so that the one in the reply is this call's. */
    if (!ctx->primitive && !tgl_stream_is_settled(&ctx->stream))
        tgl_send_TglPollError(&ctx->stream);
}

void tgl_get_learn_refusal(struct tgl_context *ctx, GLenum pname, GLenum type) {
    if (tgl_context_can_ask(ctx) && ctx->stream.reply_error == GL_INVALID_ENUM && !tgl_reply_has_results(&ctx->stream))
        tgl_form_remember(ctx->answers, form_of_name(pname, type), TGL_FORM_REFUSED);
}

bool tgl_get(struct tgl_context *ctx, GLenum pname, GLenum type, void *data) {
    if (!data)
        return false;
    if (pname == GL_TIMESTAMP)
        return type == GL_INT64_ARB && !tgl_query_stamp_is_owed(ctx) && tgl_timestamp_get(ctx, data);
    if (ctx->audit && differs_from_driver(pname))
        tgl_audit_skip(ctx);
    const struct tgl_state_cell cell = readable_cell(ctx, pname);
    if (cell.row)
        return tgl_cell_get(ctx, cell, type, data);
    if (tgl_limit_get(ctx, pname, type, data))
        return true;
    if (tgl_unchecked_is_in_use())
        return false;
    const int64_t value = single_value(ctx, pname);
    /* Drivers differ in how they give a number that does not fit a GLint. */
    if (value >= 0 && (value <= INT32_MAX || type == GL_INT)) {
        tgl_value_store(data, type, 0, (double)value);
        return true;
    }
    return tgl_matrix_get(ctx, pname, type, data) || tgl_fixed_array_get(ctx, pname, false, type, data) ||
           refuse_again(ctx, pname, type);
}

static bool is_constant(GLenum pname) {
    for (size_t i = 0; i < tgl_constant_pname_count; i++)
        if (tgl_constant_pnames[i] == pname)
            return true;
    return false;
}

tgl_key tgl_get_key(struct tgl_context *ctx, GLenum pname) {
    const struct tgl_state_cell cell = readable_cell(ctx, pname);
    /* The client has the value, but not the driver's way of converting it, or of clamping it to the framebuffer. */
    if (cell.row && cell.row->flags & TGL_STATE_CLAMPED_ON_READ)
        return tgl_key_join(tgl_cell_key(ctx, cell), tgl_framebuffer_key(ctx, TGL_BY_TARGET, GL_DRAW_FRAMEBUFFER));
    if (cell.row)
        return tgl_cell_values(ctx, cell) ? tgl_cell_key(ctx, cell) : tgl_asked_state_key(ctx, pname);
    tgl_key key = tgl_framebuffer_state_key(ctx, pname);
    key = key ? key : tgl_asked_state_key(ctx, pname);
    return key ? key : is_constant(pname) ? TGL_EMPTY_KEY : tgl_fixed_array_key(ctx, pname);
}

void tgl_get_learn(struct tgl_context *ctx, GLenum pname, GLenum type, const void *data) {
    if (!data)
        return;
    if (pname == GL_TIMESTAMP && type == GL_INT64_ARB)
        tgl_timestamp_learn(ctx, *(const GLint64 *)data);
    tgl_cell_learn(ctx, readable_cell(ctx, pname), type, data);
    tgl_matrix_learn(ctx, pname, type, data);
    TGL_LOCK_GROUP(ctx);
    struct tgl_binding *binding = type == GL_INT ? binding_named(ctx, pname) : NULL;
    if (binding)
        tgl_binding_learn(ctx, binding, tgl_pname_class(pname), *(const GLuint *)data);
}

/* Whether the cell stands for that draw buffer or viewport too. */
static bool holds_for_index(struct tgl_context *ctx, struct tgl_state_cell cell, GLuint index) {
    if (!tgl_cell_is_uniform(ctx, cell))
        return false;
    const bool is_of_color = cell.row->groups & GL_COLOR_BUFFER_BIT;
    const bool has_indexed_blending = tgl_function_is_present(ctx, TGL_FUNCTION_BlendFunci);
    return is_of_color ? has_indexed_blending && index < (GLuint)tgl_limit(ctx, GL_MAX_DRAW_BUFFERS, 0)
                       : index < (GLuint)tgl_limit(ctx, GL_MAX_VIEWPORTS, 0) && !ctx->is_es;
}

bool tgl_get_indexed(struct tgl_context *ctx, GLenum pname, GLuint index, GLenum type, void *data) {
    if (data && tgl_vertex_binding_get(ctx, index, pname, type, data))
        return true;
    const struct tgl_state_cell cell = tgl_state_find(ctx, pname);
    /* Mesa converts indexed state to only some of the types. */
    const bool is_converted =
        type == GL_INT || (cell.row && type == (cell.row->type == TGL_INTEGER ? GL_BOOL : GL_FLOAT));
    if (!data || !is_converted || (cell.row && cell.row->type == TGL_CAPABILITY))
        return false;
    TGL_LOCK_GROUP(ctx);
    return holds_for_index(ctx, cell, index) ? tgl_cell_get(ctx, cell, type, data)
                                             : tgl_buffer_get_indexed(ctx, pname, index, type, data);
}

tgl_key tgl_get_indexed_key(TGL_UNUSED struct tgl_context *ctx, GLenum pname) {
    return is_constant(pname) ? TGL_EMPTY_KEY : 0;
}

static struct tgl_state_cell capability_cell(struct tgl_context *ctx, GLenum capability) {
    const struct tgl_state_cell cell = tgl_state_find(ctx, capability);
    return cell.row && cell.row->type == TGL_CAPABILITY ? cell : (struct tgl_state_cell){0};
}

bool tgl_get_enabled(struct tgl_context *ctx, GLenum capability, GLboolean *result) {
    return tgl_cell_get(ctx, capability_cell(ctx, capability), GL_BOOL, result) ||
           tgl_fixed_array_get(ctx, capability, true, GL_BOOL, result);
}

void tgl_get_learn_enabled(struct tgl_context *ctx, GLenum capability, GLboolean result) {
    tgl_cell_learn(ctx, capability_cell(ctx, capability), GL_BOOL, &result);
}

bool tgl_get_enabled_indexed(struct tgl_context *ctx, GLenum capability, GLuint index, GLboolean *result) {
    const struct tgl_state_cell cell = capability_cell(ctx, capability);
    return holds_for_index(ctx, cell, index) && tgl_cell_get(ctx, cell, GL_BOOL, result);
}

void tgl_capability_set(struct tgl_context *ctx, GLenum capability, bool is_enabled) {
    if (!tgl_state_enable(ctx, capability, is_enabled) || capability == GL_PRIMITIVE_RESTART_NV)
        tgl_array_follow_enable(ctx, capability, is_enabled);
}

void tgl_capability_forget(struct tgl_context *ctx, GLenum capability) {
    const struct tgl_state_row *row = tgl_state_find(ctx, capability).row;
    /* The state of a texture unit is not found while a unit that is not mirrored is active. */
    if (!row || row->type == TGL_CAPABILITY)
        TGL_FORGET(ctx, capability);
}

bool tgl_is_program_limit(GLenum pname) {
    /* In this range, each count of a program is followed by its limit. */
    if (pname >= GL_PROGRAM_INSTRUCTIONS_ARB && pname <= GL_MAX_PROGRAM_NATIVE_ADDRESS_REGISTERS_ARB)
        return (pname - GL_PROGRAM_INSTRUCTIONS_ARB) % 2;
    return pname == GL_MAX_PROGRAM_LOCAL_PARAMETERS_ARB || pname == GL_MAX_PROGRAM_ENV_PARAMETERS_ARB ||
           (pname >= GL_MAX_PROGRAM_ALU_INSTRUCTIONS_ARB && pname <= GL_MAX_PROGRAM_NATIVE_TEX_INDIRECTIONS_ARB);
}

tgl_key tgl_sample_position_key(struct tgl_context *ctx, GLenum pname) {
    return pname == GL_SAMPLE_POSITION ? tgl_framebuffer_key(ctx, TGL_BY_TARGET, GL_DRAW_FRAMEBUFFER) : 0;
}
