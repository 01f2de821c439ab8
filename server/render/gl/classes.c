#include "server/render/gl/classes.h"

#include "server/render/gl/mapping.h"
#include "server/render/gl/query.h"
#include "server/render/gl/vertex_array.h"

#define PLAIN .size = sizeof(struct tglr_object)

const struct tglr_object_type tglr_classes[TGL_NO_CLASS] = {
    [TGL_BUFFER] = {.size = sizeof(struct tglr_buffer),
                    .outlives_name = true,
                    .delete_names = &tglr_gl.DeleteBuffers,
                    .on_delete = tglr_mapping_end_for,
                    .on_free = tglr_mapping_end_for},
    [TGL_TEXTURE] = {PLAIN, .outlives_name = true, .is_made_by_lists = true, .delete_names = &tglr_gl.DeleteTextures,
                     .exists = &tglr_gl.IsTexture},
    [TGL_RENDERBUFFER] = {PLAIN, .outlives_name = true, .delete_names = &tglr_gl.DeleteRenderbuffers},
    [TGL_SAMPLER] = {PLAIN, .outlives_name = true, .delete_names = &tglr_gl.DeleteSamplers},
    [TGL_PROGRAM] = {PLAIN},
    [TGL_ASSEMBLY_PROGRAM] = {PLAIN, .outlives_name = true, .is_made_by_lists = true,
                              .delete_names = &tglr_gl.DeleteProgramsARB, .exists = &tglr_gl.IsProgramARB},
    [TGL_FRAMEBUFFER] = {PLAIN, .outlives_name = true, .delete_names = &tglr_gl.DeleteFramebuffers},
    [TGL_VERTEX_ARRAY] = {.size = sizeof(struct tglr_vertex_array),
                          .delete_names = &tglr_gl.DeleteVertexArrays,
                          .on_free = tglr_vertex_array_free},
    [TGL_QUERY] = {.size = sizeof(struct tglr_query),
                   .is_made_by_lists = true,
                   .delete_names = &tglr_gl.DeleteQueries,
                   .exists = &tglr_gl.IsQuery,
                   .on_free = tglr_query_free},
    [TGL_FEEDBACK] = {PLAIN, .delete_names = &tglr_gl.DeleteTransformFeedbacks},
    [TGL_PIPELINE] = {PLAIN, .delete_names = &tglr_gl.DeleteProgramPipelines},
};
