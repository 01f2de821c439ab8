#include "server/check/report.h"

#include <assert.h>
#include <stdarg.h>
#include <sys/utsname.h>

enum { DIGITS = 4 };

struct tgl_report tgl_report_begin(bool is_json) {
    struct utsname system;
    char kernel[TGL_REASON_SIZE];
    uname(&system);
    tgl_fail(kernel, "%s %s %s", system.sysname, system.release, system.machine);
    tgl_text_copy_printable(kernel, sizeof kernel, kernel);
    return (struct tgl_report){
        .is_json = is_json,
        .root = tgl_checked(json_pack("{ss ss s[]}", "version", TGL_VERSION, "kernel", kernel, "devices"))};
}

void tgl_report_begin_device(struct tgl_report *report, const struct tgl_found_device *device, int index) {
    const char *renderer = device->usable ? device->renderer : "", *name = tgl_device_name(device);
    if (!report->is_json)
        printf("%sDevice %d: %s%s%s\n", report->device ? "\n" : "", index, renderer, *renderer && *name ? ", " : "",
               name);
    report->device = tgl_checked(json_pack("{si ss ss ss ss sb s[]}", "number", index, "renderer", renderer, "node",
                                           device->node, "pci_address", device->pci_address, "uuid", device->uuid,
                                           "software", device->software, "findings"));
    json_array_append_new(json_object_get(report->root, "devices"), report->device);
}

void tgl_report_add(struct tgl_report *report, enum tgl_finding finding, const char *step, const char *advice,
                    const char *format, ...) {
    static const char *const keys[] = {"ok", "note", "warning", "failed"}, *const words[] = {"ok", "note", "WARN",
                                                                                             "FAILED"};
    assert(advice || finding < TGL_FINDING_WARNING);
    char message[2 * TGL_REASON_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    tgl_text_copy_printable(message, sizeof message, message);
    report->failures += finding == TGL_FINDING_FAILED;
    json_array_append_new(
        json_object_get(report->device, "findings"),
        json_pack("{ss ss ss ss*}", "step", step, "result", keys[finding], "message", message, "advice", advice));
    if (report->is_json)
        return;
    printf("%-6s %-12s %s\n", words[finding], step, message);
    if (advice)
        printf("%-19s %s\n", "", advice);
    fflush(stdout);
}

void tgl_report_end(struct tgl_report *report, const char *error) {
    char printable[TGL_REASON_SIZE];
    if (error) {
        tgl_text_copy_printable(printable, sizeof printable, error);
        json_object_set_new(report->root, "error", json_string(printable));
    }
    json_object_set_new(report->root, "passed", json_boolean(!report->failures && !error));
    if (report->is_json) {
        json_dumpf(report->root, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(DIGITS));
        putchar('\n');
    }
    json_decref(report->root);
}
