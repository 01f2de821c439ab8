#include <criterion/criterion.h>
#include <unistd.h>

#include "server/render/host/gpu_memory.h"
#include "server/render/host/ledger.h"

static uint64_t parse(const char *text, uint64_t *client) {
    FILE *file = fmemopen((char *)text, strlen(text), "r");
    const uint64_t bytes = tglr_gpu_memory_parse(file, client);
    fclose(file);
    return bytes;
}

Test(gpu_memory, sums_the_regions_once) {
    uint64_t client = 0;
    cr_assert_eq(parse("pos:\t7\nflags:\t02\n", &client), 0);
    cr_assert_eq(parse("drm-client-id:\t12\ndrm-memory-vram:\t3 KiB\ndrm-memory-gtt: \t5\n", &client), 3077);
    cr_assert_eq(client, 12);
    cr_assert_eq(parse("drm-total-vram:\t2 MiB\ndrm-resident-vram:\t1 MiB\ndrm-memory-vram:\t1024 KiB\n"
                       "drm-total-cycles-rcs:\t999\ndrm-total-gtt:\t1 MiB\n",
                       &client),
                 3 << 20);
}

Test(ledger, a_refused_claim_holds_nothing) {
    const int fd = tglr_ledger_create();
    struct tglr_ledger *one = tglr_ledger_map(fd), *other = tglr_ledger_map(fd);
    one->rows_in_use = 2;
    cr_assert(tglr_ledger_claim(one, 0, 60, 100));
    cr_assert_not(tglr_ledger_claim(other, 1, 41, 100));
    cr_assert(tglr_ledger_claim(one, 0, 100, 100));
    cr_assert_neq(ftruncate(fd, 0), 0); /* That would crash telegld at its next write. */
}
