/* The ways in which the library gets into an app: through libglvnd, or as the stand-alone libGL. */
#include "tests/e2e/link/rig.h"
#include "tests/support/scenario.h"

#include <dlfcn.h>
#include <string.h>

#define GUEST (TGL_BUILD_DIR "/tests/e2e/platform/guest")
#define LIBRARIES TGL_BUILD_DIR "/client/libGL"
#define STANDALONE (LIBRARIES "/standalone/libGL.so.1")
#define PRELOAD (LIBRARIES "/libtelegl_preload.so")
#define MANIFEST (LIBRARIES "/telegl_egl.json")
#define MINIMAL_ROOT (TGL_SOURCE_DIR "/tests/e2e/platform/minimal-root")
#define LINKERS_OWN "__bss_start _edata _end"

static void require_guest_drew(struct tgl_test_process *guest, const char *yellow, bool standalone) {
    cr_assert_eq(guest->status, 0, "%s", tgl_test_describe(guest));
    const char *at = guest->out;
    for (int round = 0; round < 2; round++) {
        at = strstr(at, "\nTeleGL (");
        cr_assert(at, "%s", guest->out);
        at = strstr(at, tgl_test_format(" shows %s with %d samples\n", yellow, 4 * round));
        cr_assert(at, "%s", guest->out);
    }
    cr_assert_eq(strstr(guest->out, "/standalone/libGL.so.1\n") != NULL, standalone, "%s", guest->out);
}

static struct tgl_test_process run_on(struct tgl_test_service display, const char *const *app) {
    struct tgl_test_process process = tgl_test_app_run(tgl_test_shared_server(), NULL, app, TGL_LIST(display.setting));
    tgl_test_stop(&display.process);
    return process;
}

Test(loading, survives_dlclose_and_foreign_symbols) {
    struct tgl_test_process guest = run_on(tgl_test_display_start(), TGL_LIST(GUEST));
    require_guest_drew(&guest, "ffff00", false);
}

/* The slow link brings in zstd, the tenant TLS, the quality JPEG, and the saved frames libpng and zlib. */
Test(loading, keeps_apart_from_the_apps_versions_of_its_libraries) {
    tgl_rig_init(NULL);
    const char *connection_string = tgl_rig_add_tenant("alice", NULL);
    struct tgl_test_service link = tgl_test_slowlink_start(tgl_rig_serve(NULL).address, 10, 0);
    struct tgl_test_service display = tgl_test_display_start_with(TGL_LIST("-noreset"));
    const char *login = tgl_rig_login(connection_string, link.address, NULL);
    const char *const *apps[] = {TGL_LIST(GUEST),
                                 TGL_LIST(GUEST, "libz.so.1", "libpng16.so.16", "libturbojpeg.so.0", "liblz4.so.1",
                                          "libzstd.so.1", "libssl.so.3", "libuv.so.1", "libprotobuf-c.so.1")};
    for (size_t i = 0; i < TGL_COUNT(apps); i++) {
        const char *folder = tgl_test_scratch(tgl_test_format("frames-%zu", i));
        struct tgl_test_process guest =
            tgl_test_app_run(link.address, TGL_LIST("--quality", "50", "--save-frames", folder), apps[i],
                             TGL_LIST(display.setting, login));
        require_guest_drew(&guest, "ffff00", false);
        struct tgl_test_process saved = tgl_test_run(TGL_LIST("ls", folder), NULL, TGL_TEST_PATIENCE_S);
        cr_assert(strstr(saved.out, ".png"), "%s", tgl_test_describe(&guest));
    }
    tgl_test_stop(&link.process);
    tgl_test_stop(&display.process);
}

Test(loading, stands_alone_where_the_x_server_has_no_glx) {
    struct tgl_test_process guest = run_on(tgl_test_display_start_with(TGL_LIST("-extension", "GLX")), TGL_LIST(GUEST));
    require_guest_drew(&guest, "ffff00", true);
}

/* Each is given the app's command line. A sanitizer's runtime must stay preloaded, so the third keeps all but ours. */
static const char *const start_scripts[] = {
    "LD_LIBRARY_PATH=/opt/app/lib exec \"$@\"",
    "unset LD_LIBRARY_PATH; \"$@\"; exit",
    "export LD_LIBRARY_PATH=/opt/app/lib; exec env LD_PRELOAD=\"${LD_PRELOAD%\"${LD_PRELOAD##*:}\"}libm.so.6\" \"$@\"",
};

static void run_start_scripts(struct tgl_test_service display, bool standalone) {
    const char *const *egl = TGL_SCENARIO_COMMAND("egl_x11/draws_through_xcb");
    for (size_t i = 0; i < TGL_COUNT(start_scripts); i++) {
        const char *server = tgl_test_shared_server(), *script = start_scripts[i];
        struct tgl_test_process run =
            tgl_test_app_run(server, NULL, TGL_LIST("sh", "-c", script, "sh", GUEST), TGL_LIST(display.setting));
        require_guest_drew(&run, "ffff00", standalone);
        run = tgl_test_app_run(server, NULL, TGL_LIST("sh", "-c", script, "sh", egl[0], egl[1], egl[2]),
                               TGL_LIST(display.setting));
        cr_assert(run.status == 0 && strstr(run.out, "through TeleGL") && !strstr(run.err, "no session"), "%s",
                  tgl_test_describe(&run));
    }
    tgl_test_stop(&display.process);
}

Test(loading, outlasts_start_scripts) {
    run_start_scripts(tgl_test_display_start_with(TGL_LIST("-noreset")), false);
}

Test(loading, outlasts_start_scripts_when_it_stands_alone) {
    run_start_scripts(tgl_test_display_start_with(TGL_LIST("-noreset", "-extension", "GLX")), true);
}

Test(loading, says_when_an_empty_environment_lost_it) {
    const struct tgl_test_process run =
        tgl_test_app_run(tgl_test_shared_server(), NULL, TGL_LIST("env", "-i", "sh", "-c", "env; exit 3"), NULL);
    cr_assert(run.status == 3 && strstr(run.err, "no session was opened") && !strstr(run.out, "LD_"), "%s",
              tgl_test_describe(&run));
}

Test(loading, has_visuals_at_depth_16) {
    struct tgl_test_process guest =
        run_on(tgl_test_display_start_with(TGL_LIST("-screen", "0", "320x240x16")), TGL_LIST(GUEST));
    require_guest_drew(&guest, "ffe0", false);
}

/* The scenarios link libGL and libEGL, and check for themselves that TeleGL answered and Mesa was not loaded. */
Test(loading, runs_linked_apps_without_the_glx_extension) {
    struct tgl_test_service display = tgl_test_display_start_with(TGL_LIST("-extension", "GLX"));
    const char *const names[] = {"glx/refuses_bad_contexts_with_x_errors",     "glx/has_the_sgi_names",
                                 "glx/has_visuals_for_multisampling_and_srgb", "glx/has_a_see_through_visual",
                                 "glx/lists_a_visuals_own_config_first",       "egl_x11/draws_through_xcb"};
    for (size_t i = 0; i < TGL_COUNT(names); i++) {
        struct tgl_test_process run = tgl_test_app_run(
            tgl_test_shared_server(), NULL, TGL_LIST(TGL_BUILD_DIR "/tests/e2e-tests", "--scenario", names[i]),
            TGL_LIST(display.setting));
        cr_expect(run.status == 0 && strstr(run.out, "through TeleGL"), "%s: %s", names[i], tgl_test_describe(&run));
    }
    tgl_test_stop(&display.process);
}

Test(loading, stands_alone_in_a_root_without_mesa_or_libglvnd) {
    struct tgl_test_service display = tgl_test_display_start();
    const char *root = tgl_test_scratch("root");
    struct tgl_test_process guest =
        tgl_test_run(TGL_LIST(MINIMAL_ROOT, root, TGL_TEST_TELEGL, GUEST, STANDALONE, PRELOAD, MANIFEST, "--",
                              TGL_TEST_TELEGL, "run", "--server", tgl_test_shared_server(), "--", GUEST),
                     TGL_LIST(display.setting), TGL_TEST_PATIENCE_S);
    tgl_test_stop(&display.process);
    require_guest_drew(&guest, "ffff00", true);
    struct tgl_test_process files = tgl_test_run(TGL_LIST("find", root, "-type", "f"), NULL, TGL_TEST_PATIENCE_S);
    cr_assert(strstr(files.out, "/libX11.so"), "%s", files.out);
    cr_assert(!strstr(files.out, "libGLdispatch") && !strstr(files.out, "mesa"), "%s", files.out);
}

static char *exports_of(const char *library) {
    struct tgl_test_process nm = tgl_test_run(
        TGL_LIST("nm", "--dynamic", "--defined-only", "--format=just-symbols", library), NULL, TGL_TEST_PATIENCE_S);
    cr_assert_eq(nm.status, 0, "%s", tgl_test_describe(&nm));
    return tgl_test_format("\n%s", nm.out);
}

Test(loading, exports_all_that_the_systems_libgl_does_and_nothing_but_gl) {
    Dl_info system;
    cr_assert(dladdr(dlsym(dlopen("libGL.so.1", RTLD_LAZY), "glClear"), &system));
    char *ours = exports_of(STANDALONE), *theirs = exports_of(system.dli_fname);
    int compared = 0;
    for (char *name = strtok(theirs, "\n"); name; name = strtok(NULL, "\n"), compared++)
        cr_assert(name[0] == '_' || strstr(ours, tgl_test_format("\n%s\n", name)), "%s is missing", name);
    cr_assert_gt(compared, 3000);
    for (char *name = strtok(ours, "\n"); name; name = strtok(NULL, "\n"))
        cr_assert(strncmp(name, "gl", 2) == 0 || strstr(LINKERS_OWN, name), "%s is exported", name);
    for (char *name = strtok(exports_of(LIBRARIES "/libGLX_telegl.so.0"), "\n"); name; name = strtok(NULL, "\n"))
        cr_assert(strstr("__egl_Main __glx_Main " LINKERS_OWN, name), "%s is exported", name);
}
