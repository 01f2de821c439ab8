#include "client/libGL/platform/handle.h"

#include "client/libGL/stream/session.h"

#include <assert.h>
#include <pthread.h>
#include <string.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct tgl_handle *lists[TGL_HANDLE_KINDS];

/* A list changes by one store, so it is whole even if another thread held the lock at the fork. */
static void reset_lock(void) {
    pthread_mutex_init(&lock, NULL);
}

__attribute__((constructor)) static void watch_forks(void) {
    pthread_atfork(NULL, NULL, reset_lock);
}

void tgl_handle_init(void *object, enum tgl_handle_kind kind, const void *owner, void (*destroy)(void *object)) {
    struct tgl_handle *handle = object;
    handle->kind = kind;
    handle->holds = 1;
    handle->generation = tgl_session_generation();
    handle->owner = owner;
    handle->destroy = destroy;
}

static void link_first(struct tgl_handle *handle) {
    handle->next = lists[handle->kind];
    lists[handle->kind] = handle;
}

static struct tgl_handle *first_passing(enum tgl_handle_kind kind, tgl_handle_test *test, const void *key) {
    struct tgl_handle *handle = lists[kind];
    while (handle && !test(handle, key))
        handle = handle->next;
    return handle;
}

void tgl_handle_publish(void *object) {
    pthread_mutex_lock(&lock);
    link_first(object);
    pthread_mutex_unlock(&lock);
}

void *tgl_handle_publish_unique(void *object, tgl_handle_test *test, const void *key) {
    struct tgl_handle *handle = object;
    pthread_mutex_lock(&lock);
    struct tgl_handle *rival = first_passing(handle->kind, test, key);
    if (!rival)
        link_first(handle);
    void *listed = tgl_handle_hold(rival ? rival : handle);
    pthread_mutex_unlock(&lock);
    if (rival)
        tgl_handle_drop(handle);
    return listed;
}

void *tgl_handle_search(enum tgl_handle_kind kind, tgl_handle_test *test, const void *key) {
    pthread_mutex_lock(&lock);
    void *found = tgl_handle_hold(first_passing(kind, test, key));
    pthread_mutex_unlock(&lock);
    return found;
}

static bool is_at(const void *object, const void *address) {
    return object == address;
}

void *tgl_handle_find(enum tgl_handle_kind kind, const void *owner, const void *address) {
    TGL_HELD struct tgl_handle *handle = tgl_handle_search(kind, is_at, address);
    return handle && (!owner || handle->owner == owner) ? tgl_handle_hold(handle) : NULL;
}

void tgl_handle_withdraw(void *object) {
    struct tgl_handle *handle = object;
    pthread_mutex_lock(&lock);
    struct tgl_handle **link = &lists[handle->kind];
    while (*link && *link != handle)
        link = &(*link)->next;
    bool listed = *link != NULL;
    if (listed)
        *link = handle->next;
    pthread_mutex_unlock(&lock);
    if (listed)
        tgl_handle_drop(handle);
}

void tgl_handle_visit(enum tgl_handle_kind kind, const void *owner, void (*visit)(void *object)) {
    /* The objects are held and copied out first, since `visit` runs without the lock and may change the list. */
    size_t most = 1, count = 0;
    pthread_mutex_lock(&lock);
    for (struct tgl_handle *handle = lists[kind]; handle; handle = handle->next)
        most++;
    void **objects = tgl_checked(malloc(most * sizeof *objects));
    for (struct tgl_handle *handle = lists[kind]; handle; handle = handle->next)
        if (!owner || handle->owner == owner)
            objects[count++] = tgl_handle_hold(handle);
    pthread_mutex_unlock(&lock);
    for (size_t i = 0; i < count; i++) {
        visit(objects[i]);
        tgl_handle_drop(objects[i]);
    }
    free(objects);
}

void *tgl_handle_hold(void *object) {
    struct tgl_handle *handle = object;
    if (handle) {
        assert(handle->holds > 0); /* Only the list, or another hold, can lead to an object. */
        handle->holds++;
    }
    return object;
}

void tgl_handle_drop(void *object) {
    struct tgl_handle *handle = object;
    if (!handle || --handle->holds)
        return;
    if (handle->destroy)
        handle->destroy(handle);
    free(handle);
}

/* The argument points to a pointer of any type. */
void tgl_handle_drop_variable(void *variable) {
    void *object;
    memcpy(&object, variable, sizeof object);
    tgl_handle_drop(object);
}

bool tgl_handle_is_inherited(const void *object) {
    return ((const struct tgl_handle *)object)->generation != tgl_session_generation();
}
