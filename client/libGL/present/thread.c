#include "client/libGL/present/thread.h"

#include "client/say.h"

#include <pthread.h>
#include <signal.h>
#include <string.h>

void tgl_thread_start(const char *name, void *(*run)(void *), void *argument) {
    /* A thread inherits its mask, so it never runs with a signal open. */
    sigset_t all, before;
    pthread_t thread;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int error = pthread_create(&thread, NULL, run, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (error) {
        tgl_say("cannot start a thread: %s", strerror(error));
        abort();
    }
    pthread_setname_np(thread, name);
    pthread_detach(thread);
}
