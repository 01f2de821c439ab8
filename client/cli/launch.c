#include "client/cli/launch.h"

#include "client/preload/preload.h"
#include "common/link/files.h"
#include "common/link/ticket.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <libgen.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xcb/xcb.h>

enum { MAX_SCREENS = 16 };

/* libglvnd's glXQueryVersion fails on an X server without GLX, and apps then give up. */
static bool libglvnd_serves(void) {
    /* It stays open, since an X server may reset when its last client leaves. */
    static xcb_connection_t *display;
    if (!dlopen("libGLX.so.0", RTLD_LAZY | RTLD_LOCAL) || !dlopen("libGL.so.1", RTLD_LAZY | RTLD_LOCAL))
        return false;
    display = xcb_connect(NULL, NULL);
    xcb_query_extension_reply_t *glx = xcb_query_extension_reply(display, xcb_query_extension(display, 3, "GLX"), NULL);
    const bool absent = glx && !glx->present;
    free(glx);
    return !absent;
}

/* For a variable that holds a list with colons. */
static void add_to_list(const char *variable, const char *entry, bool goes_first) {
    const char *others = getenv(variable);
    char *list;
    others = others ? others : "";
    if (asprintf(&list, "%s%s%s", goes_first ? entry : others, *others ? ":" : "", goes_first ? others : entry) < 0)
        tgl_checked(NULL);
    setenv(variable, list, 1);
    free(list);
}

static void search_first(const char *file) {
    char directory[PATH_MAX];
    add_to_list("LD_LIBRARY_PATH", dirname(strcpy(directory, file)), true);
}

bool tgl_launch_choose_library(char library[PATH_MAX], char error[TGL_REASON_SIZE]) {
    char manifest[PATH_MAX], standalone[PATH_MAX];
    if (!tgl_install_path(library, "../libGL", TGL_LIBRARY_DIRECTORY, TGL_VENDOR_FILE, error) ||
        !tgl_install_path(manifest, "../libGL", TGL_LIBRARY_DIRECTORY, "telegl_egl.json", error))
        return false;
    /* This only proves that it loads. The app's libglvnd loads it again, by name. */
    if (!dlopen(library, RTLD_LAZY | RTLD_LOCAL))
        return tgl_fail(error, "cannot load the library: %s", dlerror());
    if (strpbrk(library, ":;"))
        return tgl_fail(error, "the loader cannot search a path with ':' or ';' in it: %.300s", library);

    search_first(library);
    unsetenv(TGL_STANDALONE_VARIABLE);
    if (!libglvnd_serves()) {
        if (!tgl_install_path(standalone, "../libGL", TGL_LIBRARY_DIRECTORY, "standalone/libGL.so.1", error))
            return false;
        search_first(standalone);
        setenv(TGL_STANDALONE_VARIABLE, dirname(standalone), 1);
    }
    setenv(TGL_VENDOR_VARIABLE, TGL_VENDOR_NAME, 1);
    setenv("__EGL_VENDOR_LIBRARY_FILENAMES", manifest, 1);
    /* These would outrank the vendor's name. */
    for (int screen = 0; screen < MAX_SCREENS; screen++) {
        char name[64];
        snprintf(name, sizeof name, "__GLX_FORCE_VENDOR_LIBRARY_%d", screen);
        unsetenv(name);
    }
    return true;
}

bool tgl_launch_preload(const struct tgl_launch *launch, char error[TGL_REASON_SIZE]) {
    char library[PATH_MAX], alias[PATH_MAX];
    if (!tgl_install_path(library, "../libGL", TGL_LIBRARY_DIRECTORY, TGL_PRELOAD_FILE, error))
        return false;
    /* A space separates the entries of LD_PRELOAD, and cannot be escaped. */
    const bool needs_alias = strchr(library, ' ') != NULL;
    snprintf(alias, sizeof alias, "%s/" TGL_PRELOAD_FILE, launch->directory);
    if (needs_alias && symlink(library, alias) != 0)
        return tgl_fail(error, "cannot make %.300s: %s", alias, strerror(errno));
    add_to_list("LD_PRELOAD", needs_alias ? alias : library, false);
    /* An app built with AddressSanitizer refuses any preload, lest it replace malloc. Ours does not. */
    add_to_list("ASAN_OPTIONS", "verify_asan_link_order=0", true);
    return true;
}

const char *tgl_launch_named_server(const struct tgl_options *options) {
    const char *variable = getenv(TGL_SERVER_VARIABLE);
    return options->server ? options->server : variable && *variable ? variable : NULL;
}

/* Its path goes into lists, so it must not hold their separators. */
static bool make_directory(struct tgl_launch *launch, char error[TGL_REASON_SIZE]) {
    const char *const places[] = {getenv("XDG_RUNTIME_DIR"), getenv("TMPDIR"), "/tmp"};
    for (size_t i = 0; i < TGL_COUNT(places); i++) {
        if (places[i] && *places[i] == '/' && !strpbrk(places[i], ", :") &&
            snprintf(launch->directory, sizeof launch->directory, "%s/telegl-XXXXXX", places[i]) <
                (int)sizeof launch->directory &&
            mkdtemp(launch->directory))
            return true;
    }
    *launch->directory = '\0';
    return tgl_fail(error, "cannot make a folder in /tmp: %s", strerror(errno));
}

/* Every process of the run maps this file and adds to it; see common/stats.h. We only read it. */
static bool make_counters(struct tgl_launch *launch, char error[TGL_REASON_SIZE]) {
    char path[sizeof launch->tickets];
    snprintf(path, sizeof path, "%s/counters", launch->directory);
    const int fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    /* With its blocks allocated, a full disk cannot turn into a SIGBUS in the app. */
    const int failure = fd < 0 ? errno : posix_fallocate(fd, 0, sizeof *launch->stats);
    void *mapped = failure ? MAP_FAILED : mmap(NULL, sizeof *launch->stats, PROT_READ, MAP_SHARED, fd, 0);
    if (mapped == MAP_FAILED)
        tgl_fail(error, "cannot make %s: %s", path, strerror(failure ? failure : errno));
    else
        launch->stats = mapped;
    close(fd);
    setenv(TGL_STATS_VARIABLE, path, 1);
    return launch->stats != NULL;
}

/* The app may change its directory before it connects. */
static void name_server(const struct tgl_address *address) {
    char path[PATH_MAX], text[PATH_MAX + 8];
    const bool relative = address->local && *address->host != '/' && realpath(address->host, path);
    snprintf(text, sizeof text, "%s%s", relative ? "unix:" : "", relative ? path : address->text);
    setenv(TGL_SERVER_VARIABLE, text, 1);
}

bool tgl_launch_begin(struct tgl_launch *launch, const char *server, char error[TGL_REASON_SIZE]) {
    struct tgl_login login;
    if ((server && !tgl_login_find(&login, server, error)) || !make_directory(launch, error) ||
        !make_counters(launch, error))
        return false;
    snprintf(launch->tickets, sizeof launch->tickets, "%s/tickets", launch->directory);
    mkdir(launch->tickets, 0700);
    setenv(TGL_TICKETS_VARIABLE, launch->tickets, 1);
    if (server)
        name_server(&login.address);
    return server || tgl_private_server_start(launch, error);
}

static int remove_entry(const char *path, TGL_UNUSED const struct stat *status, TGL_UNUSED int kind,
                        TGL_UNUSED struct FTW *place) {
    remove(path);
    return 0;
}

void tgl_launch_end(struct tgl_launch *launch) {
    if (!*launch->directory)
        return;
    tgl_tickets_collect(launch->tickets);
    tgl_private_server_stop(launch);
    nftw(launch->directory, remove_entry, 2, FTW_DEPTH | FTW_PHYS);
}
