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

enum { PARENT = 1, CHILD, GRANDCHILD };

static void give_image(void) {
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
}

static void copy_pixels(void) {
    glCopyPixels(0, 0, 1, 1, GL_COLOR);
}

static void call_undefined_list(void) {
    glCallList(GRANDCHILD);
}

static void pop_attributes(void) {
    glPopAttrib();
}

/* The child is rebuilt, as in a scene graph, and must still draw in the colour that its parent has at the call. */
static void rebuild_child_with(void (*first_call)(void), GLenum mode, bool calls_by_array) {
    glNewList(CHILD, GL_COMPILE);
    glEndList();
    glNewList(PARENT, GL_COMPILE);
    glColor3f(0, 1, 0);
    if (calls_by_array)
        glCallLists(1, GL_UNSIGNED_INT, &(GLuint){CHILD});
    else
        glCallList(CHILD);
    glColor3f(1, 0, 0);
    glEndList();

    glDeleteLists(CHILD, 1);
    glPushAttrib(GL_LINE_BIT);
    glNewList(CHILD, mode);
    first_call();
    glRectf(-1, -1, 1, 1);
    glEndList();

    glPushAttrib(GL_LINE_BIT);
    tgl_test_clear(BLUE);
    glCallList(PARENT);
    CHECK_PIXEL(1, 1, GREEN);
    while (tgl_test_integer(GL_ATTRIB_STACK_DEPTH))
        glPopAttrib();
    glDeleteLists(PARENT, 2);
}

TGL_SCENARIO(ordering, a_rebuilt_list_runs_at_its_place_in_its_caller, .api = TGL_COMPAT) {
    void (*const first_calls[])(void) = {give_image, copy_pixels, call_undefined_list, pop_attributes};
    for (size_t i = 0; i < sizeof first_calls / sizeof *first_calls; i++) {
        rebuild_child_with(first_calls[i], GL_COMPILE, false);
        rebuild_child_with(first_calls[i], GL_COMPILE, true);
        rebuild_child_with(first_calls[i], GL_COMPILE_AND_EXECUTE, false);
    }
}
