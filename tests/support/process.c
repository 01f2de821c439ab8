#include "tests/support/process.h"

#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <stdarg.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/clock.h"

enum { POLL_MS = 2 };

/* Keeps every string reachable, so that tests need not free them and the leak checker stays useful. */
static char *keep(char *text) {
    static struct kept {
        struct kept *next;
        char *text;
    } * list;
    struct kept *entry = TGL_NEW(struct kept);
    entry->text = tgl_checked(text);
    entry->next = __atomic_exchange_n(&list, entry, __ATOMIC_SEQ_CST);
    return text;
}

void tgl_test_die(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    abort();
}

char *tgl_test_format(const char *format, ...) {
    char *text;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return keep(length < 0 ? NULL : text);
}

static char *read_all(int fd) {
    char *text = NULL, block[65536];
    size_t size;
    FILE *stream = tgl_checked(open_memstream(&text, &size));
    off_t offset = 0;
    for (ssize_t count; (count = pread(fd, block, sizeof block, offset)) > 0; offset += count)
        fwrite(block, 1, (size_t)count, stream);
    fclose(stream);
    return text;
}

char *tgl_test_read_file(const char *path) {
    const int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        tgl_test_die("cannot read %s: %m", path);
    char *text = keep(read_all(fd));
    close(fd);
    return text;
}

static char scratch_folder[] = "/tmp/telegl-test-XXXXXX";
static pid_t scratch_owner;

static int remove_entry(const char *path, TGL_UNUSED const struct stat *info, TGL_UNUSED int type,
                        TGL_UNUSED struct FTW *walk) {
    return remove(path);
}

static void remove_scratch(void) {
    if (scratch_owner == getpid())
        nftw(scratch_folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

char *tgl_test_scratch(const char *name) {
    if (!scratch_owner) {
        if (!mkdtemp(scratch_folder))
            tgl_test_die("cannot make a scratch folder: %m");
        scratch_owner = getpid();
        atexit(remove_scratch);
    }
    return tgl_test_format("%s/%s", scratch_folder, name);
}

static int open_capture(void) {
    const int fd = memfd_create("output", MFD_CLOEXEC);
    if (fd < 0 || fcntl(fd, F_SETFL, O_APPEND))
        tgl_test_die("cannot capture output: %m");
    return fd;
}

static _Noreturn void become(const struct tgl_test_process *process, const char *const *argv,
                             const char *const *settings) {
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    /* Whatever started the tests, nohup for one, may have left some ignored. */
    for (int number = 1; number < NSIG; number++)
        signal(number, SIG_DFL);
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setpgid(0, 0);
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    dup2(process->out_fd, STDOUT_FILENO);
    dup2(process->err_fd, STDERR_FILENO);
    close_range(STDERR_FILENO + 1, ~0U, 0);
    /* With this, a Criterion program that the child runs would take itself for a worker of ours. */
    unsetenv("BXFI_MAP");
    for (; settings && *settings; settings++)
        putenv((char *)*settings);
    execvp(argv[0], (char *const *)argv);
    fprintf(stderr, "cannot run %s: %m\n", argv[0]);
    _exit(127);
}

struct tgl_test_process tgl_test_start(const char *const *argv, const char *const *settings) {
    struct tgl_test_process process = {.out_fd = open_capture(), .err_fd = open_capture(), .out = "", .err = ""};
    process.pid = fork();
    if (process.pid < 0)
        tgl_test_die("cannot start %s: %m", argv[0]);
    if (process.pid == 0)
        become(&process, argv, settings);
    setpgid(process.pid, process.pid);
    return process;
}

static uint64_t deadline_after(double seconds) {
    return tgl_now_ns() + (uint64_t)(seconds * (double)TGL_NS_PER_S);
}

static bool has_ended(const struct tgl_test_process *process) {
    siginfo_t info = {0};
    return waitid(P_PID, (id_t)process->pid, &info, WEXITED | WNOHANG | WNOWAIT) || info.si_pid;
}

static void collect_output(struct tgl_test_process *process) {
    process->out = keep(read_all(process->out_fd));
    process->err = keep(read_all(process->err_fd));
}

void tgl_test_wait(struct tgl_test_process *process, double seconds) {
    if (!process->pid)
        return;
    const uint64_t deadline = deadline_after(seconds);
    while (!has_ended(process) && tgl_now_ns() < deadline)
        tgl_test_sleep_ms(POLL_MS);
    process->timed_out = !has_ended(process);
    if (process->timed_out)
        kill(-process->pid, SIGKILL);
    int status;
    if (waitpid(process->pid, &status, 0) < 0)
        tgl_test_die("cannot wait for process %d: %m", process->pid);
    process->pid = 0;
    process->status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    collect_output(process);
    close(process->out_fd);
    close(process->err_fd);
}

void tgl_test_stop(struct tgl_test_process *process) {
    if (process->pid)
        kill(process->pid, SIGTERM);
    tgl_test_wait(process, TGL_TEST_PATIENCE_S);
}

struct tgl_test_process tgl_test_run(const char *const *argv, const char *const *settings, double seconds) {
    struct tgl_test_process process = tgl_test_start(argv, settings);
    tgl_test_wait(&process, seconds);
    return process;
}

static char *rest_of_line(const char *output, const char *text) {
    const char *start = strstr(output, text);
    const char *end = start ? strchr(start + strlen(text), '\n') : NULL;
    return end ? keep(strndup(start + strlen(text), (size_t)(end - start) - strlen(text))) : NULL;
}

char *tgl_test_await(struct tgl_test_process *process, const char *text, double seconds) {
    const uint64_t deadline = deadline_after(seconds);
    for (;; tgl_test_sleep_ms(5 * POLL_MS)) {
        const bool over = !process->pid || has_ended(process) || tgl_now_ns() >= deadline;
        if (process->pid)
            collect_output(process);
        char *rest = rest_of_line(process->out, text);
        if (!rest)
            rest = rest_of_line(process->err, text);
        if (rest || over)
            return rest;
    }
}

static const char *tail(const char *text) {
    const size_t limit = 4000, length = strlen(text);
    return length > limit ? text + length - limit : text;
}

char *tgl_test_describe(const struct tgl_test_process *process) {
    const char *state = process->pid         ? "still running"
                        : process->timed_out ? "timed out"
                                             : tgl_test_format("status %d", process->status);
    return tgl_test_format("%s\nstderr: %s\nstdout: %s", state, tail(process->err), tail(process->out));
}

void tgl_test_sleep_ms(int milliseconds) {
    const struct timespec span = tgl_timespec((uint64_t)milliseconds * TGL_NS_PER_MS);
    nanosleep(&span, NULL);
}
