/* An app may export its own version of a library that we use, as Node.js does with libuv and Godot with zstd. The
 * dynamic linker then binds to it both our calls and those that the system's library makes to itself. So at load we
 * point them back. A library that the app had loaded before us must stay as the app has it: if any of its calls go
 * astray, we load a second copy for ourselves.
 *
 * Linking statically would be simpler, but Debian's archives of libuv, libpng and TurboJPEG cannot go into a shared
 * object, and none would get security updates. RTLD_DEEPBIND and dlmopen() would part us from the app's malloc. */
#include "client/say.h"
#include "common/util.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <limits.h>
#include <link.h>
#include <stdbool.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <unistd.h>

#if __ELF_NATIVE_CLASS == 64
#define SYMBOL_INDEX ELF64_R_SYM
#else
#define SYMBOL_INDEX ELF32_R_SYM
#endif

/* A function of each private library, by which it is found. No object of these libraries passes between the app and
 * us, whereas X11 and Wayland must stay the app's. Each comes after those that it calls. */
static const char *const landmarks[] = {
    "deflate",         "png_write_row", "jpeg_std_error", "tjDecompress2", "LZ4_decompress_safe",
    "ZSTD_createCCtx", "CRYPTO_zalloc", "SSL_CTX_new",    "uv_loop_init",  "protobuf_c_message_pack"};

struct libraries {
    void *scope; /* Searches the client library and its dependencies alone. */
    size_t count;
    struct library {
        const struct link_map *loaded;
        void *copy; /* The handle of our second copy, if it needs one. */
        int copy_fd;
    } all[TGL_COUNT(landmarks)];
};

/* Code lies between an object's base and its dynamic section. dladdr() would take too long for thousands of calls. */
static bool has_code_at(const struct link_map *object, const void *address) {
    return (uintptr_t)address >= object->l_addr && (uintptr_t)address < (uintptr_t)object->l_ld;
}

/* The function that we must reach by this name, or NULL if it is in no private library. */
static void *private_function(const struct libraries *libraries, const char *name) {
    void *function = dlsym(libraries->scope, name);
    for (const struct library *library = libraries->all; library < libraries->all + libraries->count; library++)
        if (has_code_at(library->loaded, function))
            return library->copy ? dlsym(library->copy, name) : function;
    return NULL;
}

static uintptr_t dynamic_value(const struct link_map *object, int tag) {
    for (const ElfW(Dyn) *entry = object->l_ld; entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == tag)
            return entry->d_un.d_val;
    return 0;
}

/* Only on some processors has the dynamic linker added the base. */
static const char *dynamic_address(const struct link_map *object, int tag) {
    uintptr_t address = dynamic_value(object, tag);
    return (const char *)(address < object->l_addr ? address + object->l_addr : address);
}

/* Whether the page lies in a RELRO segment, which the dynamic linker has made read-only. */
static int is_sealed(struct dl_phdr_info *object, TGL_UNUSED size_t size, void *page) {
    uintptr_t page_mask = ~((uintptr_t)getpagesize() - 1);
    for (const ElfW(Phdr) *segment = object->dlpi_phdr; segment < object->dlpi_phdr + object->dlpi_phnum; segment++) {
        uintptr_t start = object->dlpi_addr + segment->p_vaddr, end = start + segment->p_memsz;
        if (segment->p_type == PT_GNU_RELRO && (uintptr_t)page >= (start & page_mask) &&
            (uintptr_t)page < (end & page_mask))
            return true;
    }
    return false;
}

static void store(void **slot, void *function) {
    void *page = (char *)slot - (uintptr_t)slot % (uintptr_t)getpagesize();
    bool sealed = dl_iterate_phdr(is_sealed, page);
    if (sealed && mprotect(page, getpagesize(), PROT_READ | PROT_WRITE))
        return;
    *slot = function;
    if (sealed)
        mprotect(page, getpagesize(), PROT_READ);
}

enum action { COUNT, REBIND };

static size_t strays_in_table(const struct libraries *libraries, const struct link_map *object, enum action action,
                              int table_tag, int size_tag, size_t stride) {
    const ElfW(Sym) *symbols = (const void *)dynamic_address(object, DT_SYMTAB);
    const char *names = dynamic_address(object, DT_STRTAB), *table = dynamic_address(object, table_tag);
    size_t count = 0;
    for (size_t at = 0, size = dynamic_value(object, size_tag); at < size; at += stride) {
        const ElfW(Rel) *relocation = (const void *)(table + at);
        const ElfW(Sym) *symbol = &symbols[SYMBOL_INDEX(relocation->r_info)];
        /* Data is left alone: the app may hold the one true copy of it. */
        if (ELF32_ST_TYPE(symbol->st_info) != STT_FUNC)
            continue;
        const char *name = names + symbol->st_name;
        void *ours = private_function(libraries, name), **slot = (void **)(object->l_addr + relocation->r_offset);
        if (!ours || *slot == ours)
            continue;
        /* A slot that is not bound yet points into its own object. */
        if (action == REBIND)
            store(slot, ours);
        else if (has_code_at(object, *slot) && dlsym(RTLD_DEFAULT, name) == ours)
            continue;
        count++;
    }
    return count;
}

/* Finds the object's references to private functions that lead, or will lead, somewhere else. */
static size_t strays(const struct libraries *libraries, const struct link_map *object, enum action action) {
    size_t call_stride = dynamic_value(object, DT_PLTREL) == DT_RELA ? sizeof(ElfW(Rela)) : sizeof(ElfW(Rel));
    return strays_in_table(libraries, object, action, DT_JMPREL, DT_PLTRELSZ, call_stride) +
           strays_in_table(libraries, object, action, DT_RELA, DT_RELASZ, sizeof(ElfW(Rela))) +
           strays_in_table(libraries, object, action, DT_REL, DT_RELSZ, sizeof(ElfW(Rel)));
}

static bool copy_file(const char *path, int to) {
    int from = open(path, O_RDONLY | O_CLOEXEC);
    if (from < 0)
        return false;
    ssize_t copied;
    while ((copied = sendfile(to, from, NULL, 1 << 30)) > 0)
        continue;
    close(from);
    return copied == 0;
}

/* The dynamic linker loads a file only once, and a path only once. So the copy is a file in memory, whose descriptor
 * stays open until all copies are loaded, and whose path has a "." that an app's own such path would not have. */
static struct link_map *load_copy(struct library *library) {
    const char *original = library->loaded->l_name;
    char folder[PATH_MAX], path[PATH_MAX + 16];
    library->copy_fd = memfd_create(basename(original), MFD_CLOEXEC);
    if (library->copy_fd < 0 || !copy_file(original, library->copy_fd) || !realpath("/proc/self/fd", folder))
        return NULL;
    snprintf(path, sizeof path, "%s/./%d", folder, library->copy_fd);
    library->copy = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
    struct link_map *copy;
    return library->copy && dlinfo(library->copy, RTLD_DI_LINKMAP, &copy) == 0 ? copy : NULL;
}

static bool was_loaded_before(const struct link_map *object, const struct link_map *self) {
    while (object && object != self)
        object = object->l_next;
    return object != NULL;
}

static struct link_map *object_at(const void *address) {
    Dl_info info;
    struct link_map *object;
    return address && dladdr1(address, &info, (void **)&object, RTLD_DL_LINKMAP) ? object : NULL;
}

static void add_library(struct libraries *libraries, const struct link_map *object, const struct link_map *self) {
    struct library *library = &libraries->all[libraries->count++];
    *library = (struct library){.loaded = object, .copy_fd = -1};
    if (!was_loaded_before(object, self)) {
        strays(libraries, object, REBIND);
    } else if (strays(libraries, object, COUNT)) {
        const struct link_map *copy = load_copy(library);
        if (copy)
            strays(libraries, copy, REBIND);
        else
            tgl_say("the app replaces parts of %s, and a second copy cannot be loaded; the two may clash",
                    object->l_name);
    }
}

__attribute__((constructor(101))) static void keep_our_dependencies(void) {
    const struct link_map *self = object_at((void *)keep_our_dependencies);
    struct libraries libraries = {.scope = self ? dlopen(self->l_name, RTLD_LAZY | RTLD_NOLOAD) : NULL};
    if (!libraries.scope)
        return;
    for (size_t i = 0; i < TGL_COUNT(landmarks); i++) {
        /* One library may hold two landmarks. */
        const struct link_map *object = object_at(dlsym(libraries.scope, landmarks[i]));
        if (object && !private_function(&libraries, landmarks[i]))
            add_library(&libraries, object, self);
    }
    strays(&libraries, self, REBIND);
    for (size_t i = 0; i < libraries.count; i++)
        if (libraries.all[i].copy_fd >= 0)
            close(libraries.all[i].copy_fd);
    dlclose(libraries.scope);
    dlerror();
}
