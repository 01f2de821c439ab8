/* `telegld check` tries each device as a session would, and says what to do about whatever fails. */
#include "common/gl/extensions.h"
#include "server/check/report.h"
#include "server/check/steps.h"
#include "server/commands/commands.h"

#include <string.h>

/* The check of one device. */
struct checker {
    struct tgl_config *config;
    const struct tgl_devices *devices;
    int index;
    struct tgl_report *report;
    struct tgl_trial_notes notes;
    struct tgl_trial *trial;
    json_t *measures;
};

/* Returns whether there is a driver to try. */
static bool judge_listing(const struct checker *checker) {
    const struct tgl_found_device *device = &checker->devices->entries[checker->index];
    struct tgl_report *report = checker->report;
    const bool is_idle_gpu = tgl_devices_is_idle_gpu(checker->devices, checker->index);
    if (*device->node && !is_idle_gpu && (!device->usable || device->software)) {
        tgl_report_add(report, TGL_FINDING_NOTE, "device", NULL, "another device in the list drives this GPU");
        return false;
    }
    if (!device->usable)
        tgl_report_add(report, TGL_FINDING_FAILED, "device",
                       "Install the GPU's EGL driver, and add the server's user to the group that owns its node.", "%s",
                       device->renderer);
    else if (is_idle_gpu)
        tgl_report_add(report, TGL_FINDING_FAILED, "device",
                       "Install a Mesa that is newer than the GPU, or its maker's EGL driver.",
                       "no driver knows this GPU, so it renders in software");
    else if (device->software && tgl_devices_fall_back(checker->devices, checker->config))
        tgl_report_add(report, TGL_FINDING_WARNING, "device",
                       "If the machine has a GPU, load its kernel module and install its EGL driver. If not, set "
                       "device = software.",
                       "the server would fall back to this software device, which is slow");
    else
        tgl_report_add(report, TGL_FINDING_OK, "device", NULL, "%s", device->software ? "software" : "hardware");
    return device->usable;
}

/* After a failure the worker may be dead or confused, so the next step gets a new one. False if that does not start. */
static bool have_worker(struct checker *checker) {
    if (checker->trial && !*checker->trial->failure)
        return true;
    if (checker->trial)
        tgl_trial_end(checker->trial);
    checker->trial = tgl_trial_start(checker->config, checker->devices, checker->index, &checker->notes);
    if (*checker->trial->failure)
        tgl_report_add(checker->report, TGL_FINDING_FAILED, "start",
                       "If it works with --sandbox off, add what was refused to driver-paths, or give worker-user the "
                       "node's group.",
                       "%s", checker->trial->failure);
    return !*checker->trial->failure;
}

static void judge_start(const struct checker *checker) {
    const struct tgl_trial *trial = checker->trial;
    const Tgl__Device *device = trial->device;
    tgl_report_add(checker->report, TGL_FINDING_OK, "start", NULL, "%s, by %s", device->driver_version, device->vendor);
    if (*trial->missing_layers)
        tgl_report_add(
            checker->report, TGL_FINDING_WARNING, "sandbox",
            "Do not serve tenants who distrust each other like this. Landlock needs Linux 5.13, and its name in lsm=.",
            "it lacks %s", trial->missing_layers);
    else
        tgl_report_add(checker->report, TGL_FINDING_OK, "sandbox", NULL, "every layer is in force");
}

static void take_step(struct checker *checker, const struct tgl_step *step) {
    struct tgl_trial *trial = checker->trial;
    if (!tgl_trial_offers(trial, step->api)) {
        tgl_report_add(checker->report, TGL_FINDING_NOTE, step->name, NULL,
                       "not tried: the driver's version is too low");
        return;
    }
    struct tgl_step_run run = {.trial = trial, .measures = checker->measures};
    snprintf(run.summary, sizeof run.summary, "%s", step->summary);
    run.surface = step->sends_frames ? tgl_trial_open_context(trial, step->api, TGL_FRAME_WIDTH, TGL_FRAME_HEIGHT, true)
                                     : tgl_trial_open_context(trial, step->api, TGL_STEP_SIDE, TGL_STEP_SIDE, false);
    step->run(&run);
    tgl_trial_close_context(trial, run.surface);
    if (*trial->failure)
        tgl_report_add(
            checker->report, TGL_FINDING_FAILED, step->name,
            step->advice ? step->advice
                         : "Look at dmesg, and try a newer driver. If it stays, report it with `telegld check --json`.",
            "%s", trial->failure);
    else
        tgl_report_add(checker->report, TGL_FINDING_OK, step->name, NULL, "%s", run.summary);
}

static void judge_gpu_guards(const struct checker *checker) {
    struct tgl_trial *trial = checker->trial;
    if (tgl_extension_listed(trial->device->egl_extensions, "EGL_EXT_create_context_robustness"))
        tgl_report_add(checker->report, TGL_FINDING_OK, "resets", NULL, "the driver offers to report them");
    else
        tgl_report_add(checker->report, TGL_FINDING_WARNING, "resets", "Restart telegld after a reset of the GPU.",
                       "the driver lacks EGL_EXT_create_context_robustness, so nobody learns of one");
    tgl_trial_await_report(trial);
    if (*trial->failure || *trial->gpu_bytes_fault)
        tgl_report_add(
            checker->report, TGL_FINDING_WARNING, "backstop",
            "The quota misses shaders and display lists on this GPU. Watch its memory with its maker's tools.", "%s",
            *trial->failure ? trial->failure : trial->gpu_bytes_fault);
    else
        tgl_report_add(checker->report, TGL_FINDING_OK, "backstop", NULL, "the kernel tells a worker's GPU memory");
}

static void take_steps(struct checker *checker) {
    static const struct tgl_step *const lists[] = {tgl_scene_steps, tgl_guard_steps, tgl_frame_steps};
    const bool is_gpu = !checker->devices->entries[checker->index].software;
    if (!have_worker(checker))
        return;
    judge_start(checker);
    for (size_t i = 0; i < TGL_COUNT(lists); i++) {
        for (const struct tgl_step *step = lists[i]; step->name; step++) {
            if (!have_worker(checker))
                return;
            if (is_gpu || !step->is_for_gpus)
                take_step(checker, step);
        }
    }
    if (is_gpu && have_worker(checker))
        judge_gpu_guards(checker);
}

/* Takes over the list. Drivers try much that they can do without, so these are no failures. */
static void add_notes(struct tgl_report *report, const char *key, json_t *list, const char *step, const char *prefix) {
    for (size_t i = 0; !report->is_json && i < json_array_size(list); i++)
        tgl_report_add(report, TGL_FINDING_NOTE, step, NULL, "%s%s", prefix,
                       json_string_value(json_array_get(list, i)));
    json_object_set_new(report->device, key, list);
}

static void check_device(struct tgl_config *config, const struct tgl_devices *devices, int index,
                         struct tgl_report *report) {
    struct checker checker = {config,
                              devices,
                              index,
                              report,
                              .measures = json_object(),
                              .notes = {json_array(), json_array(), json_array(), false}};
    tgl_report_begin_device(report, &devices->entries[index], index);
    if (judge_listing(&checker))
        take_steps(&checker);
    if (checker.trial)
        tgl_trial_end(checker.trial);
    if (checker.notes.lacks_refusals)
        tgl_report_add(report, TGL_FINDING_NOTE, "refused", NULL, "unknown: seccomp cannot notify in this process");
    json_object_set_new(report->device, "measures", checker.measures);
    add_notes(report, "refused_calls", checker.notes.refused_calls, "refused", "the system call ");
    add_notes(report, "refused_files", checker.notes.refused_files, "refused", "");
    add_notes(report, "driver_output", checker.notes.output, "driver says", "");
}

/* All of them, unless the config narrows them down. */
static uint32_t devices_to_check(const struct tgl_devices *devices, const struct tgl_config *config) {
    char unused[TGL_REASON_SIZE];
    if (strcasecmp(config->device, "auto") == 0)
        return UINT32_MAX;
    uint32_t selected = tgl_devices_select(devices, config->device, unused);
    for (size_t i = 0; i < config->tenant_count; i++)
        selected |= tgl_devices_select(devices, config->tenants[i].device, unused);
    return selected;
}

bool tgl_command_check(const struct tgl_invocation *invocation, char error[TGL_REASON_SIZE]) {
    static struct tgl_devices devices;
    signal(SIGPIPE, SIG_IGN);
    struct tgl_config *config = tgl_config_load(&invocation->source, error);
    if (!config)
        return false;
    struct tgl_report report = tgl_report_begin(invocation->json);
    const bool is_listed = tgl_devices_find(&devices, error);
    const uint32_t selected = devices_to_check(&devices, config);
    for (int i = 0; i < devices.count; i++) {
        if (selected & 1U << i)
            check_device(config, &devices, i, &report);
    }
    const bool can_serve = is_listed && tgl_devices_check(&devices, config, error);
    tgl_report_end(&report, can_serve ? NULL : error);
    tgl_config_free(config);
    return can_serve && (!report.failures || tgl_fail(error, "%u of the checks failed", report.failures));
}
