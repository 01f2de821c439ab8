#include "client/libGL/gl/list.h"

#include "client/libGL/state/limits.h"
#include "client/libGL/state/mirror.h"
#include "proto/gl_encoders.h"

enum { USUAL_NESTING = 64, ARGUMENT_ALIGNMENT = 8 };

/* The arguments follow, padded. */
struct step {
    tgl_replay *replay;
    uint32_t size;
    bool is_uncertain, is_allowed_in_primitive;
};
static_assert(sizeof(struct step) % ARGUMENT_ALIGNMENT == 0, "the arguments after a step are aligned");

struct list {
    size_t size;
    _Alignas(ARGUMENT_ALIGNMENT) uint8_t steps[];
};

struct tgl_shared_lists {
    struct tgl_id_map by_name;
    _Atomic size_t with_steps;
    GLuint highest;
    bool has_unlisted; /* The driver has made more empty lists than are worth a record each. */
    unsigned nesting;
    tgl_key key; /* 0 until it is asked for. */
};

/* All lists without steps share this record. */
static struct list empty_list;

struct tgl_shared_lists *tgl_shared_lists_new(void) {
    return TGL_NEW(struct tgl_shared_lists);
}

static void free_list(void *list) {
    if (list != &empty_list)
        free(list);
}

void tgl_shared_lists_free(struct tgl_shared_lists *lists) {
    tgl_id_map_clear(&lists->by_name, free_list);
    free(lists);
}

void tgl_list_compiler_free(struct tgl_list_compiler *compiler) {
    free(compiler->steps.bytes);
    free(compiler);
}

/* With NULL, the list is deleted. */
static void replace_list(struct tgl_shared_lists *lists, GLuint name, struct list *list) {
    struct list *old = name ? tgl_id_map_remove(&lists->by_name, name) : NULL;
    lists->with_steps += (size_t)(list && list->size) - (size_t)(old && old->size);
    lists->key = 0;
    free_list(old);
    if (list)
        tgl_id_map_put(&lists->by_name, name, list);
}

tgl_key tgl_lists_key(struct tgl_context *ctx) {
    struct tgl_shared_lists *lists = ctx->group->lists;
    if (!lists->key)
        lists->key = tgl_key_unique();
    return lists->key;
}

/* Recording. */

bool tgl_list_copy_argument(void *copy, size_t room, const void *array, uint64_t size) {
    if (size > room || (size && (uintptr_t)array <= UINT16_MAX))
        return false;
    if (size)
        memcpy(copy, array, size);
    return true;
}

static void *add_step(struct tgl_context *ctx, struct step step) {
    step.size = (step.size + ARGUMENT_ALIGNMENT - 1) & ~(uint32_t)(ARGUMENT_ALIGNMENT - 1);
    uint8_t *room = tgl_checked(tgl_byte_buffer_grow(&ctx->list_compiler->steps, sizeof step + step.size));
    return mempcpy(room, &step, sizeof step);
}

void tgl_list_record(struct tgl_context *ctx, tgl_replay *replay, const void *arguments, size_t size) {
    if (!ctx->list_mode)
        return;
    void *room = add_step(ctx, (struct step){replay, (uint32_t)size, false, true});
    if (size)
        memcpy(room, arguments, size);
}

void tgl_list_record_once(struct tgl_context *ctx, tgl_replay *replay, unsigned mark) {
    if (ctx->list_mode && !(ctx->list_compiler->recorded_marks & mark))
        tgl_list_record(ctx, replay, NULL, 0);
    ctx->list_compiler->recorded_marks |= mark;
}

static void run_step(struct tgl_context *ctx, const struct step *step, const void *arguments) {
    if (ctx->primitive == TGL_IN_PRIMITIVE && !step->is_allowed_in_primitive)
        return;
    const bool was_uncertain = ctx->is_uncertain;
    ctx->is_uncertain |= step->is_uncertain || (ctx->primitive && !step->is_allowed_in_primitive);
    step->replay(ctx, arguments);
    ctx->is_uncertain = was_uncertain;
}

void tgl_list_mirror(struct tgl_context *ctx, enum tgl_function function, enum tgl_listing listing, tgl_replay *replay,
                     const void *arguments, size_t size) {
    /* Inside a list's own primitive, a driver may refuse the call while it compiles. */
    const bool is_certain = tgl_function_is_present(ctx, function) && listing != TGL_INCOMPLETE &&
                            !(ctx->list_mode && ctx->list_compiler->primitive_is_open);
    if (ctx->availability[function] == TGL_ABSENT)
        return;
    if (ctx->list_mode) {
        memcpy(add_step(ctx, (struct step){replay, (uint32_t)size, !is_certain || listing != TGL_COMPILED, false}),
               arguments, size);
        ctx->list_compiler->recorded_marks = 0;
    }
    const bool is_doubtful = ctx->list_mode && listing != TGL_COMPILED;
    if (ctx->list_mode != GL_COMPILE || is_doubtful)
        run_step(ctx, &(struct step){.replay = replay, .is_uncertain = !is_certain || is_doubtful}, arguments);
}

/* Names. */

GLuint tgl_lists_generate(struct tgl_context *ctx, GLsizei range) {
    const bool is_allowed = tgl_call_is_allowed(ctx) && tgl_context_is_compatibility(ctx);
    TGL_LOCK_GROUP(ctx);
    struct tgl_shared_lists *lists = ctx->group->lists;
    GLuint first = lists->highest + 1;
    if (is_allowed && range > 0 && range <= TGL_MAX_NEW_LISTS && lists->highest < INT32_MAX)
        tgl_send_TglMakeLists(ctx, first, range);
    else
        first = tgl_send_GenLists(ctx, range);
    tgl_call_is_valid(ctx);
    if (!first || range <= 0)
        return first;
    lists->highest = TGL_MAX(lists->highest, first + (GLuint)range - 1);
    lists->has_unlisted |= range > TGL_MAX_NEW_LISTS;
    for (GLuint name = first; range <= TGL_MAX_NEW_LISTS && name && name - first < (GLuint)range; name++)
        replace_list(lists, name, &empty_list);
    return first;
}

tgl_check tgl_list_check_begin(struct tgl_context *ctx, GLuint list, GLenum mode) {
    return tgl_valid_if(ctx, tgl_context_is_compatibility(ctx) && !ctx->list_mode && list &&
                                 (mode == GL_COMPILE || mode == GL_COMPILE_AND_EXECUTE));
}

void tgl_list_begin(struct tgl_context *ctx, GLuint list, GLenum mode) {
    struct tgl_list_compiler *compiler = ctx->list_compiler;
    assert(!compiler->steps.size);
    ctx->list_mode = (uint16_t)mode;
    compiler->name = list;
    compiler->recorded_marks = 0;
    TGL_LOCK_GROUP(ctx);
    ctx->group->lists->highest = TGL_MAX(ctx->group->lists->highest, list);
}

/* Ending a list inside a primitive that is being executed is an error, after which Mesa ends both all the same. */
static bool has_ended_in_primitive(struct tgl_context *ctx) {
    GLint mode = -1;
    tgl_send_GetIntegerv(ctx, GL_LIST_MODE, &mode);
    if (mode >= 0)
        ctx->primitive = TGL_OUTSIDE_PRIMITIVE;
    return !mode;
}

void tgl_list_end(struct tgl_context *ctx) {
    struct tgl_list_compiler *compiler = ctx->list_compiler;
    const bool was_in_primitive = ctx->primitive;
    if (!ctx->list_mode || (was_in_primitive && !has_ended_in_primitive(ctx)))
        return;
    struct list *list = &empty_list;
    if (compiler->steps.size) {
        list = tgl_checked(malloc(sizeof *list + compiler->steps.size));
        memcpy(list->steps, compiler->steps.bytes, list->size = compiler->steps.size);
    }
    TGL_LOCK_GROUP(ctx);
    tgl_group_commit(ctx);
    replace_list(ctx->group->lists, compiler->name, list);
    tgl_byte_buffer_reset(&compiler->steps, 0);
    compiler->name = 0;
    compiler->primitive_is_open = false;
    /* A driver may put off the draws of a list that it also runs, and raise their errors here. */
    const bool may_fail = was_in_primitive || ctx->list_mode == GL_COMPILE_AND_EXECUTE;
    ctx->list_mode = 0;
    if (!may_fail)
        tgl_call_is_valid(ctx);
}

void tgl_lists_delete(struct tgl_context *ctx, GLuint first, GLsizei range) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_shared_lists *lists = ctx->group->lists;
    tgl_group_commit(ctx);
    if ((GLuint)range <= lists->by_name.count) {
        for (GLuint i = 0; i < (GLuint)range && first + i >= first; i++)
            replace_list(lists, first + i, NULL);
        return;
    }
    /* The range may be vast, so the lists are walked instead. */
    GLuint *names = tgl_checked(calloc(lists->by_name.count + 1, sizeof *names)), *end = names;
    TGL_ID_MAP_EACH (entry, &lists->by_name)
        if (entry->id >= first && entry->id - first < (GLuint)range)
            *end++ = entry->id;
    while (end > names)
        replace_list(lists, *--end, NULL);
    free(names);
}

bool tgl_list_is(struct tgl_context *ctx, GLuint list, GLboolean *result) {
    TGL_LOCK_GROUP(ctx);
    *result = list && tgl_id_map_get(&ctx->group->lists->by_name, list);
    /* Drivers differ on a list that is being compiled for the first time. */
    return *result || (!ctx->group->lists->has_unlisted && !ctx->list_mode && !ctx->group->was_shared);
}

/* Calling. All under the group's lock. */

static void replay_list(struct tgl_context *ctx, const struct list *list) {
    struct tgl_shared_lists *lists = ctx->group->lists;
    if (!list || !list->size ||
        lists->nesting >= (unsigned)TGL_MIN(tgl_limit(ctx, GL_MAX_LIST_NESTING, USUAL_NESTING), UINT8_MAX))
        return;
    const bool was_replaying = ctx->is_replaying;
    ctx->is_replaying = true;
    lists->nesting++;
    for (const uint8_t *at = list->steps; at < list->steps + list->size;) {
        const struct step *step = (const struct step *)at;
        run_step(ctx, step, step + 1);
        at += sizeof *step + step->size;
    }
    lists->nesting--;
    ctx->is_replaying = was_replaying;
}

static void replay_named(struct tgl_context *ctx, const void *name) {
    if (*(const GLuint *)name)
        replay_list(ctx, tgl_id_map_get(&ctx->group->lists->by_name, *(const GLuint *)name));
}

/* Any list may have been called. Each is replayed once, at the deepest nesting, so that it calls no other. */
static void replay_any(struct tgl_context *ctx) {
    struct tgl_shared_lists *lists = ctx->group->lists;
    const unsigned nesting = lists->nesting,
                   deepest = (unsigned)TGL_MIN(tgl_limit(ctx, GL_MAX_LIST_NESTING, USUAL_NESTING), UINT8_MAX);
    const bool was_uncertain = ctx->is_uncertain;
    ctx->is_uncertain = true;
    lists->nesting = TGL_MAX(nesting, deepest - 1);
    /* A second pass covers the calls whose reach the first has made unknown, such as those after glActiveTexture. */
    for (int pass = 0; pass < 2; pass++)
        TGL_ID_MAP_EACH (entry, &lists->by_name)
            replay_list(ctx, entry->value);
    lists->nesting = nesting;
    ctx->is_uncertain = was_uncertain;
}

/* The count comes first, and then the offsets from the list base. */
static void replay_offsets(struct tgl_context *ctx, const void *arguments) {
    const GLuint *offsets = arguments;
    GLint base;
    if (!tgl_state_peek(ctx, GL_LIST_BASE, &base))
        replay_any(ctx);
    else
        for (GLuint i = 1; i <= offsets[0]; i++)
            replay_named(ctx, &(GLuint){(GLuint)base + offsets[i]});
}

static void call(struct tgl_context *ctx, tgl_replay *replay, const void *arguments, size_t size) {
    tgl_list_record(ctx, replay, arguments, size);
    ctx->list_compiler->recorded_marks = 0;
    if (ctx->list_mode == GL_COMPILE || !ctx->group->lists->with_steps)
        return;
    TGL_LOCK_GROUP(ctx);
    replay(ctx, arguments);
}

void tgl_list_call(struct tgl_context *ctx, GLuint list) {
    if (tgl_context_is_compatibility(ctx))
        call(ctx, replay_named, &list, sizeof list);
}

void tgl_lists_call(struct tgl_context *ctx, GLsizei count, GLenum type, const void *lists) {
    const unsigned size = tgl_list_name_size(type);
    if (!tgl_context_is_compatibility(ctx) || count <= 0 || !size || (uintptr_t)lists <= UINT16_MAX ||
        (!ctx->list_mode && !ctx->group->lists->with_steps))
        return;
    GLuint *offsets = tgl_checked(malloc(((size_t)count + 1) * sizeof *offsets));
    offsets[0] = (GLuint)count;
    for (GLsizei i = 0; i < count; i++)
        offsets[i + 1] = tgl_list_offset(type, (const uint8_t *)lists + (size_t)i * size);
    call(ctx, replay_offsets, offsets, ((size_t)count + 1) * sizeof *offsets);
    free(offsets);
}
