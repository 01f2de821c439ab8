#include "server/render/host/supervisor.h"

#include "common/clock.h"
#include "common/util.h"
#include "server/render/host/control.h"
#include "server/render/host/gpu_memory.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

static void add_gpu_memory(const struct tglr_supervisor *supervisor, Tgl__WorkerReport *message) {
    static uint64_t bytes, read_ns;
    static char error[TGL_REASON_SIZE];
    if (tgl_now_ns() - read_ns >= TGL_NS_PER_S) {
        bytes = tglr_gpu_memory(error);
        read_ns = tgl_now_ns();
    }
    message->gpu_bytes = bytes;
    message->gpu_bytes_fault = supervisor->has_gpu && !bytes ? error : "";
}

static uint64_t ms_since(uint64_t start_ns) {
    return start_ns ? (tgl_now_ns() - start_ns) / TGL_NS_PER_MS : 0;
}

static void report(const struct tglr_supervisor *supervisor) {
    const struct tglr_counters *counters = supervisor->counters;
    const struct tgl_link_measures measures = tgl_link_measure(supervisor->link);
    struct timespec cpu;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &cpu);
    uint64_t totals[TGLR_TOTALS] = {
        [TGLR_TOTAL_FRAMES] = counters->frames,
        [TGLR_TOTAL_FRAME_NS] = counters->frame_ns,
        [TGLR_TOTAL_BYTES_SENT] = measures.bytes_sent,
        [TGLR_TOTAL_BYTES_RECEIVED] = measures.bytes_received,
        [TGLR_TOTAL_LINKS] = counters->links,
        [TGLR_TOTAL_LINK_FAILURES] = counters->link_failures,
        [TGLR_TOTAL_QUOTA_REFUSALS] = counters->quota_refusals,
        [TGLR_TOTAL_RESETS] = counters->resets,
        [TGLR_TOTAL_RESUMES] = measures.resumes,
        [TGLR_TOTAL_CPU_NS] = (uint64_t)cpu.tv_sec * TGL_NS_PER_S + (uint64_t)cpu.tv_nsec,
    };
    const uint64_t busy_since_ns = counters->busy_since_ns;
    const uint64_t busy_ms = ms_since(busy_since_ns), drawing_ms = ms_since(counters->drawing_since_ns);
    Tgl__WorkerReport message = TGL__WORKER_REPORT__INIT;
    message.totals = totals;
    message.n_totals = TGLR_TOTALS;
    message.memory_bytes = counters->memory_bytes;
    if (!busy_since_ns) /* Otherwise a claim may not be counted yet. */
        *supervisor->ledger_row = message.memory_bytes;
    message.busy_ms = TGL_MAX(busy_ms, drawing_ms);
    message.round_trip_ns = measures.round_trip_ns;
    message.staging_bytes = counters->staging_bytes;
    add_gpu_memory(supervisor, &message);
    message.connected = measures.connected;
    tglr_control_send(TGLR_CONTROL_FD, TGLR_CONTROL_MESSAGE(REPORT, report, &message), -1);
}

void tglr_supervisor_report_end(const char *reason) {
    Tgl__WorkerEnd end = TGL__WORKER_END__INIT;
    end.reason = (char *)(reason ? reason : "");
    tglr_control_send(TGLR_CONTROL_FD, TGLR_CONTROL_MESSAGE(ENDED, ended, &end), -1);
}

static void obey(const struct tglr_supervisor *supervisor) {
    int socket;
    Tgl__ControlMessage *message = tglr_control_receive(TGLR_CONTROL_FD, &socket);
    if (!message || message->body_case == TGL__CONTROL_MESSAGE__BODY_END) {
        tgl_link_close(supervisor->link, message ? message->end->reason : "the server has stopped");
        _exit(0); /* The GL thread may never come back from the driver. */
    }
    if (message->body_case == TGL__CONTROL_MESSAGE__BODY_ATTACH && socket >= 0)
        tgl_link_resume(supervisor->link, socket, message->attach->received);
    tgl__control_message__free_unpacked(message, NULL);
}

static void *supervise(void *argument) {
    const struct tglr_supervisor *supervisor = argument;
    struct pollfd watched[] = {{TGLR_CONTROL_FD, POLLIN, 0}, {supervisor->stop_fd, POLLIN, 0}};
    while (!watched[1].revents) {
        if (poll(watched, TGL_COUNT(watched), TGLR_REPORT_MS) > 0 && watched[0].revents)
            obey(supervisor);
        report(supervisor);
    }
    return NULL;
}

bool tglr_supervisor_start(struct tglr_supervisor *supervisor) {
    supervisor->stop_fd = eventfd(0, EFD_CLOEXEC);
    return supervisor->stop_fd >= 0 && pthread_create(&supervisor->thread, NULL, supervise, supervisor) == 0;
}

void tglr_supervisor_stop(struct tglr_supervisor *supervisor) {
    eventfd_write(supervisor->stop_fd, 1);
    pthread_join(supervisor->thread, NULL);
    close(supervisor->stop_fd);
}
