#include "server/render/host/control.h"

#include <errno.h>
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
