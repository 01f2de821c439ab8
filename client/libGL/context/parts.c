#include "client/libGL/context/parts.h"

#include "client/libGL/gl/pacing.h"
#include "client/libGL/gl/timeline.h"
#include "client/libGL/hooks.h"
#include "client/libGL/state/limits.h"
#include "client/libGL/state/strings.h"
#include "client/libGL/state/unchecked.h"

/* For the classes of which the client knows only the names. */
static const struct tgl_class_info plain_class = {.size = sizeof(struct tgl_object), .when_generated = TGL_MAY_EXIST};

/* Only some drivers share framebuffers, but names that are unique in the group suit them all. */
static const struct tgl_class_info *const shared_classes[TGL_NO_CLASS] = {
    [TGL_BUFFER] = &tgl_buffer_class,
    [TGL_TEXTURE] = &tgl_texture_class,
    [TGL_RENDERBUFFER] = &tgl_renderbuffer_class,
    [TGL_SAMPLER] = &tgl_sampler_class,
    [TGL_PROGRAM] = &tgl_program_class,
    [TGL_ASSEMBLY_PROGRAM] = &plain_class,
    [TGL_FRAMEBUFFER] = &tgl_framebuffer_class,
};
static const struct tgl_class_info *const own_classes[TGL_NO_CLASS] = {
    [TGL_VERTEX_ARRAY] = &tgl_vertex_array_class,
    [TGL_QUERY] = &tgl_query_class,
    [TGL_FEEDBACK] = &plain_class,
    [TGL_PIPELINE] = &plain_class,
};

static struct tgl_group *new_group(void) {
    struct tgl_group *group = TGL_NEW(struct tgl_group);
    group->lock = (pthread_mutex_t)PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
    group->namespaces = tgl_namespaces_new(shared_classes);
    group->buffers = TGL_NEW(struct tgl_shared_buffers);
    group->lists = tgl_shared_lists_new();
    return group;
}

static void free_group(struct tgl_group *group) {
    for (int i = 0; i < TGL_TEXTURE_TARGETS; i++)
        tgl_object_release(group->default_textures[i]);
    tgl_namespaces_free(group->namespaces);
    assert(!group->buffers->coherent_mappings && !group->buffers->speculative_size);
    free(group->buffers);
    tgl_shared_lists_free(group->lists);
    tgl_syncs_release(group);
    pthread_mutex_destroy(&group->lock);
    free(group);
}

struct tgl_context *tgl_context_new(struct tgl_context *share) {
    struct tgl_context *ctx = TGL_NEW(struct tgl_context);
    tgl_stream_init(&ctx->stream);
    ctx->uploader.stream = &ctx->stream;
    ctx->group = share ? share->group : new_group();
    ctx->group->was_shared |= share != NULL;
    ctx->group->contexts++;
    ctx->group->unused_contexts++;
    return ctx;
}

void tgl_context_init_state(struct tgl_context *ctx, const Tgl__ContextInfo *info) {
    ctx->is_core = info->core_profile;
    ctx->version = 10 * info->major + info->minor;
    ctx->identity = (struct tgl_hash){info->identity_low, info->identity_high};
    memset(ctx->availability, TGL_NOT_LOOKED_UP, sizeof ctx->availability);
    ctx->answers = tgl_answers_of(ctx->identity);
    ctx->audit = tgl_audit_new();
    ctx->errors = tgl_errors_new();
    ctx->strings = tgl_strings_new(info);
    tgl_unchecked_list_enums(ctx);
    ctx->limits = tgl_limits_new(info, ctx->strings->extension_count);
    ctx->mirror = tgl_mirror_new(ctx);
    ctx->matrices = tgl_matrices_new(ctx);
    ctx->namespaces = tgl_namespaces_new(own_classes);
    ctx->bindings = tgl_bindings_new(ctx);
    ctx->arrays = tgl_arrays_new(ctx);
    ctx->texture_units = tgl_texture_units_new(ctx);
    ctx->framebuffers = tgl_framebuffers_new(ctx);
    ctx->attributes = tgl_attribute_stack_new();
    ctx->client_attributes = TGL_NEW(struct tgl_client_attribute_stack);
    ctx->debug = TGL_NEW(struct tgl_debug);
    ctx->drawables = TGL_NEW(struct tgl_drawables);
    ctx->list_compiler = TGL_NEW(struct tgl_list_compiler);
    ctx->pacing = tgl_pacing_new();
    ctx->timeline = tgl_timeline_retain(TGL_NEW(struct tgl_timeline));
    ctx->queries = TGL_NEW(struct tgl_queries);
    ctx->selection = TGL_NEW(struct tgl_selection);
}

/* The parts that hold references go before the objects that they refer to. */
static void free_state(struct tgl_context *ctx) {
    TGL_LOCK_GROUP(ctx);
    tgl_attribute_stack_free(ctx->attributes);
    tgl_client_attribute_stack_free(ctx->client_attributes);
    tgl_framebuffers_free(ctx->framebuffers);
    tgl_texture_units_free(ctx->texture_units);
    tgl_arrays_free(ctx->arrays);
    tgl_bindings_free(ctx->bindings);
    tgl_namespaces_free(ctx->namespaces);
    tgl_queries_free(ctx->queries);
    tgl_predictions_free(ctx->predictions);
    tgl_list_compiler_free(ctx->list_compiler);
    tgl_matrices_free(ctx->matrices);
    tgl_mirror_free(ctx->mirror);
    tgl_limits_free(ctx->limits);
    tgl_strings_free(ctx->strings);
    tgl_id_map_clear(&ctx->unchecked_enums, NULL);
    tgl_timeline_release(ctx->timeline);
    tgl_properties_learn(ctx);
    tgl_verdict_release(ctx->unjudged.verdict);
    void *const plain_parts[] = {ctx->asked_state, ctx->audit,  ctx->errors,    ctx->debug,
                                 ctx->drawables,   ctx->pacing, ctx->selection, ctx->unjudged.forms.bytes};
    for (size_t i = 0; i < TGL_COUNT(plain_parts); i++)
        free(plain_parts[i]);
}

void tgl_context_free(struct tgl_context *ctx) {
    if (ctx->version)
        free_state(ctx);
    tgl_uploader_release(&ctx->uploader);
    tgl_stream_release(&ctx->stream);
    ctx->group->unused_contexts -= !ctx->was_current;
    if (!--ctx->group->contexts)
        free_group(ctx->group);
    free(ctx);
}
