#include "server/render/host/ledger.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

int tglr_ledger_create(void) {
    const int fd = memfd_create("telegl-ledger", MFD_CLOEXEC | MFD_ALLOW_SEALING);
    if (fd < 0 || (ftruncate(fd, sizeof(struct tglr_ledger)) == 0 &&
                   fcntl(fd, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) == 0))
        return fd;
    close(fd);
    return -1;
}

struct tglr_ledger *tglr_ledger_map(int fd) {
    void *mapped = mmap(NULL, sizeof(struct tglr_ledger), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    return mapped == MAP_FAILED ? NULL : mapped;
}

uint64_t tglr_ledger_others(const struct tglr_ledger *ledger, uint32_t row) {
    uint64_t total = 0;
    for (uint32_t i = 0; i < ledger->rows_in_use && i < TGLR_LEDGER_ROWS; i++)
        total += i == row ? 0 : ledger->bytes[i];
    return total;
}

/* Writing before reading means that of two who claim at once, at least one sees the other. */
bool tglr_ledger_claim(struct tglr_ledger *ledger, uint32_t row, uint64_t bytes, uint64_t quota) {
    if (bytes > quota)
        return false;
    const uint64_t before = atomic_exchange(&ledger->bytes[row], bytes);
    const uint64_t total = bytes + tglr_ledger_others(ledger, row);
    if (total > quota)
        ledger->bytes[row] = before;
    return total <= quota;
}
