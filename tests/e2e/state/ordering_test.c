/* Calls take effect in the app's order, although batches of several threads and pieces of lists travel apart. */
#include "tests/support/scenario.h"

#include <pthread.h>

struct deletion {
    struct tgl_test_context context;
    GLsync sync;
};

static void *delete_sync(void *user) {
    const struct deletion *deletion = user;
    tgl_test_context_bind(&deletion->context);
    glDeleteSync(deletion->sync);
    glFinish();
    return NULL;
}

TGL_SCENARIO(ordering, another_thread_may_delete_a_sync_that_was_waited_for) {
    struct deletion deletion = {.context =
                                    tgl_test_context_create(TGL_CORE, TGL_PBUFFER, false, &tgl_scenario_context)};
    tgl_test_context_bind(&tgl_scenario_context);
    deletion.sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    glFlush();
    glWaitSync(deletion.sync, 0, GL_TIMEOUT_IGNORED);
    pthread_t thread;
    CHECK_EQ(pthread_create(&thread, NULL, delete_sync, &deletion), 0);
    pthread_join(thread, NULL);
    glFinish();
    CHECK_ERROR(GL_NO_ERROR);
}
