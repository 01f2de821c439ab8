/* `telegld check`, on drivers that are sound and on ones that are broken on purpose. */
#include "tests/e2e/devices/machine.h"

#include <linux/landlock.h>
#include <sys/syscall.h>
#include <unistd.h>

static json_t *first_device(const struct tgl_test_process *run) {
    static json_t *report;
    report = json_loads(run->out, 0, NULL);
    cr_assert(report, "%s", tgl_test_describe(run));
    cr_assert_eq(json_is_true(json_object_get(report, "passed")), run->status == 0);
    return json_array_get(json_object_get(report, "devices"), 0);
}

static const char *text(const json_t *object, const char *key) {
    const char *value = json_string_value(json_object_get(object, key));
    return value ? value : "";
}

/* "STEP: MESSAGE" on a line for each finding with this result. */
static const char *findings(const json_t *device, const char *result) {
    const char *lines = "";
    const json_t *list = json_object_get(device, "findings");
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *finding = json_array_get(list, i);
        if (strcmp(text(finding, "result"), result) != 0)
            continue;
        cr_assert(strcmp(result, "failed") != 0 || *text(finding, "advice"));
        lines = tgl_test_format("%s%s: %s\n", lines, text(finding, "step"), text(finding, "message"));
    }
    return lines;
}

static void assert_holds(const char *whole, const char *const *parts) {
    for (; *parts; parts++)
        cr_assert(strstr(whole, *parts), "\"%s\" is not in:\n%s", *parts, whole);
}

Test(check, passes_a_sound_gpu_and_measures_it) {
    tgl_machine_new(1);
    struct tgl_test_process run = tgl_machine_telegld(TGL_LIST("check", "--json", "--device", "0a:00.0"));
    TGL_ASSERT_STATUS(run, 0);
    const json_t *device = first_device(&run);
    cr_assert_str_eq(text(device, "renderer"), "Mock GPU 0");
    assert_holds(findings(device, "ok"), TGL_LIST("shaders:", "es:", "blending:", "multisample:", "compute:", "legacy:",
                                                  "quota:", "scrubbing:", "backstop:"));
    for (const char *const *name = TGL_LIST("readback_ms", "lossless_ms", "jpeg_ms"); *name; name++)
        cr_assert_gt(json_real_value(json_object_get(json_object_get(device, "measures"), *name)), 0, "%s", *name);
}

Test(check, names_each_fault_of_a_driver_and_goes_on) {
    tgl_machine_new(1)->gpus[0].faults = TGL_MOCK_DOES_NOT_BLEND | TGL_MOCK_CRASHES_IN_COMPUTE |
                                         TGL_MOCK_SHOWS_OLD_DATA | TGL_MOCK_READS_BGRA_AS_RGBA |
                                         TGL_MOCK_GIVES_NO_STATISTICS;
    struct tgl_test_process run = tgl_machine_telegld(TGL_LIST("check", "--json", "--device", "0"));
    TGL_ASSERT_STATUS(run, 1);
    const json_t *device = first_device(&run);
    assert_holds(findings(device, "failed"),
                 TGL_LIST("blending: the pixel at 0,0 is 78140a, and should be f02814\n", "compute: the worker crashed",
                          "scrubbing: a new texture holds old data\n", "lossless: the frame's pixel at 0,0"));
    assert_holds(run.err, TGL_LIST("6 of the checks failed"));
    assert_holds(findings(device, "warning"), TGL_LIST("backstop: the GPU's kernel driver gives no DRM memory"));
    assert_holds(run.out, TGL_LIST("mock: the ring is stuck"));
}

Test(check, outlasts_a_driver_that_hangs) {
    tgl_machine_new(1)->gpus[0].faults = TGL_MOCK_WEDGES;
    struct tgl_test_process run = tgl_machine_telegld(TGL_LIST("check", "--device", "0", "--watchdog", "1s"));
    TGL_ASSERT_STATUS(run, 1);
    assert_holds(run.out, TGL_LIST("FAILED clear        the driver hung for 1 s\n"));
}

Test(check, lists_what_the_sandbox_refused) {
    if (syscall(SYS_landlock_create_ruleset, NULL, 0, LANDLOCK_CREATE_RULESET_VERSION) < 1)
        cr_skip_test("this kernel has no Landlock");
    tgl_machine_new(1)->gpus[0].faults = TGL_MOCK_NEEDS_ITS_FILE;
    struct tgl_test_process run = tgl_machine_telegld(TGL_LIST("check", "--device", "0"));
    TGL_ASSERT_STATUS(run, 1);
    assert_holds(run.out, TGL_LIST("FAILED start", "driver-paths", "refused      the system call socket\n",
                                   ("refused      " TGL_MOCK_FILE "\n")));
}

Test(check, fails_on_a_gpu_that_does_not_start_or_is_not_there) {
    struct tgl_mock_machine *machine = tgl_machine_new(1);
    machine->gpus[0].faults = TGL_MOCK_DOES_NOT_START;
    machine->lacks_software_device = true;
    struct tgl_test_process run = tgl_machine_telegld(TGL_LIST("check", "--json", "--device", "0b:00.0"));
    TGL_ASSERT_STATUS(run, 1);
    cr_assert_null(first_device(&run));
    assert_holds(run.out, TGL_LIST("there is no usable device 0b:00.0"));

    run = tgl_machine_telegld(TGL_LIST("check", "--json"));
    TGL_ASSERT_STATUS(run, 1);
    assert_holds(findings(first_device(&run), "failed"), TGL_LIST("device: ", "cannot open /dev/dri/renderD900"));
    assert_holds(run.out, TGL_LIST("EGL offers no usable device"));
}
