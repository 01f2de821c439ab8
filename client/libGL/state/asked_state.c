#include "client/libGL/state/asked_state.h"

#define ONE(pname)                                                                                                     \
    { pname, pname }

/* Each row is a range of names that change together. */
static const struct {
    GLenum first, last;
} rows[] = {
    /* No call changes these. */
    ONE(GL_COLOR_ALPHA_PAIRING_ATI),
    ONE(GL_CONTEXT_ROBUST_ACCESS),
    {GL_DEVICE_UUID_EXT, GL_DRIVER_UUID_EXT},
    {GL_GPU_MEMORY_INFO_DEDICATED_VIDMEM_NVX, GL_GPU_MEMORY_INFO_TOTAL_AVAILABLE_MEMORY_NVX},
    ONE(GL_MULTISAMPLE_LINE_WIDTH_RANGE_ARB),
    ONE(GL_PRIMITIVE_RESTART_FOR_PATCHES_SUPPORTED),
    ONE(GL_QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION),
    ONE(GL_SPARSE_BUFFER_PAGE_SIZE_ARB),
    ONE(GL_SPARSE_TEXTURE_FULL_ARRAY_CUBE_MIPMAPS_ARB),
    {GL_SUBGROUP_SIZE_KHR, GL_SUBGROUP_QUAD_ALL_STAGES_KHR},

    /* Capabilities, and state that a function takes by its name. */
    ONE(GL_BLEND_ADVANCED_COHERENT_KHR),
    ONE(GL_FRAGMENT_SHADER_ATI),
    ONE(GL_STENCIL_TEST_TWO_SIDE_EXT),
    ONE(GL_FOG_DISTANCE_MODE_NV),
    ONE(GL_FOG_INDEX),
    ONE(GL_GENERATE_MIPMAP_HINT),
    ONE(GL_PACK_INVERT_MESA),
    ONE(GL_PACK_REVERSE_ROW_ORDER_ANGLE),

    /* State with functions of its own. */
    ONE(GL_ACTIVE_STENCIL_FACE_EXT),
    ONE(GL_ALPHA_TO_COVERAGE_DITHER_MODE_NV),
    {GL_ARRAY_ELEMENT_LOCK_FIRST_EXT, GL_ARRAY_ELEMENT_LOCK_COUNT_EXT},
    {GL_CLAMP_VERTEX_COLOR, GL_CLAMP_READ_COLOR},
    {GL_CURRENT_RASTER_COLOR, GL_CURRENT_RASTER_INDEX},
    {GL_CURRENT_RASTER_POSITION, GL_CURRENT_RASTER_DISTANCE},
    ONE(GL_CURRENT_RASTER_SECONDARY_COLOR),
    ONE(GL_DEBUG_GROUP_STACK_DEPTH),
    {GL_FEEDBACK_BUFFER_SIZE, GL_FEEDBACK_BUFFER_TYPE},
    ONE(GL_SELECTION_BUFFER_SIZE),
    ONE(GL_NAME_STACK_DEPTH),
    {GL_INDEX_CLEAR_VALUE, GL_INDEX_WRITEMASK},
    {GL_MAP1_GRID_DOMAIN, GL_MAP2_GRID_SEGMENTS},
    ONE(GL_MAX_SHADER_COMPILER_THREADS_KHR),
    {GL_PATCH_DEFAULT_INNER_LEVEL, GL_PATCH_DEFAULT_OUTER_LEVEL},
    {GL_PIXEL_MAP_I_TO_I_SIZE, GL_PIXEL_MAP_A_TO_A_SIZE},
    ONE(GL_PRIMITIVE_BOUNDING_BOX),
    ONE(GL_PROGRAM_ERROR_POSITION_ARB),
    ONE(GL_PROGRAM_PIPELINE_BINDING),
    {GL_TRANSFORM_FEEDBACK_PAUSED, GL_TRANSFORM_FEEDBACK_BINDING},
};

tgl_key tgl_asked_state_key(struct tgl_context *ctx, GLenum pname) {
    for (size_t i = 0; i < TGL_COUNT(rows); i++) {
        if (pname < rows[i].first || pname > rows[i].last)
            continue;
        if (!ctx->asked_state)
            ctx->asked_state = tgl_checked(calloc(TGL_COUNT(rows), sizeof *ctx->asked_state));
        if (!ctx->asked_state[i])
            ctx->asked_state[i] = tgl_key_unique();
        return ctx->asked_state[i];
    }
    return 0;
}

void tgl_asked_state_forget(struct tgl_context *ctx, GLenum first, GLenum last) {
    for (size_t i = 0; ctx->asked_state && i < TGL_COUNT(rows); i++)
        if (first <= rows[i].last && last >= rows[i].first)
            ctx->asked_state[i] = 0;
}

void tgl_asked_state_forget_all(struct tgl_context *ctx) {
    tgl_asked_state_forget(ctx, 0, UINT32_MAX);
}
