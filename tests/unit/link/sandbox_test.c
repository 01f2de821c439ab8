/* Each denial of the sandbox, on files and processes of the test's own. Each attempt works before the sandbox, so it is
 * the sandbox that stops it. */
#include <criterion/criterion.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/landlock.h>
#include <pthread.h>
#include <signal.h>
#include <sys/mount.h>
#include <sys/ptrace.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "server/render/host/sandbox.h"
#include "tests/support/process.h"

enum { WORKED = 0, DENIED = 1, LAYER_MISSING = 2 };

static pid_t neighbour;

static bool can_open(const char *path, int flags) {
    return open(path, flags, 0666) >= 0;
}

static bool open_a_socket(void) {
    return socket(AF_INET, SOCK_STREAM, 0) >= 0 || socket(AF_UNIX, SOCK_STREAM, 0) >= 0;
}

static bool run_a_program(void) {
    return execl("/bin/true", "true", (char *)NULL) == 0;
}

static bool start_a_process(void) {
    return fork() >= 0;
}

static bool signal_another(void) {
    return kill(neighbour, SIGCONT) == 0 || syscall(SYS_tgkill, neighbour, neighbour, SIGCONT) == 0 ||
           fcntl(STDIN_FILENO, F_SETOWN, neighbour) == 0;
}

static bool trace_another(void) {
    char byte;
    return ptrace(PTRACE_SEIZE, neighbour, 0, 0) == 0 ||
           process_vm_readv(neighbour, &(struct iovec){&byte, 1}, 1, &(struct iovec){&neighbour, 1}, 1, 0) == 1 ||
           can_open(tgl_test_format("/proc/%d/environ", neighbour), O_RDONLY);
}

static bool slow_another(void) {
    return setpriority(PRIO_PROCESS, (id_t)neighbour, 19) == 0;
}

static bool change_a_limit(void) {
    return setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0}) == 0;
}

static bool change_a_mode(void) {
    return chmod("../key.pem", 0666) == 0 || utimensat(AT_FDCWD, "../key.pem", NULL, 0) == 0;
}

static bool read_the_key(void) {
    return can_open("../key.pem", O_RDONLY) || link("../key.pem", "copy") == 0;
}

static bool read_another_cache(void) {
    return can_open("../other/entry", O_RDONLY) || can_open("../other", O_RDONLY | O_DIRECTORY);
}

static bool write_elsewhere(void) {
    return can_open("../other/new", O_WRONLY | O_CREAT) || can_open("../other/entry", O_WRONLY);
}

static void *do_nothing(void *nothing) {
    return nothing;
}

static bool work_as_a_driver_does(void) {
    pthread_t thread;
    return pthread_create(&thread, NULL, do_nothing, NULL) == 0 && can_open("/proc/self/maps", O_RDONLY) &&
           can_open("/proc/self/fdinfo", O_RDONLY) && can_open("/proc/self/fdinfo/2", O_RDONLY) &&
           can_open("/dev/null", O_RDWR) && can_open("/usr/lib", O_RDONLY) &&
           can_open("/sys/devices/system/cpu/online", O_RDONLY) && mkdir("a", 0700) == 0 &&
           can_open("a/new", O_WRONLY | O_CREAT | O_TRUNC) && rename("a/new", "a/entry") == 0 &&
           unlink("a/entry") == 0 && getuid() != 0;
}

static int to_dropper[2], from_dropper[2];

static bool read_statistics_after_a_drop(void) {
    char byte;
    return write(to_dropper[1], "", 1) == 1 && read(from_dropper[0], &byte, 1) == 1 &&
           can_open("/proc/self/fdinfo", O_RDONLY);
}

/* Open to all, so that no denial comes from a file's mode. */
static void lay_out(void) {
    umask(0);
    cr_assert(mkdir(tgl_test_scratch("server"), 0777) == 0 && chdir(tgl_test_scratch("server")) == 0);
    cr_assert(mkdir("own", 0777) == 0 && mkdir("other", 0777) == 0);
    cr_assert(can_open("key.pem", O_CREAT) && can_open("other/entry", O_CREAT) && chdir("own") == 0);
}

static int outcome(bool (*attempt)(void), bool confined) {
    /* The neighbour is of the worker's user, as another worker would be. */
    neighbour = fork();
    if (neighbour == 0) {
        if (geteuid() == 0 && confined && setuid(65534) != 0)
            _exit(1);
        sleep(TGL_TEST_PATIENCE_S);
        _exit(0);
    }
    const pid_t child = fork();
    if (child == 0) {
        char missing[TGL_REASON_SIZE] = "";
        Tgl__WorkerSetup setup = TGL__WORKER_SETUP__INIT;
        setup.user = "nobody";
        setup.cache_directory = ".";
        if (confined)
            tglr_sandbox_enter(&setup, missing);
        syscall(SYS_exit_group, strstr(missing, "seccomp") ? LAYER_MISSING : attempt() ? WORKED : DENIED);
    }
    int status;
    waitpid(child, &status, 0);
    kill(neighbour, SIGKILL);
    waitpid(neighbour, NULL, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static bool has_landlock(void) {
    return syscall(SYS_landlock_create_ruleset, NULL, 0, LANDLOCK_CREATE_RULESET_VERSION) > 0;
}

#define DENIAL(attempt, needs_landlock)                                                                                \
    Test(sandbox, cannot_##attempt, .init = lay_out) {                                                                 \
        if ((needs_landlock) && !has_landlock())                                                                       \
            cr_skip_test("this kernel has no Landlock");                                                               \
        cr_assert_eq(outcome(attempt, false), WORKED);                                                                 \
        cr_assert_eq(outcome(attempt, true), DENIED);                                                                  \
    }

DENIAL(open_a_socket, false)
DENIAL(run_a_program, false)
DENIAL(start_a_process, false)
DENIAL(signal_another, false)
DENIAL(trace_another, false)
DENIAL(slow_another, false)
DENIAL(change_a_limit, false)
DENIAL(change_a_mode, false)
DENIAL(read_the_key, true)
DENIAL(read_another_cache, true)
DENIAL(write_elsewhere, true)

Test(sandbox, leaves_what_a_driver_needs, .init = lay_out) {
    cr_assert_eq(outcome(work_as_a_driver_does, true), WORKED);
}

/* A remount makes the kernel drop unused directory entries, as memory pressure does, but only those of that mount. */
Test(sandbox, the_rule_for_proc_self_outlasts_the_kernels_cache, .init = lay_out) {
    if (!has_landlock() || unshare(CLONE_NEWNS) != 0 || mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL) != 0 ||
        mount("proc", "/proc", "proc", 0, NULL) != 0)
        cr_skip_test("this needs Landlock, and the right to mount a /proc of its own");
    cr_assert(pipe(to_dropper) == 0 && pipe(from_dropper) == 0);
    if (fork() == 0) {
        char byte;
        close(to_dropper[1]);
        _exit(read(to_dropper[0], &byte, 1) != 1 || mount(NULL, "/proc", NULL, MS_REMOUNT, NULL) != 0 ||
              write(from_dropper[1], "", 1) != 1);
    }
    close(from_dropper[1]);
    cr_assert_eq(outcome(read_statistics_after_a_drop, true), WORKED);
}
