#include "client/libGL/platform/binding.h"

#include "client/libGL/present/surface.h"
#include "common/util.h"

#include <pthread.h>
#include <stdatomic.h>

static _Thread_local struct tgl_thread_binding current;
static _Thread_local struct tgl_surface *drawn_surface; /* The handle in `current.draw` keeps it alive. */
static pthread_key_t thread_end;

static void end_thread(TGL_UNUSED void *binding) {
    tgl_thread_binding_clear();
}

/* The child of a fork starts with nothing current, as it does in libglvnd. */
static void forget(void) {
    current = (struct tgl_thread_binding){0};
    drawn_surface = NULL;
}

__attribute__((constructor)) static void watch_threads(void) {
    pthread_key_create(&thread_end, end_thread);
    pthread_atfork(NULL, NULL, forget);
}

struct tgl_thread_binding tgl_thread_binding_get(enum tgl_handle_kind context_kind) {
    const struct tgl_handle *context = current.context;
    return context && context->kind == context_kind ? current : (struct tgl_thread_binding){0};
}

bool tgl_thread_binding_set(struct tgl_thread_binding binding, struct tgl_context *context, struct tgl_surface *draw,
                            struct tgl_surface *read) {
    if (!tgl_context_make_current(context, draw, read))
        return false;
    tgl_surface_enter(draw);
    tgl_surface_leave(drawn_surface);
    drawn_surface = draw;
    struct tgl_handle *before[] = {current.context, current.draw, current.read};
    struct tgl_handle *after[] = {binding.context, binding.draw, binding.read};
    current = binding;
    /* Any value but NULL makes end_thread() run when the thread ends. */
    pthread_setspecific(thread_end, binding.context);
    /* The new objects are held before the old ones are dropped, since they may be the same. The address of `current`
     * names this thread; an object that another thread has bound since keeps that mark. */
    for (size_t i = 0; i < TGL_COUNT(before); i++) {
        const void *this_thread = &current;
        if (before[i])
            atomic_compare_exchange_strong(&before[i]->bound_by, &this_thread, NULL);
    }
    for (size_t i = 0; i < TGL_COUNT(after); i++)
        if (tgl_handle_hold(after[i]))
            after[i]->bound_by = &current;
    for (size_t i = 0; i < TGL_COUNT(before); i++)
        tgl_handle_drop(before[i]);
    return true;
}

void tgl_thread_binding_clear(void) {
    tgl_thread_binding_set((struct tgl_thread_binding){0}, NULL, NULL, NULL);
}

bool tgl_thread_binding_is_elsewhere(const void *object) {
    const void *thread = object ? ((const struct tgl_handle *)object)->bound_by : NULL;
    return thread && thread != &current;
}
