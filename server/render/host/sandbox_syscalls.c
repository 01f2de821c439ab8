/* seccomp, as two filters: the calls that a worker may make, and then the uses of those that it may not. A denied call
 * fails rather than kills, since drivers try things that they can do without. */
#include "server/render/host/sandbox.h"
#include "server/render/host/sandbox_refusals.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <sched.h>
#include <seccomp.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <unistd.h>

/* By name, since architectures differ in which they have. */
static const char harmless[] =
    /* Memory. */
    "brk mmap mmap2 munmap mremap mprotect madvise mincore msync membarrier memfd_create get_mempolicy "
    /* Threads, time and signals. clone3 passes here so that the second filter can answer for it. */
    "clone3 exit exit_group futex futex_time64 rseq set_robust_list sched_yield sched_getaffinity sched_getparam "
    "sched_getscheduler sched_get_priority_min sched_get_priority_max getpriority getcpu clock_gettime "
    "clock_gettime64 clock_getres clock_nanosleep clock_nanosleep_time64 nanosleep gettimeofday time times pause "
    "rt_sigaction rt_sigprocmask rt_sigreturn sigaltstack restart_syscall "
    /* Descriptors. */
    "read readv pread64 write writev pwrite64 lseek _llseek close dup dup2 dup3 pipe pipe2 eventfd2 poll ppoll "
    "select pselect6 epoll_create1 epoll_ctl epoll_wait epoll_pwait recvmsg recvfrom sendmsg shutdown getsockopt "
    "ioctl fcntl fcntl64 "
    /* Files, as far as Landlock lets them. */
    "open openat access faccessat faccessat2 stat stat64 lstat fstat fstat64 newfstatat fstatat64 statx statfs "
    "fstatfs readlink readlinkat getdents getdents64 getcwd mkdir mkdirat rmdir unlink unlinkat rename renameat "
    "renameat2 "
    "ftruncate ftruncate64 fallocate flock fsync fdatasync fadvise64 umask "
    /* About itself. */
    "getpid gettid getppid getuid geteuid getgid getegid getresuid getresgid getrlimit getrusage getrandom sysinfo "
    "uname";

struct filter {
    scmp_filter_ctx context;
    int error;
    bool lists_refusals;
};

/* The kernel ignores the upper half of an int argument, so a rule must too. */
#define INT_IS(index, value) SCMP_CMP(index, SCMP_CMP_MASKED_EQ, UINT32_MAX, (scmp_datum_t)(value))
#define BITS_ARE(index, mask, value) SCMP_CMP(index, SCMP_CMP_MASKED_EQ, (mask), (value))
#define RULE(filter, action, name, ...)                                                                                \
    add_rule(filter, action, name, (const struct scmp_arg_cmp[]){__VA_ARGS__},                                         \
             TGL_COUNT(((const struct scmp_arg_cmp[]){__VA_ARGS__})))

static void add_rule(struct filter *filter, uint32_t action, const char *name, const struct scmp_arg_cmp *conditions,
                     unsigned count) {
    const int number = seccomp_syscall_resolve_name(name);
    if (number >= 0 && !filter->error)
        filter->error = seccomp_rule_add_array(filter->context, action, number, count, conditions);
}

static void allow_calls(struct filter *filter) {
    char names[sizeof harmless];
    memcpy(names, harmless, sizeof names);
    for (char *rest = names, *name; (name = strsep(&rest, " "));) {
        if (!filter->lists_refusals || !tglr_refusals_takes_call(name))
            add_rule(filter, SCMP_ACT_ALLOW, name, NULL, 0);
    }
    const pid_t self = getpid();
    RULE(filter, SCMP_ACT_ALLOW, "clone", BITS_ARE(0, CLONE_THREAD, CLONE_THREAD));
    RULE(filter, SCMP_ACT_ALLOW, "kill", INT_IS(0, self));
    RULE(filter, SCMP_ACT_ALLOW, "tgkill", INT_IS(0, self));
    /* Mesa asks whether two descriptors are one open device. */
    RULE(filter, SCMP_ACT_ALLOW, "kcmp", INT_IS(0, self), INT_IS(1, self));
    /* Only as futimens(), since Landlock does not guard a file's times. */
    RULE(filter, SCMP_ACT_ALLOW, "utimensat", SCMP_A1(SCMP_CMP_EQ, 0));
    RULE(filter, SCMP_ACT_ALLOW, "sched_setaffinity", INT_IS(0, 0));
    RULE(filter, SCMP_ACT_ALLOW, "prlimit64", INT_IS(0, 0), SCMP_A2(SCMP_CMP_EQ, 0));
    RULE(filter, SCMP_ACT_ALLOW, "prctl", INT_IS(0, PR_SET_NAME));
    RULE(filter, SCMP_ACT_ALLOW, "prctl", INT_IS(0, PR_GET_NAME));
    RULE(filter, SCMP_ACT_ALLOW, "setsockopt", INT_IS(1, SOL_TCP), INT_IS(2, TCP_NODELAY));
    RULE(filter, SCMP_ACT_ALLOW, "setsockopt", INT_IS(1, SOL_SOCKET), INT_IS(2, SO_SNDBUF));
}

static void deny_uses(struct filter *filter) {
    const uint32_t deny = SCMP_ACT_ERRNO(EPERM);
    /* Its flags are in memory, out of a filter's sight. On this error libc falls back to clone. */
    add_rule(filter, SCMP_ACT_ERRNO(ENOSYS), "clone3", NULL, 0);
    /* A connect() by another name. */
    RULE(filter, deny, "sendmsg", BITS_ARE(2, MSG_FASTOPEN, MSG_FASTOPEN));
    /* A descriptor's owner gets signals from it. */
    static const char *const fcntls[] = {"fcntl", "fcntl64"};
    for (size_t i = 0; i < TGL_COUNT(fcntls); i++) {
        RULE(filter, deny, fcntls[i], INT_IS(1, F_SETOWN));
        RULE(filter, deny, fcntls[i], INT_IS(1, F_SETOWN_EX));
    }
    /* Each GPU driver has its own ioctls, so only these families are closed: sockets, and file attributes. */
    static const unsigned families[] = {0x89, 'f', 'X'};
    for (size_t i = 0; i < TGL_COUNT(families); i++)
        RULE(filter, deny, "ioctl", BITS_ARE(1, 0xff00, families[i] << 8));
    RULE(filter, deny, "ioctl", INT_IS(1, TIOCSTI));
    RULE(filter, deny, "ioctl", INT_IS(1, TIOCLINUX));
}

static int load(uint32_t default_action, void (*fill)(struct filter *)) {
    struct filter filter = {.context = seccomp_init(default_action)};
    if (!filter.context)
        return -ENOSYS;
    fill(&filter);
    const int error = filter.error ? filter.error : seccomp_load(filter.context);
    seccomp_release(filter.context);
    return error;
}

static bool load_and_list_refusals(void) {
    struct filter filter = {.context = seccomp_init(SCMP_ACT_NOTIFY), .lists_refusals = true};
    if (filter.context)
        allow_calls(&filter);
    const bool loaded = tglr_refusals_load_filter(filter.error ? NULL : filter.context);
    seccomp_release(filter.context);
    return loaded;
}

bool tglr_sandbox_limit_syscalls(bool lists_refusals, char error[TGL_REASON_SIZE]) {
    /* In this order, since the list of calls does not allow loading another filter. */
    int result = load(SCMP_ACT_ALLOW, deny_uses);
    if (!result && !(lists_refusals && load_and_list_refusals()))
        result = load(SCMP_ACT_ERRNO(EPERM), allow_calls);
    return !result || tgl_fail(error, "%s", strerror(-result));
}
