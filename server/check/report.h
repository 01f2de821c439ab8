/* What `telegld check` has found. It is gathered as the JSON that docs/drivers.md describes. As text, each finding is
 * printed at once, so that a driver which hangs the machine is seen where it did. */
#pragma once

#include "server/workers/devices.h"

#include <jansson.h>

enum tgl_finding { TGL_FINDING_OK, TGL_FINDING_NOTE, TGL_FINDING_WARNING, TGL_FINDING_FAILED };

struct tgl_report {
    bool is_json;
    unsigned failures;
    json_t *root;
    json_t *device; /* The one in hand. It belongs to the root. */
};

struct tgl_report tgl_report_begin(bool is_json);
void tgl_report_begin_device(struct tgl_report *report, const struct tgl_found_device *device, int index);

/* About the device in hand. The advice says what to do, and may be NULL unless it is a warning or a failure. */
void tgl_report_add(struct tgl_report *report, enum tgl_finding finding, const char *step, const char *advice,
                    const char *format, ...) TGL_PRINTF(5);

/* Prints the JSON, if that was asked for, and frees it. `error` is why the server could not even start, or NULL. */
void tgl_report_end(struct tgl_report *report, const char *error);
