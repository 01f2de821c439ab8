/* Payloads, and a pool of freed ones: fresh memory of this size costs a page fault for every 4 KiB. */
#include "common/link/link.h"
#include "common/util.h"

#include <assert.h>
#include <pthread.h>

enum { SMALLEST_POOLED = 4096, CLASSES = 9, POOL_BYTES = 16 << 20, ALIGNMENT = 64 };
static_assert(SMALLEST_POOLED << (CLASSES - 1) == TGL_MAX_PAYLOAD, "the classes reach the largest payload");

#ifdef __SANITIZE_ADDRESS__
enum { POOLING = false }; /* The sanitizer must see each payload's true end and lifetime. */
#else
enum { POOLING = true };
#endif

struct block {
    struct tgl_payload payload;
    struct block *next;
    int size_class; /* -1 outside the pool. */
};
static_assert(sizeof(struct block) <= ALIGNMENT, "the bytes follow the block");

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct block *pool[CLASSES];
static size_t pooled_bytes;

static void lock_pool(void) {
    pthread_mutex_lock(&lock);
}

static void unlock_pool(void) {
    pthread_mutex_unlock(&lock);
}

__attribute__((constructor)) static void survive_forks(void) {
    pthread_atfork(lock_pool, unlock_pool, unlock_pool);
}

static size_t class_bytes(int size_class) {
    return (size_t)SMALLEST_POOLED << size_class;
}

static struct block *take_pooled(int size_class) {
    lock_pool();
    struct block *block = pool[size_class];
    if (block) {
        pool[size_class] = block->next;
        pooled_bytes -= class_bytes(size_class);
    }
    unlock_pool();
    return block;
}

struct tgl_payload *tgl_payload_new(size_t capacity) {
    assert(capacity <= TGL_MAX_BLOCK);
    int size_class = -1;
    void *memory = NULL;
    if (POOLING && capacity >= SMALLEST_POOLED && capacity <= TGL_MAX_PAYLOAD) {
        for (size_class = 0; class_bytes(size_class) < capacity;)
            size_class++;
        memory = take_pooled(size_class);
    }
    if (!memory)
        memory = tgl_checked(malloc(ALIGNMENT + (size_class < 0 ? capacity : class_bytes(size_class))));
    struct block *block = memory;
    *block = (struct block){{.capacity = capacity, .bytes = (uint8_t *)memory + ALIGNMENT}, NULL, size_class};
    return &block->payload;
}

void tgl_payload_free(struct tgl_payload *payload) {
    struct block *block = (struct block *)payload;
    if (block && block->size_class >= 0) {
        lock_pool();
        if (pooled_bytes + class_bytes(block->size_class) <= POOL_BYTES) {
            pooled_bytes += class_bytes(block->size_class);
            block->next = pool[block->size_class];
            pool[block->size_class] = block;
            block = NULL;
        }
        unlock_pool();
    }
    free(block);
}
