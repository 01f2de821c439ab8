/* Text that people write: the config, and connection strings. */
#include <string.h>

#include "common/link/login.h"
#include "server/config/config.h"
#include "tests/fuzz/fuzzer.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = strndup((const char *)data, size), error[TGL_REASON_SIZE], written[TGL_LOGIN_SIZE];
    struct tgl_config *config = tgl_config_parse(text, "/etc/telegld.conf", &(struct tgl_config_source){0}, error);
    for (size_t i = 0; config && i < config->tenant_count; i++)
        FUZZ_REQUIRE(tgl_name_is_valid(config->tenants[i].name));
    tgl_config_free(config);

    struct tgl_login login, again;
    if (tgl_login_parse(&login, text, error)) {
        tgl_login_format(&login, written);
        FUZZ_REQUIRE(tgl_login_parse(&again, written, error));
        FUZZ_REQUIRE(!strcmp(again.token, login.token) && !strcmp(again.address.text, login.address.text));
    }
    free(text);
    return 0;
}
