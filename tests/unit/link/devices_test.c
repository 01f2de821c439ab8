#include <criterion/criterion.h>

#include "server/workers/devices.h"

static const struct tgl_devices host = {4,
                                        {{"", "llvmpipe", .software = true, .usable = true},
                                         {"/dev/dri/renderD900", "", .usable = false},
                                         {"/dev/dri/renderD901", "one", .usable = true},
                                         {"/dev/dri/renderD902", "two", .usable = true}}};
static char error[TGL_REASON_SIZE];

Test(devices, hardware_comes_before_software) {
    cr_assert_eq(tgl_devices_select(&host, "auto", error), 1 << 2 | 1 << 3);
    struct tgl_devices no_gpu = host;
    no_gpu.count = 2;
    cr_assert_eq(tgl_devices_select(&no_gpu, "auto", error), 1 << 0);
}

Test(devices, are_named_by_number_or_node) {
    cr_assert_eq(tgl_devices_select(&host, "software, /dev/dri/renderD902", error), 1 << 0 | 1 << 3);
    cr_assert_eq(tgl_devices_select(&host, "2", error), 1 << 2);
    cr_assert_eq(tgl_devices_select(&host, "2,1", error), 0);
    cr_assert(strstr(error, "no usable device 1"));
}

Test(devices, the_least_loaded_is_picked_unless_the_tenant_is_tied) {
    static const struct tgl_config config = {.device = "auto"};
    static const struct tgl_tenant_config free_tenant, tied_tenant = {.device = "2"};
    cr_assert_eq(tgl_devices_pick(&host, &config, &free_tenant, (unsigned[TGL_MAX_DEVICES]){0}), 2);
    cr_assert_eq(tgl_devices_pick(&host, &config, &free_tenant, (unsigned[TGL_MAX_DEVICES]){0, 0, 8, 3}), 3);
    cr_assert_eq(tgl_devices_pick(&host, &config, &tied_tenant, (unsigned[TGL_MAX_DEVICES]){0, 0, 8, 3}), 2);
}

/* As on a machine with NVIDIA's driver, where Mesa lists the same GPU again. */
static const struct tgl_devices listed_twice = {
    3,
    {{"/dev/dri/renderD900", "llvmpipe", "0000:0a:00.0", .software = true, .usable = true},
     {"/dev/dri/renderD900", "one", "0000:0a:00.0", "0123abcd-0000-1111-2222-333344445555", .usable = true},
     {"", "llvmpipe", .software = true, .usable = true}}};

Test(devices, are_named_by_pci_address_or_uuid_as_other_tools_write_them) {
    static const char *const names[] = {"0000:0a:00.0",
                                        "0a:00.0",
                                        "00000000:0A:00.0",
                                        "/dev/dri/renderD900",
                                        "0123abcd-0000-1111-2222-333344445555",
                                        "GPU-0123ABCD-0000-1111-2222-333344445555",
                                        "auto"};
    for (size_t i = 0; i < TGL_COUNT(names); i++)
        cr_expect_eq(tgl_devices_select(&listed_twice, names[i], error), 1 << 1, "%s", names[i]);
    static const char *const others[] = {"0001:0a:00.0", "0a:00.1", "00.0", "::", "GPU-", "0123abcd", "000"};
    for (size_t i = 0; i < TGL_COUNT(others); i++)
        cr_expect_eq(tgl_devices_select(&listed_twice, others[i], error), 0, "%s", others[i]);
    cr_assert_eq(tgl_devices_select(&listed_twice, "software", error), 1 << 2);
}

static bool falls_back(const struct tgl_devices *devices, const char *servers, const char *tenants) {
    static struct tgl_tenant_config tenant;
    static struct tgl_config config = {.tenants = &tenant, .tenant_count = 1};
    snprintf(config.device, sizeof config.device, "%s", servers);
    snprintf(tenant.device, sizeof tenant.device, "%s", tenants);
    return tgl_devices_fall_back(devices, &config);
}

Test(devices, software_is_a_fallback_unless_it_was_asked_for) {
    struct tgl_devices no_gpu = host;
    no_gpu.count = 2;
    cr_assert(falls_back(&no_gpu, "auto", "") && falls_back(&no_gpu, "software", "auto"));
    cr_assert_not(falls_back(&no_gpu, "software", "0") || falls_back(&no_gpu, "any", ""));
    cr_assert_not(falls_back(&listed_twice, "auto", "software"));
    cr_assert(falls_back(&listed_twice, "auto", "0"));
    cr_assert(tgl_devices_is_idle_gpu(&host, 1));
    cr_assert_not(tgl_devices_is_idle_gpu(&host, 0) || tgl_devices_is_idle_gpu(&listed_twice, 0));
}
