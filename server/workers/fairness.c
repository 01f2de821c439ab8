/* Each step of niceness divides a thread's weight by 1.25. While other tenants are at work, the n busy sessions of one
 * get the niceness that divides theirs by n, so that together they weigh as much as a tenant with one. */
#include "server/workers/fairness.h"

#include "server/workers/session.h"

#include <errno.h>
#include <math.h>
#include <sys/resource.h>

static int niceness_for(uint64_t busy_sessions) {
    return busy_sessions > 1 ? (int)ceil(log((double)busy_sessions) / log(1.25)) : 0;
}

static void set_niceness(struct tgl_session *session, int niceness) {
    static bool warned;
    const int own = getpriority(PRIO_PROCESS, 0);
    const bool done = setpriority(PRIO_PGRP, (id_t)session->worker->pid, own + niceness) == 0;
    if (!done && errno == ESRCH)
        return; /* The worker has yet to make its group. */
    if (!done && !warned)
        tgl_log(
            TGL_WARNING("fairness_limited"),
            "a worker that was slowed for another tenant's sake stays so; give telegld LimitNICE=+0 (ulimit -e 20)");
    warned |= !done;
    session->niceness = niceness;
}

void tgl_fairness_balance(struct tgl_server *server) {
    struct tgl_session *session;
    TAILQ_FOREACH (session, &server->sessions, entry)
        session->worker->tenant->busy_sessions = 0;
    unsigned busy_tenants = 0;
    TAILQ_FOREACH (session, &server->sessions, entry) {
        if (tgl_session_is_busy(session) && !session->worker->tenant->busy_sessions++)
            busy_tenants++;
    }
    TAILQ_FOREACH (session, &server->sessions, entry) {
        const int niceness = busy_tenants > 1 ? niceness_for(session->worker->tenant->busy_sessions) : 0;
        if (niceness != session->niceness)
            set_niceness(session, niceness);
    }
}
