/* Preloaded into a GLX app, to measure it from outside whichever GL library it uses. Its soname is libGL.so, so that it
 * also catches apps that open the library by that name. It sets the swap interval to 0.
 *
 *   PROBE_DIRECTORY   gets the file "swaps", with a line for each: time, round trips and CPU time so far
 *   PROBE_FRAMES      ends the app after that many swaps, and writes "status", a copy of /proc/self/status
 *   PROBE_SECONDS     does the same that long after the first swap
 *   PROBE_STEP_NS     makes the app's own clock advance by this much for each swap, so that runs draw the same frames
 *   PROBE_WATCH_MS    numbers the frames and watches the window (see watcher.h), until this long after the last swap
 *   PROBE_GRAB_EVERY  also keeps the window's picture for every n-th frame
 *   PROBE_LOCKSTEP    waits for the watcher after each swap, so that it misses no frame */
#define GL_GLEXT_PROTOTYPES
#include "common/clock.h"
#include "common/stats.h"
#include "common/util.h"
#include "tests/bench/watcher.h"

#include <GL/glx.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <inttypes.h>
#include <link.h>
#include <stdbool.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static uint32_t swaps;
static uint64_t step_ns;
static uintptr_t app_start, app_end;
static int (*real_clock_gettime)(clockid_t, struct timespec *);

static uint64_t setting(const char *name) {
    const char *value = getenv(name);
    return value ? strtoull(value, NULL, 10) : 0;
}

/* The first object is the app's executable. */
static int find_app(struct dl_phdr_info *info, TGL_UNUSED size_t size, TGL_UNUSED void *user) {
    for (const ElfW(Phdr) *header = info->dlpi_phdr; header < info->dlpi_phdr + info->dlpi_phnum; header++) {
        if (header->p_type == PT_LOAD && header->p_flags & PF_X) {
            app_start = info->dlpi_addr + header->p_vaddr;
            app_end = app_start + header->p_memsz;
        }
    }
    return 1;
}

__attribute__((constructor)) static void set_up(void) {
    real_clock_gettime = dlsym(RTLD_NEXT, "clock_gettime");
    step_ns = setting("PROBE_STEP_NS");
    if (step_ns)
        dl_iterate_phdr(find_app, NULL);
}

TGL_EXPORT int clock_gettime(clockid_t clock, struct timespec *now) { // NOLINT(readability-inconsistent-*)
    uintptr_t caller = (uintptr_t)__builtin_return_address(0);
    if (!real_clock_gettime)
        set_up();
    if (caller < app_start || caller >= app_end)
        return real_clock_gettime(clock, now);
    *now = tgl_timespec(TGL_NS_PER_S + swaps * step_ns);
    return 0;
}

static uint64_t count_round_trips(void) {
    static const struct tgl_stats *stats;
    const char *path = getenv(TGL_STATS_VARIABLE);
    if (path && !stats)
        stats = mmap(NULL, sizeof *stats, PROT_READ, MAP_SHARED, open(path, O_RDONLY), 0);
    return stats ? stats->round_trips : 0;
}

static void log_swap(void) {
    static FILE *log;
    struct timespec cpu;
    if (!log)
        log = tgl_probe_open("swaps");
    real_clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &cpu);
    fprintf(log, "%" PRIu64 " %" PRIu64 " %" PRIu64 "\n", tgl_now_ns(), count_round_trips(),
            (uint64_t)cpu.tv_sec * TGL_NS_PER_S + (uint64_t)cpu.tv_nsec);
}

static void draw_number(const struct tgl_watcher *watcher) {
    const float color[] = {(float)(swaps >> 16 & 255) / 255, (float)(swaps >> 8 & 255) / 255,
                           (float)(swaps & 255) / 255, 1};
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, watcher->height - TGL_MARK_SIDE, TGL_MARK_SIDE, TGL_MARK_SIDE);
    glClearBufferfv(GL_COLOR, 0, color);
    glScissor(watcher->width - TGL_MARK_SIDE, 0, TGL_MARK_SIDE, TGL_MARK_SIDE);
    glClearBufferfv(GL_COLOR, 0, color);
    glDisable(GL_SCISSOR_TEST);
}

static void copy_status(void) {
    FILE *from = tgl_checked(fopen("/proc/self/status", "r")), *to = tgl_probe_open("status");
    for (int character; (character = getc(from)) != EOF;)
        putc(character, to);
}

static void *find_real(const char *name) {
    return tgl_checked(dlsym(dlopen("libGL.so.1", RTLD_NOW), name));
}

TGL_EXPORT void glXSwapBuffers(Display *display, GLXDrawable drawable) { // NOLINT(readability-inconsistent-*)
    static void (*real_swap)(Display *, GLXDrawable);
    static struct tgl_watcher *watcher;
    static uint64_t end_ns = UINT64_MAX;
    swaps++;
    if (!real_swap) {
        if (setting("PROBE_SECONDS"))
            end_ns = tgl_now_ns() + setting("PROBE_SECONDS") * TGL_NS_PER_S;
        real_swap = find_real("glXSwapBuffers");
        if (strstr(glXQueryExtensionsString(display, DefaultScreen(display)), "GLX_EXT_swap_control"))
            ((PFNGLXSWAPINTERVALEXTPROC)glXGetProcAddressARB((const GLubyte *)"glXSwapIntervalEXT"))(display, drawable,
                                                                                                     0);
        if (setting("PROBE_WATCH_MS")) {
            XSync(display, False);
            watcher = tgl_watcher_start((uint32_t)drawable, (uint32_t)setting("PROBE_GRAB_EVERY"));
        }
    }
    if (watcher)
        draw_number(watcher);
    log_swap();
    real_swap(display, drawable);
    bool last = swaps == setting("PROBE_FRAMES") || tgl_now_ns() > end_ns;
    if (watcher && (last || setting("PROBE_LOCKSTEP"))) {
        XFlush(display);
        tgl_watcher_await(watcher, swaps);
    }
    if (!last)
        return;
    copy_status();
    if (watcher) {
        usleep((useconds_t)setting("PROBE_WATCH_MS") * 1000);
        tgl_watcher_finish(watcher);
    }
    fflush(NULL);
    _exit(0);
}

TGL_EXPORT __GLXextFuncPtr glXGetProcAddressARB(const GLubyte *name) {
    __GLXextFuncPtr (*real)(const GLubyte *) = find_real("glXGetProcAddressARB");
    return strcmp((const char *)name, "glXSwapBuffers") == 0 ? (__GLXextFuncPtr)glXSwapBuffers : real(name);
}

TGL_EXPORT __GLXextFuncPtr glXGetProcAddress(const GLubyte *name) { // NOLINT(readability-inconsistent-*)
    return glXGetProcAddressARB(name);
}
