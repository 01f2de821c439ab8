/* Tells telegld what the sandbox refuses the driver, for `telegld check`. A driver rarely says so itself.
 *
 * The seccomp filter hands each call that it does not allow to a thread here, which refuses it as the filter would
 * have. It also hands over the calls that open files and make folders. The thread makes those itself, since Landlock
 * binds it too, and so sees which fail. It is outside the filter, so a worker with a stranger's session never has it.
 */
#pragma once

#include <seccomp.h>
#include <stdbool.h>

/* Whether the filter must leave this call to the thread. */
bool tglr_refusals_takes_call(const char *name);

/* Starts the thread, and loads the filter, whose default action is SCMP_ACT_NOTIFY. False if the kernel cannot do that,
 * and telegld has then been told. */
bool tglr_refusals_load_filter(scmp_filter_ctx filter);

/* Nothing is listed before this, so the sandbox can first try itself out. */
void tglr_refusals_begin(void);
