/* `telegld check` plays both telegld and the client for a real worker, which is set up and confined as a session's is.
 * A trial is one such worker. All of it runs on the caller's thread, and every wait has an end.
 *
 * A failure never unwinds. The first is noted, and later calls do nothing, so a step looks at it only once, at its
 * end. */
#pragma once

#include "server/workers/spawn.h"

#include <jansson.h>
#include <pthread.h>

enum { TGL_TRIAL_QUOTA = 48 << 20 };

/* What the workers of one device said beside their results. The arrays hold distinct strings, a limited number. */
struct tgl_trial_notes {
    json_t *refused_calls, *refused_files, *output;
    bool lacks_refusals; /* The kernel cannot tell what seccomp refuses. */
};

struct tgl_trial {
    char failure[TGL_REASON_SIZE]; /* Empty while all is well. */
    const Tgl__Device *device;     /* NULL if the worker did not start. */
    char missing_layers[TGL_REASON_SIZE], gpu_bytes_fault[TGL_REASON_SIZE];
    uint32_t last_id; /* Of contexts, surfaces and GL objects. */

    /* For calls.c. */
    uint32_t context;
    bool is_es;
    unsigned version;
    struct tgl_payload *batch;

    /* Private. */
    struct tgl_trial_notes *notes;
    uint64_t patience_ms;
    uv_loop_t loop;
    uv_process_t process;
    uv_pipe_t output;
    uv_poll_t poll;
    uv_timer_t timer;
    uv_async_t wake;
    int channel;
    bool is_running, has_reported;
    char folder[32], line[TGL_REASON_SIZE / 2];
    size_t line_size;
    struct tgl_link *link;
    struct tgl_packet *description;
    pthread_mutex_t lock; /* For the queue, which the link's thread fills. */
    struct tgl_packet *first, **last;
};

/* Returns once the worker has opened the device, or has failed. The notes must outlive the trial. */
struct tgl_trial *tgl_trial_start(struct tgl_config *config, const struct tgl_devices *devices, int device,
                                  struct tgl_trial_notes *notes);
void tgl_trial_end(struct tgl_trial *trial);

/* Returns false. */
bool tgl_trial_fail(struct tgl_trial *trial, const char *format, ...) TGL_PRINTF(2);

/* Takes over the payload, which may be NULL. */
void tgl_trial_send(struct tgl_trial *trial, const Tgl__Message *message, struct tgl_payload *payload);
/* The worker's next message of this kind, for the caller to free; others are dropped. NULL after a failure. */
struct tgl_packet *tgl_trial_receive(struct tgl_trial *trial, Tgl__Message__BodyCase kind);
/* Waits until gpu_bytes_fault is known. */
void tgl_trial_await_report(struct tgl_trial *trial);
