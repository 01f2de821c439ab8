#include "server/render/gl/list.h"

#include "server/render/gl/activation.h"

/* Hidden lists are named from here up, far above what glGenLists gives. */
#define FIRST_HIDDEN UINT32_C(0xC0000000)
enum { MAX_NESTING = 64, MAX_STEPS_SIZE = 256 << 20, MAX_LISTS = 1 << 24 };

static void free_list(void *list) {
    free(((struct tglr_list *)list)->steps.bytes);
    free(list);
}

void tglr_lists_release(struct tglr_group_lists *lists) {
    tgl_id_map_clear(&lists->by_name, free_list);
    tgl_id_map_clear(&lists->inner_calls, NULL);
}

/* Whether the first piece of the list in the making has taken its name in the driver. */
static bool is_half_made(const struct tglr_list *list) {
    return list->is_cut && !list->hidden_start;
}

/* With no callee, the list is empty. */
static void define_as_call(GLuint name, GLuint callee) {
    tglr_gl.NewList(name, GL_COMPILE);
    if (callee)
        tglr_gl.CallList(callee);
    tglr_gl.EndList();
}

void tglr_list_abandon(struct tglr_context *context) {
    const struct tglr_list_compiler *compiler = &context->list;
    if (!is_half_made(&compiler->list) || context->session->is_ending || context->driver.in_primitive ||
        !tglr_context_activate(context))
        return;
    const struct tglr_list *old = tgl_id_map_get(&context->group->lists.by_name, compiler->name);
    tglr_gl.EndList();
    context->driver.list_mode = 0;
    if (compiler->name_exists)
        define_as_call(compiler->name, old ? old->hidden_start : 0);
    else
        tglr_gl.DeleteLists(compiler->name, 1);
}

void tglr_list_compiler_release(struct tglr_context *context) {
    context->group->lists.half_made -= is_half_made(&context->list.list);
    free(context->list.list.steps.bytes);
}

static struct tglr_list *find(const struct tglr_call *call, GLuint name) {
    return tgl_id_map_get(&call->context->group->lists.by_name, name);
}

/* Reads the step at *at, and moves that on. False at the end. */
static bool next_step(const struct tglr_list *list, size_t *at, struct tglr_list_step *step) {
    if (*at >= list->steps.size)
        return false;
    memcpy(step, list->steps.bytes + *at, sizeof *step);
    step->extra = list->steps.bytes + *at + sizeof *step;
    *at += sizeof *step + step->size;
    return true;
}

static void run_piece(TGL_UNUSED struct tglr_call *call, const struct tglr_list_step *step) {
    tglr_gl.CallList(step->argument);
}

static void follow_list(struct tglr_call *call, const struct tglr_list_step *called);
static void follow_lists(struct tglr_call *call, const struct tglr_list_step *step);

static void count_inner_call(struct tglr_group_lists *lists, GLuint name, int sign) {
    if (!name)
        return;
    const uint32_t calls = tgl_id_map_get_number(&lists->inner_calls, name) + (uint32_t)sign;
    if (calls)
        tgl_id_map_put_number(&lists->inner_calls, name, calls);
    else
        tgl_id_map_remove(&lists->inner_calls, name);
}

/* The base of a glCallLists is known only when it runs, so it is taken to be 0. */
static void count_inner_calls(struct tglr_group_lists *lists, const struct tglr_list_step *step, int sign) {
    if (step->run == follow_list)
        count_inner_call(lists, step->argument, sign);
    for (uint32_t at = 0; step->run == follow_lists && at < step->size; at += tgl_list_name_size(step->argument))
        count_inner_call(lists, tgl_list_offset(step->argument, (const uint8_t *)step->extra + at), sign);
}

/* Adds the list to its group's counts (1), or takes it out (-1). */
static void count(struct tglr_group_lists *lists, const struct tglr_list *list, int sign) {
    lists->size += (size_t)sign * list->steps.size;
    lists->cut += (size_t)sign * list->is_cut;
    lists->with_effects += (size_t)sign * list->has_effects;
    lists->opening += (size_t)sign * list->opens_primitive;
    struct tglr_list_step step;
    for (size_t at = 0; next_step(list, &at, &step);)
        count_inner_calls(lists, &step, sign);
}

static void drop_list(struct tglr_group_lists *lists, GLuint name) {
    struct tglr_list *list = tgl_id_map_remove(&lists->by_name, name);
    if (!list)
        return;
    struct tglr_list_step step;
    for (size_t at = 0; next_step(list, &at, &step);)
        if (step.run == run_piece)
            tglr_gl.DeleteLists(step.argument, 1);
    if (list->hidden_start)
        tglr_gl.DeleteLists(list->hidden_start, 1);
    count(lists, list, -1);
    free_list(list);
}

/* Takes over the list's steps. */
static void store_list(struct tglr_call *call, GLuint name, struct tglr_list list) {
    struct tglr_group_lists *lists = &call->context->group->lists;
    drop_list(lists, name);
    if (lists->by_name.count >= MAX_LISTS)
        tglr_call_fail(call, "makes more than 16,777,216 display lists");
    struct tglr_list *stored = TGL_NEW(struct tglr_list);
    *stored = list;
    count(lists, stored, 1);
    tgl_id_map_put(&lists->by_name, name, stored);
}

static void record(struct tglr_call *call, struct tglr_list_step step) {
    struct tglr_list_compiler *compiler = &call->context->list;
    struct tgl_byte_buffer *steps = &compiler->list.steps;
    const size_t at = steps->size, size = sizeof step + step.size;
    uint8_t *room =
        call->context->group->lists.size + at + size <= MAX_STEPS_SIZE ? tgl_byte_buffer_grow(steps, size) : NULL;
    if (!room) {
        tglr_call_fail(call, "makes the worker's part of the display lists larger than 256 MiB");
        return;
    }
    step.previous = compiler->last_step;
    compiler->last_step = (uint32_t)at;
    memcpy(room, &step, sizeof step);
    if (step.size)
        memcpy(room + sizeof step, step.extra, step.size);
}

bool tglr_list_take_back(struct tglr_call *call,
                         void (*run)(struct tglr_call *call, const struct tglr_list_step *step)) {
    struct tglr_list_compiler *compiler = &call->context->list;
    struct tglr_list_step last;
    if (!next_step(&compiler->list, &(size_t){compiler->last_step}, &last) || last.run != run)
        return false;
    compiler->list.steps.size = compiler->last_step;
    compiler->last_step = last.previous;
    return true;
}

void tglr_list_follow(struct tglr_call *call, struct tglr_list_step step) {
    if (call->driver->list_mode)
        record(call, step);
    if (call->driver->list_mode != GL_COMPILE)
        step.run(call, &step);
}

static GLuint next_hidden_name(struct tglr_call *call) {
    GLuint *hidden = &call->context->group->lists.last_hidden;
    do
        *hidden = (*hidden + 1) | FIRST_HIDDEN;
    while (tglr_gl.IsList(*hidden));
    return *hidden;
}

void tglr_list_perform(struct tglr_call *call, struct tglr_list_step step) {
    const GLenum mode = call->driver->list_mode;
    /* A list cannot be ended between glBegin and glEnd. Mesa answers queries inside a primitive that it is both
     * compiling and running, so in_primitive alone does not tell. */
    if (!mode || call->driver->in_primitive ||
        (mode == GL_COMPILE_AND_EXECUTE && call->context->list.list.opens_primitive)) {
        step.run(call, &step);
        return;
    }
    /* The step runs outside of any list, or the driver would record the calls that it makes. */
    tglr_gl.EndList();
    call->driver->list_mode = 0;
    call->context->group->lists.half_made += !call->context->list.list.is_cut && !call->context->list.list.hidden_start;
    call->context->list.list.is_cut = true;
    if (mode == GL_COMPILE_AND_EXECUTE)
        step.run(call, &step);
    call->driver->list_mode = mode;
    record(call, step);
    const GLuint piece = next_hidden_name(call);
    record(call, (struct tglr_list_step){.run = run_piece, .argument = piece});
    tglr_gl.NewList(piece, mode);
}

/* Whether the list in the making is still in one piece, and a list of the driver's calls it. That would run only the
 * first piece at the place of the call. */
static bool should_stay_whole(const struct tglr_call *call) {
    return call->driver->list_mode && !call->context->list.list.is_cut &&
           tgl_id_map_get_number(&call->context->group->lists.inner_calls, call->context->list.name);
}

void tglr_list_perform_or_follow(struct tglr_call *call, struct tglr_list_step step) {
    (should_stay_whole(call) ? tglr_list_follow : tglr_list_perform)(call, step);
}

/* The driver has run the list of that name, which is all of it or its first piece. */
static void follow_list(struct tglr_call *call, const struct tglr_list_step *called) {
    struct tglr_context *context = call->context;
    const struct tglr_list *list = find(call, called->argument);
    if (!list || context->list_nesting >= MAX_NESTING)
        return;
    const bool has_erred = list->begins_first && call->driver->in_primitive;
    context->list_nesting++;
    struct tglr_list_step step;
    for (size_t at = 0; !call->refused && next_step(list, &at, &step);)
        step.run(call, &step);
    context->list_nesting--;
    /* Drivers differ in what a glBegin inside a primitive leads to. It has raised the error that asking would. */
    if (has_erred)
        tglr_driver_check_primitive(call->driver);
}

/* Cutting a list gives its first piece the name early, and until glEndList that must not show. This finds such a list
 * among so many names, in whichever context is compiling it. */
static struct tglr_list_compiler *find_half_made(const struct tglr_call *call, GLuint first, GLuint range) {
    struct tglr_share_group *group = call->context->group;
    for (struct tglr_context *context = group->lists.half_made ? LIST_FIRST(&group->contexts) : NULL; context;
         context = LIST_NEXT(context, in_group))
        if (is_half_made(&context->list.list) && context->list.name >= first && context->list.name - first < range)
            return &context->list;
    return NULL;
}

static void run_list(struct tglr_call *call, const struct tglr_list_step *step) {
    GLuint start = step->argument;
    if (find_half_made(call, start, 1))
        start = find(call, start) ? find(call, start)->hidden_start : 0;
    if (call->context->list_nesting >= MAX_NESTING || (step->argument && !start))
        return;
    tglr_gl.CallList(start);
    if (call->context->group->lists.with_effects || call->driver->in_primitive)
        follow_list(call, step);
}

/* Whether the list in the making may be cut at a call of other lists. Those may end inside a primitive, where the next
 * piece could not be begun. */
static bool can_cut_at_call(const struct tglr_call *call) {
    const struct tglr_list *list = &call->context->list.list;
    return call->driver->list_mode && !call->driver->in_primitive && !list->opens_primitive &&
           (call->driver->list_mode == GL_COMPILE || !call->context->group->lists.opening);
}

/* The driver alone would run only the first piece of a cut list. One that is not defined yet may come to be cut, and so
 * may the one in the making. */
static bool needs_worker(const struct tglr_call *call, GLuint name) {
    const struct tglr_list *list = find(call, name);
    const bool is_worth_a_cut = list && list->is_defined ? list->is_cut : !should_stay_whole(call);
    return name && (is_worth_a_cut || name == call->context->list.name || find_half_made(call, name, 1));
}

void tglr_list_call(struct tglr_call *call, GLuint name) {
    const struct tglr_list_step step = {.run = run_list, .argument = name};
    if (!call->driver->list_mode) {
        run_list(call, &step);
        return;
    }
    if (needs_worker(call, name) && can_cut_at_call(call)) {
        tglr_list_perform(call, step);
        return;
    }
    tglr_gl.CallList(name);
    tglr_list_follow(call, (struct tglr_list_step){.run = follow_list, .argument = name});
}

/* One element of glCallLists. GL_2_BYTES and the two types after it are big-endian. */
/* The step's argument is the type of the names, and its extra bytes are the names. */
static void each_list(struct tglr_call *call, const struct tglr_list_step *step,
                      void (*run)(struct tglr_call *, const struct tglr_list_step *)) {
    const GLuint base = call->context->list_base;
    const unsigned size = tgl_list_name_size(step->argument);
    for (uint32_t at = 0; at < step->size && !call->refused; at += size) {
        const GLuint name = base + tgl_list_offset(step->argument, (const uint8_t *)step->extra + at);
        if (name)
            run(call, &(struct tglr_list_step){.argument = name});
    }
}

static void follow_lists(struct tglr_call *call, const struct tglr_list_step *step) {
    if (call->context->group->lists.with_effects || call->driver->in_primitive)
        each_list(call, step, follow_list);
}

static void run_lists(struct tglr_call *call, const struct tglr_list_step *step) {
    each_list(call, step, run_list);
}

/* While compiling. Which lists are meant is a guess, since the base counts when the list runs. */
static bool some_need_worker(const struct tglr_call *call, const struct tglr_list_step *step) {
    const unsigned size = tgl_list_name_size(step->argument);
    const uint8_t *names = step->extra;
    for (uint32_t at = 0; call->driver->list_mode && !call->context->list.sets_base && at < step->size; at += size)
        if (needs_worker(call, call->context->list_base + tgl_list_offset(step->argument, names + at)))
            return true;
    return false;
}

void tglr_lists_call(struct tglr_call *call, GLsizei count, GLenum type, const void *lists) {
    struct tglr_list_step step = {.run = run_lists, .argument = type, .extra = lists};
    step.size = lists ? (uint32_t)TGL_MIN(tgl_bytes(count, tgl_list_name_size(type)), TGL_MAX_BLOB) : 0;
    const struct tglr_group_lists *known = &call->context->group->lists;
    if (step.size && (known->cut || known->half_made || some_need_worker(call, &step)) &&
        (!call->driver->list_mode || can_cut_at_call(call))) {
        tglr_list_perform(call, step);
        return;
    }
    tglr_gl.CallLists(count, type, lists);
    step.run = follow_lists;
    if (step.size)
        tglr_list_follow(call, step);
}

static void follow_base(struct tglr_call *call, const struct tglr_list_step *step) {
    if (!call->driver->in_primitive)
        call->context->list_base = step->argument;
}

/* The base cannot be asked for between glBegin and glEnd, nor in the middle of a list, so it is followed. */
void tglr_list_base_set(struct tglr_call *call, GLuint base) {
    call->context->list.sets_base |= call->driver->list_mode != 0;
    tglr_list_follow(call, (struct tglr_list_step){.run = follow_base, .argument = base});
}

static void note_name(struct tglr_call *call, GLuint name) {
    GLuint *highest = &call->context->group->lists.highest;
    *highest = name < FIRST_HIDDEN ? TGL_MAX(*highest, name) : *highest;
}

void tglr_lists_make(struct tglr_call *call, GLuint first, GLsizei range) {
    if (range < 0 || range > TGL_MAX_NEW_LISTS) {
        tglr_call_fail(call, "is out of range");
        return;
    }
    for (GLuint name = first; name != first + (GLuint)range && tglr_outside_primitive(call); name++) {
        note_name(call, name);
        if (!name || tglr_list_exists(call, name))
            continue;
        /* The driver compiles one list at a time, so meanwhile only the worker knows of the new ones. */
        if (call->driver->list_mode) {
            store_list(call, name, (struct tglr_list){0});
        } else {
            define_as_call(name, 0);
        }
    }
}

/* The driver would pick names just above the hidden lists, where the next of those belong. */
GLuint tglr_lists_generate(struct tglr_call *call, GLsizei range) {
    const GLuint first = call->context->group->lists.highest + 1;
    if (range > 0 && range <= TGL_MAX_NEW_LISTS && first + (GLuint)range < FIRST_HIDDEN &&
        !call->driver->in_primitive && !call->driver->is_core && !call->driver->is_es) {
        tglr_lists_make(call, first, range);
        return first;
    }
    const GLuint made = tglr_gl.GenLists(range);
    if (made)
        note_name(call, made + (GLuint)range - 1);
    return made;
}

GLboolean tglr_list_exists(struct tglr_call *call, GLuint list) {
    const struct tglr_list_compiler *half_made = find_half_made(call, list, 1);
    if (half_made && !call->driver->in_primitive)
        return half_made->name_exists;
    return tglr_gl.IsList(list) || (!call->driver->in_primitive && find(call, list));
}

/* Whether the old list of that name may be called, or another context may define it, before this one ends its list. A
 * cut must then leave the name alone. */
static bool is_contested(const struct tglr_call *call, GLuint name, GLenum mode) {
    const struct tglr_list *old = find(call, name);
    if (old && old->is_defined && mode == GL_COMPILE_AND_EXECUTE)
        return true;
    const struct tglr_context *context;
    LIST_FOREACH (context, &call->context->group->contexts, in_group) {
        if (context != call->context && ((old && old->is_defined) || context->list.name == name))
            return true;
    }
    return false;
}

void tglr_list_begin(struct tglr_call *call, GLuint list, GLenum mode) {
    struct tglr_driver_context *driver = call->driver;
    const GLuint hidden_start =
        list && !driver->in_primitive && is_contested(call, list, mode) ? next_hidden_name(call) : 0;
    tglr_errors_collect(driver);
    tglr_gl.NewList(hidden_start ? hidden_start : list, mode);
    if (tglr_errors_collect(driver) || driver->is_core || driver->is_es || driver->list_mode || !list)
        return;
    driver->list_mode = mode;
    note_name(call, list);
    call->context->list = (struct tglr_list_compiler){.name = list,
                                                      .name_exists = tglr_list_exists(call, list),
                                                      .list = {.hidden_start = hidden_start, .is_defined = true}};
}

static void finish_list(struct tglr_call *call) {
    struct tglr_list_compiler compiler = call->context->list;
    call->context->group->lists.half_made -= is_half_made(&compiler.list);
    call->context->list = (struct tglr_list_compiler){0};
    call->driver->list_mode = 0;
    struct tglr_list_step step;
    for (size_t at = 0; next_step(&compiler.list, &at, &step);)
        compiler.list.has_effects |= step.run != follow_list && step.run != follow_lists;
    if (!compiler.list.steps.size)
        tgl_byte_buffer_reset(&compiler.list.steps, 0);
    store_list(call, compiler.name, compiler.list);
    /* Another context that compiles this name may have cut its list already, or may do so later. */
    struct tglr_context *rival;
    LIST_FOREACH (rival, &call->context->group->contexts, in_group)
        rival->list.name_exists |= rival->list.name == compiler.name;
    if (compiler.list.hidden_start && !find_half_made(call, compiler.name, 1))
        define_as_call(compiler.name, compiler.list.hidden_start);
}

void tglr_list_check_end(struct tglr_call *call) {
    GLint list = 0;
    tglr_gl.GetIntegerv(GL_LIST_INDEX, &list);
    call->context->list.may_have_ended = false;
    if (!list)
        finish_list(call);
}

void tglr_list_end(struct tglr_call *call) {
    tglr_gl.EndList();
    if (!call->driver->list_mode)
        return;
    if (!call->driver->in_primitive)
        finish_list(call);
    else if (tglr_driver_check_primitive(call->driver))
        call->context->list.may_have_ended = true;
    else
        tglr_list_check_end(call);
}

/* Deletes them in the driver, but for the first pieces of lists in the making. */
static void delete_in_driver(struct tglr_call *call, GLuint first, GLsizei range) {
    struct tglr_context *context;
    LIST_FOREACH (context, &call->context->group->contexts, in_group) {
        if (range > 0 && context->list.name >= first && context->list.name - first < (GLuint)range)
            context->list.name_exists = false;
    }
    while (range > 0 && find_half_made(call, first, (GLuint)range)) {
        GLuint before = (GLuint)range;
        for (const struct tglr_list_compiler *kept; (kept = find_half_made(call, first, before));)
            before = kept->name - first;
        tglr_gl.DeleteLists(first, (GLsizei)before);
        first += before + 1;
        range -= (GLsizei)before + 1;
    }
    tglr_gl.DeleteLists(first, range);
}

void tglr_lists_delete(struct tglr_call *call, GLuint first, GLsizei range) {
    struct tglr_group_lists *lists = &call->context->group->lists;
    const uint64_t end = TGL_MIN((uint64_t)first + tgl_bytes(range, 1), (uint64_t)UINT32_MAX + 1);
    delete_in_driver(call, first, range);
    /* It walks the range or the map, whichever is shorter. */
    if (end - first <= lists->by_name.capacity) {
        for (uint64_t name = first; name < end; name++)
            drop_list(lists, (GLuint)name);
        return;
    }
    GLuint *deleted = tglr_call_scratch(call, lists->by_name.count * sizeof *deleted);
    size_t found = 0;
    TGL_ID_MAP_EACH (entry, &lists->by_name) {
        if (deleted && entry->id >= first && entry->id < end)
            deleted[found++] = entry->id;
    }
    while (found)
        drop_list(lists, deleted[--found]);
}
