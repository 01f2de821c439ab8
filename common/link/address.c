#include "common/link/address.h"

#include "common/clock.h"
#include "common/link/awake.h"
#include "common/link/text.h"

#include <arpa/inet.h>
#include <netdb.h>
#include <string.h>
#include <sys/un.h>

#define HOST_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_"

static bool parse_path(struct tgl_address *address, const char *path, char error[TGL_REASON_SIZE]) {
    const size_t limit = sizeof((struct sockaddr_un){0}.sun_path) - 1;
    if (!*path || strlen(path) > limit)
        return tgl_fail(error, "the path of a Unix socket must have 1 to %zu bytes", limit);
    address->local = true;
    snprintf(address->host, sizeof address->host, "%s", path);
    snprintf(address->text, sizeof address->text, "unix:%s", path);
    return true;
}

bool tgl_address_parse(struct tgl_address *address, const char *text, char error[TGL_REASON_SIZE]) {
    *address = (struct tgl_address){.port = TGL_DEFAULT_PORT};
    if (strncmp(text, "unix:", strlen("unix:")) == 0)
        return parse_path(address, text + strlen("unix:"), error);

    const bool bracketed = *text == '[';
    const char *host = text + bracketed;
    const size_t host_size = strspn(host, bracketed ? HOST_CHARACTERS ":%" : HOST_CHARACTERS);
    const char *rest = host + host_size;
    if (!host_size || host_size >= sizeof address->host || (bracketed && *rest++ != ']') || (*rest && *rest != ':'))
        return tgl_fail(error, "an address is HOST:PORT, [IPV6]:PORT or unix:PATH");
    if (*rest++) {
        const unsigned long port = strtoul(rest, NULL, 10);
        if (!*rest || rest[strspn(rest, "0123456789")] || port > UINT16_MAX)
            return tgl_fail(error, "an address is HOST:PORT, [IPV6]:PORT or unix:PATH, with a port up to 65535");
        address->port = (uint16_t)port;
    }
    for (size_t i = 0; i < host_size; i++)
        address->host[i] = (char)(host[i] >= 'A' && host[i] <= 'Z' ? host[i] - 'A' + 'a' : host[i]);
    snprintf(address->text, sizeof address->text, bracketed ? "[%s]:%u" : "%s:%u", address->host, address->port);
    return true;
}

struct lookup {
    struct gaicb request;
    struct addrinfo hints;
    char host[TGL_HOST_SIZE], port[8];
};

/* A name server that does not answer would hold getaddrinfo() far past the deadline. */
static int look_up(const struct tgl_address *address, uint64_t deadline_ns, struct addrinfo **found) {
    struct lookup *lookup = TGL_NEW(struct lookup);
    memcpy(lookup->host, address->host, sizeof lookup->host);
    snprintf(lookup->port, sizeof lookup->port, "%u", address->port);
    lookup->hints = (struct addrinfo){.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICHOST};
    int status = getaddrinfo(lookup->host, lookup->port, &lookup->hints, found);
    if (status != 0) {
        lookup->hints.ai_flags = 0;
        struct gaicb *request = &lookup->request;
        *request = (struct gaicb){.ar_name = lookup->host, .ar_service = lookup->port, .ar_request = &lookup->hints};
        status = getaddrinfo_a(GAI_NOWAIT, &request, 1, NULL);
        while ((status == 0 || status == EAI_INPROGRESS) && (status = gai_error(request)) == EAI_INPROGRESS) {
            const int step_ms = tgl_awake_step_ms(deadline_ns);
            if (!step_ms) {
                /* One that the resolver's thread has begun is still written to, so it stays. */
                if (gai_cancel(request) == EAI_CANCELED)
                    free(lookup);
                return EAI_AGAIN;
            }
            const struct timespec patience = tgl_timespec((uint64_t)step_ms * TGL_NS_PER_MS);
            gai_suspend((const struct gaicb *[]){request}, 1, &patience);
        }
        *found = request->ar_result;
    }
    free(lookup);
    return status;
}

int tgl_address_resolve(const struct tgl_address *address, struct tgl_endpoint endpoints[TGL_MAX_ENDPOINTS],
                        uint64_t deadline_ns, char error[TGL_REASON_SIZE]) {
    if (address->local) {
        struct sockaddr_un path = {.sun_family = AF_UNIX};
        memcpy(path.sun_path, address->host, sizeof path.sun_path - 1);
        memcpy(&endpoints[0].storage, &path, sizeof path);
        endpoints[0].size = sizeof path;
        return 1;
    }
    struct addrinfo *found = NULL;
    const int status = look_up(address, deadline_ns, &found);
    if (status != 0)
        return tgl_fail(error, "%s", gai_strerror(status));
    int count = 0;
    for (const struct addrinfo *entry = found; entry && count < TGL_MAX_ENDPOINTS; entry = entry->ai_next) {
        memcpy(&endpoints[count].storage, entry->ai_addr, entry->ai_addrlen);
        endpoints[count++].size = entry->ai_addrlen;
    }
    freeaddrinfo(found);
    return count;
}

bool tgl_endpoint_is_loopback(const struct tgl_endpoint *endpoint) {
    const struct in6_addr *six = &((const struct sockaddr_in6 *)&endpoint->storage)->sin6_addr;
    switch (endpoint->storage.ss_family) {
    case AF_INET: return ntohl(((const struct sockaddr_in *)&endpoint->storage)->sin_addr.s_addr) >> 24 == 127;
    case AF_INET6: return IN6_IS_ADDR_LOOPBACK(six) || (IN6_IS_ADDR_V4MAPPED(six) && six->s6_addr[12] == 127);
    default: return endpoint->storage.ss_family == AF_UNIX;
    }
}

void tgl_endpoint_format(const struct tgl_endpoint *endpoint, char text[TGL_ADDRESS_SIZE]) {
    char host[TGL_HOST_SIZE] = "unknown", port[8] = "0";
    if (endpoint->storage.ss_family == AF_UNIX) {
        snprintf(text, TGL_ADDRESS_SIZE, "unix:%.107s", ((const struct sockaddr_un *)&endpoint->storage)->sun_path);
        return;
    }
    getnameinfo((const struct sockaddr *)&endpoint->storage, endpoint->size, host, sizeof host, port, sizeof port,
                NI_NUMERICHOST | NI_NUMERICSERV);
    snprintf(text, TGL_ADDRESS_SIZE, endpoint->storage.ss_family == AF_INET6 ? "[%s]:%s" : "%s:%s", host, port);
}
