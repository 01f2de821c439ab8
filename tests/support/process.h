/* Child processes for tests: captured output, time limits, and no survivors. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

#include "common/util.h"

/* A NULL-terminated list, for arguments and for NAME=VALUE settings. */
#define TGL_LIST(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Long enough for any one step on a busy machine. It is there to end a hang, not to measure. */
enum { TGL_TEST_PATIENCE_S = 60 };

struct tgl_test_process {
    pid_t pid; /* Also its process group. 0 once it has ended. */
    int out_fd, err_fd;
    int status; /* The exit code, or 128 plus the signal. */
    bool timed_out;
    char *out, *err; /* What it had written at the last wait or await. */
};

/* Ends the test, or the test program, with a message. */
_Noreturn void tgl_test_die(const char *format, ...) TGL_PRINTF(1);

/* Strings from these three last until the process ends, and the caller does not free them. */
char *tgl_test_format(const char *format, ...) TGL_PRINTF(1);
char *tgl_test_read_file(const char *path);
/* A path in a folder of this process's own, which is removed at exit. */
char *tgl_test_scratch(const char *name);

/* `settings` may be NULL. "NAME=VALUE" sets a variable and "NAME" unsets it. The child is killed if the calling thread
 * ends first. */
struct tgl_test_process tgl_test_start(const char *const *argv, const char *const *settings);
/* Waits for the end and fills in status, out and err. At the limit it kills the whole process group. */
void tgl_test_wait(struct tgl_test_process *process, double seconds);
/* Sends SIGTERM, then waits. Does nothing to a process that was waited for. */
void tgl_test_stop(struct tgl_test_process *process);
/* Starts and waits. */
struct tgl_test_process tgl_test_run(const char *const *argv, const char *const *settings, double seconds);
/* Waits until a whole line of stdout or stderr holds `text`, and returns the rest of that line. Returns NULL if the
 * process ends or the time passes first. */
char *tgl_test_await(struct tgl_test_process *process, const char *text, double seconds);
/* Status and output, for a failure message. */
char *tgl_test_describe(const struct tgl_test_process *process);

void tgl_test_sleep_ms(int milliseconds);
