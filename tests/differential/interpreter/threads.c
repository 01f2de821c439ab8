#include "tests/differential/interpreter/threads.h"

#include <pthread.h>

#include "tests/support/checks.h"

/* The threads meet once before each job, and once after it. */
static pthread_barrier_t meeting;
static void (*next_job)(void);

static void *serve(void *unused) {
    for (;;) {
        pthread_barrier_wait(&meeting);
        next_job();
        pthread_barrier_wait(&meeting);
    }
    return unused;
}

void tgl_run_on_thread(int thread, void (*job)(void)) {
    if (thread == 0) {
        job();
        return;
    }
    if (!next_job) {
        pthread_t second;
        CHECK_EQ(pthread_barrier_init(&meeting, NULL, 2), 0);
        CHECK_EQ(pthread_create(&second, NULL, serve, NULL), 0);
    }
    next_job = job;
    pthread_barrier_wait(&meeting);
    pthread_barrier_wait(&meeting);
}
