#include "server/render/gl/list.h"

#include <assert.h>

/* Hidden lists are named from here up, far above what glGenLists gives. */
#define FIRST_HIDDEN UINT32_C(0xC0000000)
/* A list takes two levels of the driver's nesting: its own name, and the piece that this calls. */
enum { MAX_NESTING = 64, MAX_DRIVER_DEPTH = MAX_NESTING / 2 };
enum { MAX_STEPS_SIZE = 256 << 20, MAX_LISTS = 1 << 24 };

static void free_list(void *list) {
    free(((struct tglr_list *)list)->steps.bytes);
    free(list);
}

void tglr_lists_release(struct tglr_group_lists *lists) {
    tgl_id_map_clear(&lists->by_name, free_list);
    free(lists->spare_names.bytes);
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

/* Hidden names are used again, since a driver's table of names may grow with the highest. The app may have taken one
 * for a list of its own. */
static GLuint take_hidden_name(struct tglr_call *call, GLuint being_defined) {
    struct tglr_group_lists *lists = &call->context->group->lists;
    for (GLuint name; lists->spare_names.size;) {
        lists->spare_names.size -= sizeof name;
        memcpy(&name, lists->spare_names.bytes + lists->spare_names.size, sizeof name);
        if (name != being_defined && !find(call, name))
            return name;
    }
    do
        lists->last_hidden = (lists->last_hidden + 1) | FIRST_HIDDEN;
    while (lists->last_hidden == being_defined || tglr_gl.IsList(lists->last_hidden));
    return lists->last_hidden;
}

static void give_back_name(struct tglr_group_lists *lists, GLuint name) {
    tgl_byte_buffer_append(&lists->spare_names, &name, sizeof name);
}

static void delete_piece(struct tglr_group_lists *lists, GLuint piece) {
    tglr_gl.DeleteLists(piece, 1);
    give_back_name(lists, piece);
}

static void each_piece(struct tglr_group_lists *lists, const struct tglr_list *list,
                       void (*visit)(struct tglr_group_lists *, GLuint)) {
    if (list->first_piece)
        visit(lists, list->first_piece);
    struct tglr_list_step step;
    for (size_t at = 0; next_step(list, &at, &step);)
        if (step.run == run_piece)
            visit(lists, step.argument);
}

void tglr_list_compiler_release(struct tglr_context *context) {
    /* No context may be current, so the driver keeps the pieces of an unended list until their names are used again. */
    each_piece(&context->group->lists, &context->list.list, give_back_name);
    free(context->list.list.steps.bytes);
}

/* Adds the list to its group's counts (1), or takes it out (-1). */
static void count(struct tglr_group_lists *lists, const struct tglr_list *list, int sign) {
    lists->size += (size_t)sign * list->steps.size;
    lists->cut += (size_t)sign * list->is_cut;
    lists->with_effects += (size_t)sign * list->has_effects;
    lists->opening += (size_t)sign * list->opens_primitive;
}

static void drop_list(struct tglr_group_lists *lists, GLuint name) {
    struct tglr_list *list = tgl_id_map_remove(&lists->by_name, name);
    if (!list)
        return;
    each_piece(lists, list, delete_piece);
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

void tglr_list_perform(struct tglr_call *call, struct tglr_list_step step) {
    const GLenum mode = call->driver->list_mode;
    struct tglr_list_compiler *compiler = &call->context->list;
    /* A list cannot be ended between glBegin and glEnd. Mesa answers queries inside a primitive that it is both
     * compiling and running, so in_primitive alone does not tell. */
    if (!mode || call->driver->in_primitive || (mode == GL_COMPILE_AND_EXECUTE && compiler->list.opens_primitive)) {
        step.run(call, &step);
        return;
    }
    /* The step runs outside of any list, or the driver would record the calls that it makes. */
    tglr_gl.EndList();
    call->driver->list_mode = 0;
    compiler->list.is_cut = true;
    if (mode == GL_COMPILE_AND_EXECUTE)
        step.run(call, &step);
    call->driver->list_mode = mode;
    record(call, step);
    const GLuint piece = take_hidden_name(call, compiler->name);
    record(call, (struct tglr_list_step){.run = run_piece, .argument = piece});
    tglr_gl.NewList(piece, mode);
}

static void run_list(struct tglr_call *call, const struct tglr_list_step *step);
static void run_lists(struct tglr_call *call, const struct tglr_list_step *step);
static void follow_list(struct tglr_call *call, const struct tglr_list_step *step);
static void follow_lists(struct tglr_call *call, const struct tglr_list_step *step);

/* The driver has run the list's first piece, or if `by_name` all that its name stands for. This does the rest. */
static void run_steps(struct tglr_call *call, const struct tglr_list *list, bool by_name) {
    const bool has_erred = list->begins_first && call->driver->in_primitive;
    call->context->list_nesting++;
    struct tglr_list_step step;
    for (size_t at = 0; !call->refused && next_step(list, &at, &step);) {
        by_name &= !step.is_barrier;
        if (by_name && step.run == run_list)
            follow_list(call, &step);
        else if (by_name && step.run == run_lists)
            follow_lists(call, &step);
        else if (!by_name || step.run != run_piece)
            step.run(call, &step);
    }
    call->context->list_nesting--;
    /* Drivers differ in what a glBegin inside a primitive leads to. It has raised the error that asking would. */
    if (has_erred)
        tglr_driver_check_primitive(call->driver);
}

static void follow_list(struct tglr_call *call, const struct tglr_list_step *step) {
    const struct tglr_list *list = find(call, step->argument);
    if (list && call->context->list_nesting < MAX_NESTING)
        run_steps(call, list, true);
}

static void run_list(struct tglr_call *call, const struct tglr_list_step *step) {
    if (call->context->list_nesting >= MAX_NESTING)
        return;
    const struct tglr_list *list = find(call, step->argument);
    tglr_gl.CallList(list && list->first_piece ? list->first_piece : step->argument);
    if (list && (call->context->group->lists.with_effects || call->driver->in_primitive))
        run_steps(call, list, false);
}

/* Whether the list in the making may be cut at a call of other lists. Those may end inside a primitive, where the next
 * piece could not be begun. */
static bool can_cut_at_call(const struct tglr_call *call) {
    const struct tglr_list *list = &call->context->list.list;
    return call->driver->list_mode && !call->driver->in_primitive && !list->opens_primitive &&
           (call->driver->list_mode == GL_COMPILE || !call->context->group->lists.opening);
}

/* Notes that the list in the making calls this one, and tells whether the worker should make that call. It should if
 * the callee has steps between its pieces, or may come to have them, or is as deep as the driver can nest. */
static bool note_callee(const struct tglr_call *call, GLuint name) {
    const struct tglr_list *callee = find(call, name);
    struct tglr_list_compiler *compiler = &call->context->list;
    if (!callee || !callee->first_piece)
        return name != 0;
    compiler->list.depth = TGL_MAX(compiler->list.depth, callee->depth + 1);
    return callee->is_cut || name == compiler->name || callee->depth >= MAX_DRIVER_DEPTH;
}

void tglr_list_call(struct tglr_call *call, GLuint name) {
    const struct tglr_list_step step = {.run = run_list, .argument = name};
    if (!call->driver->list_mode) {
        run_list(call, &step);
        return;
    }
    if (note_callee(call, name) && can_cut_at_call(call)) {
        tglr_list_perform(call, step);
        return;
    }
    tglr_gl.CallList(name);
    tglr_list_follow(call, (struct tglr_list_step){.run = follow_list, .argument = name});
}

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
static bool note_callees(const struct tglr_call *call, const struct tglr_list_step *step) {
    const unsigned size = tgl_list_name_size(step->argument);
    const uint8_t *names = step->extra;
    bool needs_worker = false;
    for (uint32_t at = 0; call->driver->list_mode && !call->context->list.sets_base && at < step->size; at += size)
        needs_worker |= note_callee(call, call->context->list_base + tgl_list_offset(step->argument, names + at));
    return needs_worker;
}

void tglr_lists_call(struct tglr_call *call, GLsizei count, GLenum type, const void *lists) {
    struct tglr_list_step step = {.run = run_lists, .argument = type, .extra = lists};
    step.size = lists ? (uint32_t)TGL_MIN(tgl_bytes(count, tgl_list_name_size(type)), TGL_MAX_BLOB) : 0;
    if (step.size && (note_callees(call, &step) || call->context->group->lists.cut) &&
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
            tglr_gl.NewList(name, GL_COMPILE);
            tglr_gl.EndList();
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
    return tglr_gl.IsList(list) || (!call->driver->in_primitive && find(call, list));
}

void tglr_list_begin(struct tglr_call *call, GLuint list, GLenum mode) {
    struct tglr_driver_context *driver = call->driver;
    if (!list || driver->in_primitive || driver->is_core || driver->is_es || driver->list_mode) {
        tglr_gl.NewList(list, mode); /* The driver raises the error. */
        return;
    }
    const GLuint piece = take_hidden_name(call, list);
    tglr_errors_collect(driver);
    tglr_gl.NewList(piece, mode);
    if (tglr_errors_collect(driver)) {
        give_back_name(&call->context->group->lists, piece);
        return;
    }
    driver->list_mode = mode;
    note_name(call, list);
    call->context->list = (struct tglr_list_compiler){.name = list, .list = {.first_piece = piece, .depth = 1}};
}

/* Makes the app's name stand for the list's pieces and the calls between them, up to the first barrier. */
static void define_name(GLuint name, const struct tglr_list *list) {
    assert(list->first_piece);
    tglr_gl.NewList(name, GL_COMPILE);
    tglr_gl.CallList(list->first_piece);
    struct tglr_list_step step;
    for (size_t at = 0; next_step(list, &at, &step) && !step.is_barrier;) {
        if (step.run == run_piece || step.run == run_list)
            tglr_gl.CallList(step.argument);
        else if (step.run == run_lists)
            tglr_gl.CallLists((GLsizei)(step.size / tgl_list_name_size(step.argument)), step.argument, step.extra);
    }
    tglr_gl.EndList();
}

static void finish_list(struct tglr_call *call) {
    struct tglr_list_compiler compiler = call->context->list;
    call->context->list = (struct tglr_list_compiler){0};
    call->driver->list_mode = 0;
    struct tglr_list_step step;
    for (size_t at = 0; next_step(&compiler.list, &at, &step);)
        compiler.list.has_effects |= step.run != follow_list && step.run != follow_lists;
    if (!compiler.list.steps.size)
        tgl_byte_buffer_reset(&compiler.list.steps, 0);
    define_name(compiler.name, &compiler.list);
    store_list(call, compiler.name, compiler.list);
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

void tglr_lists_delete(struct tglr_call *call, GLuint first, GLsizei range) {
    struct tglr_group_lists *lists = &call->context->group->lists;
    const uint64_t end = TGL_MIN((uint64_t)first + tgl_bytes(range, 1), (uint64_t)UINT32_MAX + 1);
    tglr_gl.DeleteLists(first, range);
    if (call->driver->in_primitive || call->driver->is_core || call->driver->is_es)
        return; /* The driver has refused. */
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
