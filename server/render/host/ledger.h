/* How much memory each of one tenant's workers holds, in memory that they share, so that the quota is the tenant's and
 * not each session's. A worker writes only its own row; telegld clears the row of one that has gone. */
#pragma once

#include <assert.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

enum { TGLR_LEDGER_ROWS = 1 << 17 };

struct tglr_ledger {
    _Atomic uint32_t rows_in_use;
    _Atomic uint64_t bytes[TGLR_LEDGER_ROWS];
};

static_assert(sizeof(struct tglr_ledger) == 8 + (1 << 20), "workers of other releases map the same ledger");

/* A descriptor of an empty ledger whose size cannot change, or -1. */
int tglr_ledger_create(void);
/* NULL on failure. */
struct tglr_ledger *tglr_ledger_map(int fd);

/* The sum of all rows but this one. */
uint64_t tglr_ledger_others(const struct tglr_ledger *ledger, uint32_t row);

/* Raises the row to this many bytes, unless all rows together would then be over the quota. */
bool tglr_ledger_claim(struct tglr_ledger *ledger, uint32_t row, uint64_t bytes, uint64_t quota);
