#include "client/libGL/gl/forms.h"

#include "client/libGL/gl/buffer.h"
#include "client/libGL/gl/buffer_targets.h"
#include "client/libGL/gl/framebuffer.h"
#include "client/libGL/gl/list.h"
#include "client/libGL/gl/program.h"
#include "client/libGL/gl/vertex_array.h"
#include "client/libGL/state/limits.h"

enum { MAX_EXAMINED_UNITS = 256, USUAL_BLOCK = 4 };

tgl_key tgl_form_of_clear(struct tgl_context *ctx, tgl_key arguments) {
    return tgl_key_join(arguments, tgl_framebuffer_key(ctx, TGL_BY_TARGET, GL_DRAW_FRAMEBUFFER));
}

tgl_key tgl_form_of_blit(struct tgl_context *ctx, tgl_key arguments) {
    return tgl_key_join(tgl_form_of_clear(ctx, arguments),
                        tgl_framebuffer_key(ctx, TGL_BY_TARGET, GL_READ_FRAMEBUFFER));
}

/* With no program, a pipeline may be in use, of which the client has no record. */
static tgl_key current_program(struct tgl_context *ctx, bool allows_fixed_function) {
    TGL_LOCK_GROUP(ctx);
    const struct tgl_binding *binding = &ctx->bindings->program;
    if (binding->is_unknown)
        return 0;
    if (binding->object)
        return ((const struct tgl_program *)binding->object)->link;
    return allows_fixed_function && tgl_context_has_fixed_function(ctx) ? TGL_EMPTY_KEY : 0;
}

tgl_key tgl_form_of_draw(struct tgl_context *ctx, tgl_key arguments) {
    TGL_LOCK_GROUP(ctx);
    if (ctx->feedback_may_run || ctx->group->buffers->exclusive_mappings)
        return 0;
    const struct tgl_vertex_array *arrays = ctx->arrays->bound;
    arguments = TGL_KEY_ADD(arguments, arrays->object.name != 0, (arrays->enabled & ~arrays->buffered) != 0,
                            arrays->element_buffer.object != NULL);
    return tgl_key_join(tgl_form_of_clear(ctx, arguments), current_program(ctx, true));
}

tgl_key tgl_form_of_list_call(struct tgl_context *ctx, GLuint list) {
    TGL_LOCK_GROUP(ctx);
    return tgl_form_of_draw(ctx, tgl_key_add(tgl_lists_key(ctx), list));
}

tgl_key tgl_form_of_uniform(struct tgl_context *ctx, int64_t program, tgl_key arguments) {
    return tgl_key_join(arguments, program == TGL_CURRENT_PROGRAM ? current_program(ctx, false)
                                                                  : tgl_program_link_key(ctx, (GLuint)program));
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
    return tgl_form_of_uniform(ctx, program, TGL_KEY(location, count, may_be_image, may_be_sampler));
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
    /* A compressed image takes only whole blocks. */
    const bool is_aligned = !((offset.width | offset.height | extent.width | extent.height) % USUAL_BLOCK);
    return tgl_key_join(TGL_KEY_ADD(arguments, address.target, is_aligned),
                        tgl_texture_image_key(ctx, texture, face, level));
}
