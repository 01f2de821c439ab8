/* Keeps TeleGL in the environment of the programs that this process starts.
 *
 * It only adds an entry that is missing from LD_PRELOAD or LD_LIBRARY_PATH, and only while the environment still names
 * TeleGL as the vendor. These functions may run in the child of vfork(), so they allocate on the stack alone. */
#include "client/preload/preload.h"
#include "common/util.h"

#include <alloca.h>
#include <dlfcn.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdbool.h>
#include <string.h>
#include <unistd.h>

/* A larger environment might not fit on a thread's stack, and is passed on as it is. */
enum { MAX_ROOM = 64 << 10 };

static struct {
    const char *own_path;
    __typeof__(&execve) execve, execvpe;
    __typeof__(&posix_spawn) posix_spawn, posix_spawnp;
} next;

/* Also called on demand, since another library's constructor may start a program. */
__attribute__((constructor)) static void find_next(void) {
    Dl_info self;
    if (next.own_path || !dladdr(&next, &self))
        return;
    next.execve = dlsym(RTLD_NEXT, "execve");
    next.execvpe = dlsym(RTLD_NEXT, "execvpe");
    next.posix_spawn = dlsym(RTLD_NEXT, "posix_spawn");
    next.posix_spawnp = dlsym(RTLD_NEXT, "posix_spawnp");
    next.own_path = self.dli_fname;
}

/* The prefix is a name with its '='. */
static bool is_setting_of(const char *setting, const char *prefix) {
    return strncmp(setting, prefix, strlen(prefix)) == 0;
}

/* Empty if it is not set. */
static const char *value_of(char *const *environment, const char *prefix) {
    for (; environment && *environment; environment++)
        if (is_setting_of(*environment, prefix))
            return *environment + strlen(prefix);
    return "";
}

/* A list in the environment that needs an entry. */
struct repair {
    const char *prefix, *entry; /* No entry means that nothing is needed. */
    bool goes_first;
};

struct plan {
    struct repair repairs[2];
    size_t settings, room; /* The room is 0 if the environment stays as it is. */
};

static struct plan plan_repairs(char *const *environment) {
    find_next();
    /* We go last in LD_PRELOAD, since some preloads, such as a sanitizer's, must be first. */
    struct plan plan = {.repairs = {{"LD_PRELOAD=", next.own_path, false},
                                    {"LD_LIBRARY_PATH=", value_of(environment, TGL_STANDALONE_VARIABLE "="), true}}};
    if (strcmp(value_of(environment, TGL_VENDOR_VARIABLE "="), TGL_VENDOR_NAME) != 0)
        return plan;
    size_t text = 0;
    for (struct repair *repair = plan.repairs; repair < plan.repairs + TGL_COUNT(plan.repairs); repair++) {
        const char *list = value_of(environment, repair->prefix);
        if (strstr(list, repair->entry)) /* An empty entry is in every list. */
            repair->entry = NULL;
        else
            text += strlen(repair->prefix) + strlen(list) + sizeof ":" + strlen(repair->entry);
    }
    while (environment[plan.settings])
        plan.settings++;
    const size_t room = (plan.settings + TGL_COUNT(plan.repairs) + 1) * sizeof(char *) + text;
    plan.room = text && room <= MAX_ROOM ? room : 0;
    return plan;
}

/* The room gets the settings, and behind them the text of the new ones. */
static char *const *apply_repairs(const struct plan *plan, char *const *environment, char **room) {
    if (!plan->room)
        return environment;
    size_t count = plan->settings;
    char *text = (char *)(room + count + TGL_COUNT(plan->repairs) + 1);
    memcpy(room, environment, count * sizeof *room);
    for (const struct repair *repair = plan->repairs; repair < plan->repairs + TGL_COUNT(plan->repairs); repair++) {
        if (!repair->entry)
            continue;
        size_t place = 0;
        while (place < count && !is_setting_of(room[place], repair->prefix))
            place++;
        count += place == count;
        room[place] = text;
        const char *list = value_of(environment, repair->prefix);
        text = stpcpy(stpcpy(text, repair->prefix), repair->goes_first ? repair->entry : list);
        text = stpcpy(stpcpy(text, *list ? ":" : ""), repair->goes_first ? list : repair->entry) + 1;
    }
    room[count] = NULL;
    return room;
}

/* Replaces the variable by its repaired environment, which lasts until the calling function returns. */
#define REPAIR(environment)                                                                                            \
    const struct plan plan = plan_repairs(environment);                                                                \
    char **room = alloca(plan.room + 1);                                                                               \
    (environment) = apply_repairs(&plan, environment, room)

TGL_EXPORT int execve(const char *path, char *const argv[], char *const envp[]) {
    REPAIR(envp);
    return next.execve(path, argv, envp);
}

TGL_EXPORT int execvpe(const char *file, char *const argv[], char *const envp[]) {
    REPAIR(envp);
    return next.execvpe(file, argv, envp);
}

TGL_EXPORT int posix_spawn(pid_t *pid, const char *path, const posix_spawn_file_actions_t *file_actions,
                           const posix_spawnattr_t *attrp, char *const argv[], char *const envp[]) {
    REPAIR(envp);
    return next.posix_spawn(pid, path, file_actions, attrp, argv, envp);
}

TGL_EXPORT int posix_spawnp(pid_t *pid, const char *file, const posix_spawn_file_actions_t *file_actions,
                            const posix_spawnattr_t *attrp, char *const argv[], char *const envp[]) {
    REPAIR(envp);
    return next.posix_spawnp(pid, file, file_actions, attrp, argv, envp);
}

/* libc's own versions of the rest call its execve() directly, and would pass us by. */

TGL_EXPORT int execv(const char *path, char *const argv[]) {
    return execve(path, argv, environ);
}

TGL_EXPORT int execvp(const char *file, char *const argv[]) {
    return execvpe(file, argv, environ);
}

/* The arguments end with NULL. The environment, if there is one, follows that. */
static int exec_list(__typeof__(&execve) exec, const char *name, const char *first, va_list rest,
                     bool has_environment) {
    va_list counted;
    va_copy(counted, rest);
    size_t count = 1;
    for (const char *argument = first; argument; argument = va_arg(counted, const char *))
        count++;
    va_end(counted);
    char **argv = alloca(count * sizeof *argv);
    for (size_t i = 0; i < count; i++)
        argv[i] = i ? va_arg(rest, char *) : (char *)first;
    return exec(name, argv, has_environment ? va_arg(rest, char **) : environ);
}

TGL_EXPORT int execl(const char *path, const char *arg, ...) {
    va_list rest;
    va_start(rest, arg);
    const int result = exec_list(execve, path, arg, rest, false);
    va_end(rest);
    return result;
}

TGL_EXPORT int execle(const char *path, const char *arg, ...) {
    va_list rest;
    va_start(rest, arg);
    const int result = exec_list(execve, path, arg, rest, true);
    va_end(rest);
    return result;
}

TGL_EXPORT int execlp(const char *file, const char *arg, ...) {
    va_list rest;
    va_start(rest, arg);
    const int result = exec_list(execvpe, file, arg, rest, false);
    va_end(rest);
    return result;
}
