#include "server/render/host/control.h"

#include <errno.h>
#include <openssl/crypto.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum { MAX_SIZE = 32 << 10 };

union attachment {
    struct cmsghdr header;
    char space[CMSG_SPACE(sizeof(int))];
};

bool tglr_control_send(int channel, const Tgl__ControlMessage *message, int socket) {
    uint8_t bytes[MAX_SIZE];
    if (tgl__control_message__get_packed_size(message) > sizeof bytes)
        return false;
    struct iovec piece = {bytes, tgl__control_message__pack(message, bytes)};
    struct msghdr header = {.msg_iov = &piece, .msg_iovlen = 1};
    union attachment attachment = {.space = {0}};
    if (socket >= 0) {
        attachment.header.cmsg_len = CMSG_LEN(sizeof socket);
        attachment.header.cmsg_level = SOL_SOCKET;
        attachment.header.cmsg_type = SCM_RIGHTS;
        memcpy(attachment.space + CMSG_LEN(0), &socket, sizeof socket);
        header.msg_control = &attachment;
        header.msg_controllen = sizeof attachment;
    }
    return TEMP_FAILURE_RETRY(sendmsg(channel, &header, MSG_NOSIGNAL)) > 0;
}

static Tgl__WorkerAttach__TrafficKey describe_key(struct tgl_traffic_key *key) {
    Tgl__WorkerAttach__TrafficKey message = TGL__WORKER_ATTACH__TRAFFIC_KEY__INIT;
    message.secret = (ProtobufCBinaryData){sizeof key->secret, key->secret};
    message.sequence = key->sequence;
    return message;
}

bool tglr_control_attach(int channel, struct tgl_wire *wire, uint32_t grace_ms, uint64_t received) {
    struct tgl_traffic_keys keys;
    const int socket = tgl_wire_release(wire, &keys);
    Tgl__WorkerAttach__TrafficKey reading = describe_key(&keys.reading), writing = describe_key(&keys.writing);
    Tgl__WorkerAttach attach = TGL__WORKER_ATTACH__INIT;
    attach.grace_ms = grace_ms;
    attach.received = received;
    attach.tls_suite = keys.suite;
    attach.reading = &reading;
    attach.writing = &writing;
    const bool sent = socket >= 0 && tglr_control_send(channel, TGLR_CONTROL_MESSAGE(ATTACH, attach, &attach), socket);
    OPENSSL_cleanse(&keys, sizeof keys);
    if (socket >= 0)
        close(socket);
    return sent;
}

static bool read_key(struct tgl_traffic_key *key, const Tgl__WorkerAttach__TrafficKey *message) {
    if (!message || message->secret.len != sizeof key->secret)
        return false;
    memcpy(key->secret, message->secret.data, sizeof key->secret);
    key->sequence = message->sequence;
    return true;
}

struct tgl_wire *tglr_control_take_wire(const Tgl__WorkerAttach *attach, int socket) {
    struct tgl_traffic_keys keys = {.suite = attach->tls_suite};
    /* The sandbox hides OpenSSL's config, and telegld has followed that in choosing the suite. */
    if (keys.suite && !(read_key(&keys.reading, attach->reading) && read_key(&keys.writing, attach->writing) &&
                        OPENSSL_init_crypto(OPENSSL_INIT_NO_LOAD_CONFIG, NULL))) {
        close(socket);
        return NULL;
    }
    return tgl_wire_continue(socket, &keys);
}

Tgl__ControlMessage *tglr_control_receive(int channel, int *socket) {
    uint8_t bytes[MAX_SIZE];
    union attachment attachment;
    struct msghdr header = {.msg_iov = &(struct iovec){bytes, sizeof bytes},
                            .msg_iovlen = 1,
                            .msg_control = socket ? &attachment : NULL,
                            .msg_controllen = socket ? sizeof attachment : 0};
    ssize_t size;
    /* A peer that ends with messages unread causes one ECONNRESET, ahead of its own last words. */
    do
        size = recvmsg(channel, &header, MSG_CMSG_CLOEXEC);
    while (size < 0 && (errno == EINTR || errno == ECONNRESET));
    if (socket)
        *socket = -1;
    if (size < 0)
        return NULL;
    if (socket && header.msg_controllen >= CMSG_LEN(sizeof *socket))
        memcpy(socket, attachment.space + CMSG_LEN(0), sizeof *socket);
    Tgl__ControlMessage *message = size ? tgl__control_message__unpack(NULL, (size_t)size, bytes) : NULL;
    errno = EPROTO;
    return message;
}
