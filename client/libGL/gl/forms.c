#include "client/libGL/gl/forms.h"

#include "client/libGL/gl/buffer.h"
#include "client/libGL/gl/buffer_targets.h"
#include "client/libGL/gl/framebuffer.h"
#include "client/libGL/gl/list.h"
#include "client/libGL/gl/program.h"
#include "client/libGL/gl/proxy.h"
#include "client/libGL/gl/vertex_array.h"
#include "client/libGL/state/limits.h"

#include <float.h>

enum { MAX_EXAMINED_UNITS = 256, USUAL_BLOCK = 4, USUAL_TEXEL_BYTES = 4, MAX_EXAMINED_BYTES = 256 };

tgl_key tgl_form_in_active_unit(struct tgl_context *ctx, tgl_key arguments) {
    GLint unit;
    return tgl_state_peek(ctx, GL_ACTIVE_TEXTURE, &unit) ? tgl_key_add(arguments, (uint64_t)unit) : 0;
}

tgl_key tgl_form_of_invalidation(struct tgl_context *ctx, GLenum target, GLsizei count, const GLenum *attachments) {
    if ((uintptr_t)attachments <= UINT16_MAX || tgl_bytes(count, sizeof *attachments) > MAX_EXAMINED_BYTES || count < 0)
        return 0;
    const struct tgl_framebuffers *bound = ctx->framebuffers;
    return tgl_key_add_bytes(TGL_KEY(target, bound->draw->object.name != 0, bound->read->object.name != 0), attachments,
                             (size_t)count * sizeof *attachments);
}

tgl_key tgl_form_of_clear(struct tgl_context *ctx, tgl_key arguments) {
    return tgl_key_join(arguments, tgl_framebuffer_key(ctx, TGL_BY_TARGET, GL_DRAW_FRAMEBUFFER));
}

tgl_key tgl_form_of_blit(struct tgl_context *ctx, tgl_key arguments) {
    return tgl_key_join(tgl_form_of_clear(ctx, arguments),
                        tgl_framebuffer_key(ctx, TGL_BY_TARGET, GL_READ_FRAMEBUFFER));
}

/* With no program, a pipeline may be in use, of which the client has no record. */
static tgl_key program_for_drawing(struct tgl_context *ctx) {
    const struct tgl_binding *binding = &ctx->bindings->program;
    if (binding->is_unknown)
        return 0;
    const struct tgl_program *program = binding->object;
    if (program)
        return program->origin ? program->origin : program->link;
    return tgl_context_has_fixed_function(ctx) && !ctx->may_use_pipeline ? TGL_EMPTY_KEY : 0;
}

void tgl_pipeline_note_bind(struct tgl_context *ctx, GLuint pipeline) {
    ctx->may_use_pipeline |= pipeline != 0;
}

tgl_key tgl_form_of_draw(struct tgl_context *ctx, tgl_key arguments) {
    TGL_LOCK_GROUP(ctx);
    if (ctx->feedback_may_run || ctx->group->buffers->exclusive_mappings)
        return 0;
    const struct tgl_vertex_array *arrays = ctx->arrays->bound;
    arguments = TGL_KEY_ADD(arguments, arrays->object.name != 0, (arrays->enabled & ~arrays->buffered) != 0,
                            arrays->element_buffer.object != NULL);
    return tgl_key_join(tgl_form_of_clear(ctx, arguments), program_for_drawing(ctx));
}

tgl_key tgl_form_of_list_call(struct tgl_context *ctx, GLuint list) {
    TGL_LOCK_GROUP(ctx);
    return tgl_form_of_draw(ctx, tgl_key_add(tgl_lists_key(ctx), list));
}

tgl_key tgl_form_of_lists_call(struct tgl_context *ctx, GLsizei count, GLenum type) {
    TGL_LOCK_GROUP(ctx);
    return tgl_form_of_draw(ctx, TGL_KEY_ADD(tgl_lists_key(ctx), TGL_SIGN(count), type));
}

tgl_key tgl_form_of_multi_draw(struct tgl_context *ctx, GLsizei draws, const GLint *firsts, const GLsizei *counts,
                               tgl_key arguments) {
    bool is_usual = draws > 0 && (uintptr_t)counts > UINT16_MAX && (!firsts || (uintptr_t)firsts > UINT16_MAX);
    for (GLsizei i = 0; is_usual && i < draws; i++)
        is_usual = counts[i] >= 0 && (!firsts || firsts[i] >= 0);
    return is_usual ? tgl_form_of_draw(ctx, arguments) : 0;
}

tgl_key tgl_form_of_program_call(struct tgl_context *ctx, GLuint name, tgl_key arguments) {
    TGL_LOCK_GROUP(ctx);
    return tgl_program_find_live(ctx, name, GL_PROGRAM) ? arguments : 0;
}

tgl_key tgl_form_of_location_binding(struct tgl_context *ctx, GLuint program, const GLchar *name, tgl_key arguments) {
    return name && strncmp(name, "gl_", strlen("gl_")) != 0 ? tgl_form_of_program_call(ctx, program, arguments) : 0;
}

/* Where the reflection lists the uniform, only its type matters, and the form holds for every program. */
tgl_key tgl_form_of_uniform(struct tgl_context *ctx, int64_t name, GLint location, GLsizei count, tgl_key arguments) {
    TGL_LOCK_GROUP(ctx);
    const struct tgl_binding *current = &ctx->bindings->program;
    struct tgl_program *program = name != TGL_CURRENT_PROGRAM ? tgl_program_find_live(ctx, (GLuint)name, GL_PROGRAM)
                                  : current->is_unknown       ? NULL
                                                              : current->object;
    struct tgl_variables *uniforms = program ? tgl_reflection_variables(&program->reflection, GL_UNIFORM) : NULL;
    const Tgl__Variable *uniform = uniforms ? tgl_variable_at(uniforms, location) : NULL;
    arguments = TGL_KEY_ADD(arguments, TGL_SIGN(count), count > 1);
    if (uniform && (count <= 1 || uniform->size > 1))
        return tgl_key_add(arguments, uniform->type);
    if (uniforms && location == -1)
        return tgl_key_add(arguments, GL_NONE);
    return program ? tgl_key_join(TGL_KEY_ADD(arguments, location), program->link) : 0;
}

tgl_key tgl_form_of_integer_uniform(struct tgl_context *ctx, int64_t program, GLint location, GLsizei count,
                                    const GLint *values) {
    if (!values || count > MAX_EXAMINED_UNITS)
        return 0;
    GLuint highest = 0;
    for (GLsizei i = 0; i < count; i++)
        highest = TGL_MAX(highest, (GLuint)values[i]);
    const bool may_be_image = highest < (GLuint)tgl_limit(ctx, GL_MAX_IMAGE_UNITS, 0);
    const bool may_be_sampler = highest < (GLuint)tgl_limit(ctx, GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS, 0);
    return tgl_form_of_uniform(ctx, program, location, count, TGL_KEY(may_be_image, may_be_sampler));
}

static bool lies_within(GLint offset, GLsizei size, GLsizei whole) {
    return offset >= 0 && size > 0 && (int64_t)offset + size <= whole;
}

tgl_key tgl_form_of_texture_update(struct tgl_context *ctx, struct tgl_texture_address address, GLint level,
                                   struct tgl_extent offset, struct tgl_extent extent, tgl_key arguments) {
    TGL_LOCK_GROUP(ctx);
    bool is_blind;
    struct tgl_texture *texture = tgl_texture_find(ctx, address, &is_blind);
    const unsigned face = tgl_cube_face(address.target);
    const struct tgl_level_size *size = texture ? tgl_texture_level_size(ctx, texture, face, level) : NULL;
    if (!size || tgl_buffer_is_bound(ctx, GL_PIXEL_UNPACK_BUFFER) ||
        !lies_within(offset.width, extent.width, size->extent.width) ||
        !lies_within(offset.height, extent.height, size->extent.height) ||
        !lies_within(offset.depth, extent.depth, size->extent.depth))
        return 0;
    /* A compressed image takes only whole blocks, but at its edges. */
    const bool is_whole = !memcmp(&extent, &size->extent, sizeof extent);
    const bool is_aligned = !((offset.width | offset.height | extent.width | extent.height) % USUAL_BLOCK);
    return tgl_key_join(TGL_KEY_ADD(arguments, address.target, texture->target, is_aligned, is_whole),
                        size->format ? size->format : size->key);
}

tgl_key tgl_form_of_texture_clear(struct tgl_context *ctx, GLuint name, GLint level, tgl_key arguments) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_texture *texture = tgl_object_find(ctx, TGL_TEXTURE, name);
    return texture ? tgl_key_join(arguments, tgl_texture_image_key(ctx, texture, 0, level)) : 0;
}

static struct tgl_texture *bound_texture(struct tgl_context *ctx, GLenum target) {
    bool is_blind;
    return tgl_texture_find(ctx, TGL_TEXTURE_AT(TGL_BY_TARGET, 0, target), &is_blind);
}

tgl_key tgl_form_of_image(struct tgl_context *ctx, GLenum target, GLint level, GLsizei width, GLsizei height,
                          GLsizei compressed_bytes, tgl_key arguments) {
    TGL_LOCK_GROUP(ctx);
    if (level < 0 || level >= TGL_TEXTURE_LEVELS || width <= 0 || height <= 0 ||
        TGL_MAX(width, height) > tgl_texture_largest_side(ctx, target) >> level ||
        tgl_buffer_is_bound(ctx, GL_PIXEL_UNPACK_BUFFER))
        return 0;
    struct tgl_texture *texture = bound_texture(ctx, target);
    const int64_t blocks = (((int64_t)width - 1) / USUAL_BLOCK + 1) * ((height - 1) / USUAL_BLOCK + 1);
    const bool is_power_of_two = !(width & (width - 1)) && !(height & (height - 1));
    arguments = TGL_KEY_ADD(arguments, tgl_target_of_image(target), target == GL_TEXTURE_CUBE_MAP, level > 0,
                            tgl_target_of_image(target) == GL_TEXTURE_CUBE_MAP && width == height,
                            is_power_of_two || !ctx->is_es, compressed_bytes / blocks, compressed_bytes % blocks);
    return texture ? tgl_key_join(arguments, tgl_texture_kind_key(ctx, texture)) : 0;
}

tgl_key tgl_form_of_mipmaps(struct tgl_context *ctx, GLenum target) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_texture *texture = bound_texture(ctx, target);
    return texture ? tgl_key_add(tgl_texture_whole_key(ctx, texture), target) : 0;
}

double tgl_image_bytes(TGL_UNUSED int dimensions, GLsizei width, GLsizei height, GLsizei depth) {
    return (double)USUAL_TEXEL_BYTES * width * height * depth;
}

double tgl_image_growth(struct tgl_context *ctx, GLenum target, GLint level, struct tgl_extent extent) {
    if (tgl_target_is_proxy(target))
        return 0;
    TGL_LOCK_GROUP(ctx);
    const struct tgl_texture *texture = bound_texture(ctx, target);
    const bool is_as_before = texture && !level && texture->target != GL_TEXTURE_CUBE_MAP &&
                              !memcmp(&texture->largest, &extent, sizeof extent);
    return is_as_before ? 0 : tgl_image_bytes(3, extent.width, extent.height, extent.depth);
}

double tgl_mipmap_growth(struct tgl_context *ctx, GLenum target) {
    TGL_LOCK_GROUP(ctx);
    const struct tgl_texture *texture = bound_texture(ctx, target);
    if (!texture || texture->has_foreign_images)
        return DBL_MAX;
    const struct tgl_extent base = texture->largest;
    return texture->mipmaps ? 0 : tgl_image_bytes(3, base.width, base.height, base.depth) * TGL_FACES_OF(target) / 3;
}

double tgl_buffer_growth(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLsizeiptr size) {
    TGL_LOCK_GROUP(ctx);
    const struct tgl_buffer *buffer = tgl_call_is_allowed(ctx) ? tgl_buffer_find(ctx, addressing, which) : NULL;
    return (double)size - (buffer ? (double)buffer->size : 0);
}

tgl_key tgl_form_of_habit(struct tgl_context *ctx, tgl_key arguments) {
    TGL_LOCK_GROUP(ctx);
    /* State that is unknown counts as one more value, since a habit is wanted most where the client knows least. */
    return TGL_KEY_ADD(arguments, (int64_t)program_for_drawing(ctx), tgl_object_name(ctx->framebuffers->draw),
                       tgl_object_name(ctx->framebuffers->read), ctx->feedback_may_run,
                       ctx->group->buffers->exclusive_mappings != 0);
}

int64_t tgl_habit_of_name(struct tgl_context *ctx, enum tgl_class class, GLuint name) {
    TGL_LOCK_GROUP(ctx);
    return class < TGL_NO_CLASS && tgl_object_find(ctx, class, name) ? name : -(int64_t)name;
}

int64_t tgl_habit_of_array(const void *array, uint64_t size) {
    const bool is_examined = (uintptr_t)array > UINT16_MAX && size <= MAX_EXAMINED_BYTES;
    return is_examined ? (int64_t)tgl_key_add_bytes(TGL_EMPTY_KEY, array, size) : tgl_habit_of_pointer(array);
}
