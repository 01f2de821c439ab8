#include "server/render/device/worker.h"

#include "common/clock.h"
#include "common/gl/sizes.h"

#include <assert.h>
#include <stdarg.h>

void tglr_worker_fail(struct tglr_worker *worker, const char *format, ...) {
    if (*worker->failure)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(worker->failure, sizeof worker->failure, format, arguments);
    va_end(arguments);
}

/* Only the GL thread is ever busy. A driver's thread may push too, and must leave the watchdog's clock alone. */
static _Thread_local bool is_busy;

void tglr_worker_pause(struct tglr_worker *worker) {
    is_busy = false;
    worker->counters.frame_ns += tgl_now_ns() - atomic_exchange(&worker->counters.busy_since_ns, 0);
}

void tglr_worker_resume(struct tglr_worker *worker) {
    is_busy = true;
    worker->counters.busy_since_ns = tgl_now_ns();
}

void tglr_worker_push(struct tglr_worker *worker, const Tgl__Message *message, struct tgl_payload *payload) {
    const bool was_busy = is_busy;
    if (was_busy)
        tglr_worker_pause(worker);
    tgl_link_send(worker->link, message, payload);
    if (was_busy)
        tglr_worker_resume(worker);
}

uint64_t tglr_memory_room(const struct tglr_worker *worker) {
    const struct tglr_limits *limits = &worker->limits;
    if (!limits->memory_bytes)
        return 0;
    const uint64_t others = limits->memory_of_others ? limits->memory_of_others() : 0;
    const uint64_t used = tgl_size_add(worker->counters.memory_bytes, others);
    return limits->memory_bytes - TGL_MIN(used, limits->memory_bytes - 1);
}

bool tglr_memory_fits(struct tglr_worker *worker, uint64_t freed, uint64_t taken) {
    assert(freed <= worker->counters.memory_bytes); /* Only what was counted can be freed. */
    const uint64_t quota = worker->limits.memory_bytes;
    const uint64_t total = tgl_size_add(worker->counters.memory_bytes - freed, taken);
    bool (*claim)(uint64_t) = worker->limits.claim_memory;
    return !quota || taken <= freed || (total <= quota && (!claim || claim(total)));
}

bool tglr_memory_allows(struct tglr_worker *worker, uint64_t freed, uint64_t taken) {
    const bool allowed = tglr_memory_fits(worker, freed, taken);
    worker->counters.quota_refusals += !allowed;
    return allowed;
}
