#include "common/gl/pnames.h"

#include "common/util.h"

enum { LONGEST_LIST = 16384, LONGEST_FORMAT_LIST = 512 };

static unsigned first_edition_count(GLenum pname) {
    switch (pname) {
    case GL_ALIASED_LINE_WIDTH_RANGE:
    case GL_ALIASED_POINT_SIZE_RANGE:
    case GL_CONSERVATIVE_RASTER_DILATE_RANGE_NV:
    case GL_DEPTH_BOUNDS_EXT:
    case GL_DEPTH_RANGE:
    case GL_LINE_WIDTH_RANGE:
    case GL_MAP1_GRID_DOMAIN:
    case GL_MAP2_GRID_SEGMENTS:
    case GL_MAX_VIEWPORT_DIMS:
    case GL_MULTISAMPLE_LINE_WIDTH_RANGE:
    case GL_PATCH_DEFAULT_INNER_LEVEL:
    case GL_POINT_SIZE_RANGE:
    case GL_POLYGON_MODE:
    case GL_PROGRAMMABLE_SAMPLE_LOCATION_ARB:
    case GL_SAMPLE_POSITION:
    case GL_VIEWPORT_BOUNDS_RANGE: return 2;
    case GL_COLOR_INDEXES:
    case GL_COMPUTE_WORK_GROUP_SIZE:
    case GL_CURRENT_NORMAL:
    case GL_MESH_WORK_GROUP_SIZE_NV:
    case GL_POINT_DISTANCE_ATTENUATION:
    case GL_SPOT_DIRECTION:
    case GL_TASK_WORK_GROUP_SIZE_NV: return 3;
    case GL_ACCUM_CLEAR_VALUE:
    case GL_AMBIENT:
    case GL_AMBIENT_AND_DIFFUSE:
    case GL_BLEND_COLOR:
    case GL_COLOR_CLEAR_VALUE:
    case GL_COLOR_WRITEMASK:
    case GL_CURRENT_COLOR:
    case GL_CURRENT_RASTER_COLOR:
    case GL_CURRENT_RASTER_POSITION:
    case GL_CURRENT_RASTER_SECONDARY_COLOR:
    case GL_CURRENT_RASTER_TEXTURE_COORDS:
    case GL_CURRENT_SECONDARY_COLOR:
    case GL_CURRENT_TEXTURE_COORDS:
    case GL_CURRENT_VERTEX_ATTRIB:
    case GL_DIFFUSE:
    case GL_EMISSION:
    case GL_EYE_PLANE:
    case GL_FOG_COLOR:
    case GL_LIGHT_MODEL_AMBIENT:
    case GL_MAP2_GRID_DOMAIN:
    case GL_OBJECT_PLANE:
    case GL_PATCH_DEFAULT_OUTER_LEVEL:
    case GL_POSITION:
    case GL_RGBA_SIGNED_COMPONENTS_EXT:
    case GL_SCISSOR_BOX:
    case GL_SCISSOR_BOX_EXCLUSIVE_NV:
    case GL_SPECULAR:
    case GL_TEXTURE_BORDER_COLOR:
    case GL_TEXTURE_CROP_RECT_OES:
    case GL_TEXTURE_ENV_COLOR:
    case GL_TEXTURE_SWIZZLE_RGBA:
    case GL_VIEWPORT:
    case GL_WINDOW_RECTANGLE_EXT: return 4;
    case GL_DEVICE_LUID_EXT:
    case GL_PRIMITIVE_BOUNDING_BOX: return 8;
    case GL_COLOR_MATRIX:
    case GL_CURRENT_MATRIX_ARB:
    case GL_DEVICE_UUID_EXT:
    case GL_DRIVER_UUID_EXT:
    case GL_MODELVIEW_MATRIX:
    case GL_MODELVIEW_MATRIX_FLOAT_AS_INT_BITS_OES:
    case GL_PROJECTION_MATRIX:
    case GL_PROJECTION_MATRIX_FLOAT_AS_INT_BITS_OES:
    case GL_TEXTURE_MATRIX:
    case GL_TEXTURE_MATRIX_FLOAT_AS_INT_BITS_OES:
    case GL_TRANSPOSE_COLOR_MATRIX:
    case GL_TRANSPOSE_CURRENT_MATRIX_ARB:
    case GL_TRANSPOSE_MODELVIEW_MATRIX:
    case GL_TRANSPOSE_PROJECTION_MATRIX:
    case GL_TRANSPOSE_TEXTURE_MATRIX: return 16;
    case GL_COMPRESSED_TEXTURE_FORMATS:
    case GL_PROGRAM_BINARY_FORMATS:
    case GL_SHADER_BINARY_FORMATS:
    case GL_SUPPORTED_MULTISAMPLE_MODES_AMD: return LONGEST_FORMAT_LIST;
    case GL_ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTER_INDICES:
    case GL_COMPATIBLE_SUBROUTINES:
    case GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES: return LONGEST_LIST;
    default: return 1;
    }
}

unsigned tgl_pname_count_in(unsigned edition, GLenum pname) {
    switch (pname) {
    case GL_COLOR_CLEAR_UNCLAMPED_VALUE_ATI:
    case GL_FLOAT_CLEAR_COLOR_VALUE_NV:
    case GL_RENDERBUFFER_FREE_MEMORY_ATI:
    case GL_TEXTURE_FREE_MEMORY_ATI:
    case GL_VBO_FREE_MEMORY_ATI: return edition >= 1 ? 4 : 1;
    default: return first_edition_count(pname);
    }
}

unsigned tgl_pname_count(GLenum pname) {
    return tgl_pname_count_in(TGL_PNAME_EDITION, pname);
}

unsigned tgl_pname_input_count(GLenum pname) {
    const unsigned count = first_edition_count(pname); /* Later editions add only queries. */
    return count <= 4 ? count : 1;                     /* Nothing longer can be set by name. */
}

enum tgl_class tgl_pname_class(GLenum pname) {
    if (tgl_buffer_binding_index(pname) >= 0 ||
        (pname >= GL_VERTEX_ARRAY_BUFFER_BINDING && pname <= GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING))
        return TGL_BUFFER;
    if (tgl_texture_binding_index(pname) >= 0)
        return TGL_TEXTURE;
    switch (pname) {
    case GL_POINT_SIZE_ARRAY_BUFFER_BINDING_OES:
    case GL_TEXTURE_BUFFER_DATA_STORE_BINDING:
    case GL_VERTEX_BINDING_BUFFER: return TGL_BUFFER;
    case GL_IMAGE_BINDING_NAME: return TGL_TEXTURE;
    case GL_DRAW_FRAMEBUFFER_BINDING:
    case GL_READ_FRAMEBUFFER_BINDING: return TGL_FRAMEBUFFER;
    case GL_RENDERBUFFER_BINDING: return TGL_RENDERBUFFER;
    case GL_CURRENT_PROGRAM: return TGL_PROGRAM;
    case GL_PROGRAM_PIPELINE_BINDING: return TGL_PIPELINE;
    case GL_CURRENT_QUERY: return TGL_QUERY;
    case GL_SAMPLER_BINDING: return TGL_SAMPLER;
    case GL_TRANSFORM_FEEDBACK_BINDING: return TGL_FEEDBACK;
    case GL_VERTEX_ARRAY_BINDING: return TGL_VERTEX_ARRAY;
    case GL_PROGRAM_BINDING_ARB: return TGL_ASSEMBLY_PROGRAM;
    default: return TGL_NO_CLASS;
    }
}

enum tgl_class tgl_identifier_class(GLenum identifier) {
    switch (identifier) {
    case GL_BUFFER:
    case GL_BUFFER_OBJECT_EXT: return TGL_BUFFER;
    case GL_SHADER:
    case GL_PROGRAM:
    case GL_SHADER_OBJECT_EXT:
    case GL_PROGRAM_OBJECT_EXT: return TGL_PROGRAM;
    case GL_VERTEX_ARRAY:
    case GL_VERTEX_ARRAY_OBJECT_EXT: return TGL_VERTEX_ARRAY;
    case GL_QUERY:
    case GL_QUERY_OBJECT_EXT: return TGL_QUERY;
    case GL_PROGRAM_PIPELINE:
    case GL_PROGRAM_PIPELINE_OBJECT_EXT: return TGL_PIPELINE;
    case GL_TRANSFORM_FEEDBACK: return TGL_FEEDBACK;
    case GL_SAMPLER: return TGL_SAMPLER;
    case GL_TEXTURE: return TGL_TEXTURE;
    case GL_RENDERBUFFER: return TGL_RENDERBUFFER;
    case GL_FRAMEBUFFER: return TGL_FRAMEBUFFER;
    default: return TGL_NO_CLASS;
    }
}

const struct tgl_target tgl_buffer_targets[TGL_BUFFER_TARGETS] = {
    {GL_ARRAY_BUFFER, GL_ARRAY_BUFFER_BINDING},
    {GL_ELEMENT_ARRAY_BUFFER, GL_ELEMENT_ARRAY_BUFFER_BINDING},
    {GL_UNIFORM_BUFFER, GL_UNIFORM_BUFFER_BINDING},
    {GL_PIXEL_UNPACK_BUFFER, GL_PIXEL_UNPACK_BUFFER_BINDING},
    {GL_PIXEL_PACK_BUFFER, GL_PIXEL_PACK_BUFFER_BINDING},
    {GL_COPY_READ_BUFFER, GL_COPY_READ_BUFFER_BINDING},
    {GL_COPY_WRITE_BUFFER, GL_COPY_WRITE_BUFFER_BINDING},
    {GL_DRAW_INDIRECT_BUFFER, GL_DRAW_INDIRECT_BUFFER_BINDING},
    {GL_DISPATCH_INDIRECT_BUFFER, GL_DISPATCH_INDIRECT_BUFFER_BINDING},
    {GL_PARAMETER_BUFFER, GL_PARAMETER_BUFFER_BINDING},
    {GL_TEXTURE_BUFFER, GL_TEXTURE_BUFFER_BINDING},
    {GL_TRANSFORM_FEEDBACK_BUFFER, GL_TRANSFORM_FEEDBACK_BUFFER_BINDING},
    {GL_SHADER_STORAGE_BUFFER, GL_SHADER_STORAGE_BUFFER_BINDING},
    {GL_ATOMIC_COUNTER_BUFFER, GL_ATOMIC_COUNTER_BUFFER_BINDING},
    {GL_QUERY_BUFFER, GL_QUERY_BUFFER_BINDING},
};

const struct tgl_target tgl_texture_targets[TGL_TEXTURE_TARGETS] = {
    {GL_TEXTURE_2D, GL_TEXTURE_BINDING_2D},
    {GL_TEXTURE_CUBE_MAP, GL_TEXTURE_BINDING_CUBE_MAP},
    {GL_TEXTURE_3D, GL_TEXTURE_BINDING_3D},
    {GL_TEXTURE_2D_ARRAY, GL_TEXTURE_BINDING_2D_ARRAY},
    {GL_TEXTURE_1D, GL_TEXTURE_BINDING_1D},
    {GL_TEXTURE_1D_ARRAY, GL_TEXTURE_BINDING_1D_ARRAY},
    {GL_TEXTURE_RECTANGLE, GL_TEXTURE_BINDING_RECTANGLE},
    {GL_TEXTURE_BUFFER, GL_TEXTURE_BINDING_BUFFER},
    {GL_TEXTURE_CUBE_MAP_ARRAY, GL_TEXTURE_BINDING_CUBE_MAP_ARRAY},
    {GL_TEXTURE_2D_MULTISAMPLE, GL_TEXTURE_BINDING_2D_MULTISAMPLE},
    {GL_TEXTURE_2D_MULTISAMPLE_ARRAY, GL_TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY},
    {GL_TEXTURE_EXTERNAL_OES, GL_TEXTURE_BINDING_EXTERNAL_OES},
};

static int find(const struct tgl_target *table, int count, GLenum wanted, bool by_binding) {
    for (int i = 0; i < count; i++)
        if ((by_binding ? table[i].binding : table[i].target) == wanted)
            return i;
    return -1;
}

int tgl_buffer_target_index(GLenum target) {
    return find(tgl_buffer_targets, TGL_BUFFER_TARGETS, target, false);
}

int tgl_buffer_binding_index(GLenum binding) {
    return find(tgl_buffer_targets, TGL_BUFFER_TARGETS, binding, true);
}

int tgl_texture_target_index(GLenum target) {
    return find(tgl_texture_targets, TGL_TEXTURE_TARGETS, target, false);
}

int tgl_texture_binding_index(GLenum binding) {
    return find(tgl_texture_targets, TGL_TEXTURE_TARGETS, binding, true);
}
