/* One line on standard error for each event, as text or JSON. Any text is safe to pass. Loop thread only. */
#pragma once

#include "common/util.h"

#include <stdbool.h>
#include <stdint.h>

enum tgl_log_level { TGL_LOG_INFO, TGL_LOG_WARNING, TGL_LOG_ERROR };

struct tgl_log_entry {
    enum tgl_log_level level;
    const char *event;  /* A stable name, for filters. */
    const char *tenant; /* May be NULL. */
    uint64_t session;   /* May be 0. */
};

void tgl_log_configure(bool json, enum tgl_log_level least);
void tgl_log(struct tgl_log_entry entry, const char *format, ...) TGL_PRINTF(2);

#define TGL_INFO(name) ((struct tgl_log_entry){.level = TGL_LOG_INFO, .event = (name)})
#define TGL_WARNING(name) ((struct tgl_log_entry){.level = TGL_LOG_WARNING, .event = (name)})
#define TGL_ERROR(name) ((struct tgl_log_entry){.level = TGL_LOG_ERROR, .event = (name)})

/* Keeps a source that strangers drive from flooding the log. Starts as all zeros. */
struct tgl_log_budget {
    uint64_t period_start_ns;
    unsigned lines;
};

bool tgl_log_budget_allows(struct tgl_log_budget *budget);
