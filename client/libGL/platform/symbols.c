/* An app may export its own copy of a library that we use, as Node.js does with libuv and OpenSSL. The dynamic linker
 * then binds our calls to that copy, whatever its version. So at load we point them back at our own dependencies.
 *
 * Linking statically would be simpler, but Debian's archives of libuv, libpng and libjpeg are not position-independent.
 * RTLD_DEEPBIND would also part us from the app's malloc. */
#include "common/util.h"

#include <dlfcn.h>
#include <link.h>
#include <stdbool.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#if __ELF_NATIVE_CLASS == 64
#define SYMBOL_INDEX ELF64_R_SYM
#else
#define SYMBOL_INDEX ELF32_R_SYM
#endif

/* No object of these passes between the app and us. X11 and Wayland must stay the app's. */
static bool is_private_library(const char *path) {
    static const char *const names[] = {"libuv.so",   "libprotobuf-c.so", "libssl.so",    "libcrypto.so",
                                        "liblz4.so",  "libpng16.",        "libxxhash.so", "libz.so",
                                        "libzstd.so", "libturbojpeg.so"};
    for (size_t i = 0; i < TGL_COUNT(names); i++)
        if (strncmp(basename(path), names[i], strlen(names[i])) == 0)
            return true;
    return false;
}

/* Data is left alone: the app may hold the one true copy of it. */
static bool is_private_function(void *address) {
    Dl_info info;
    const ElfW(Sym) *symbol = NULL;
    return dladdr1(address, &info, (void **)&symbol, RTLD_DL_SYMENT) && symbol &&
           ELF32_ST_TYPE(symbol->st_info) == STT_FUNC && is_private_library(info.dli_fname);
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

/* `scope` searches this library and its dependencies alone. */
static void rebind_table(const struct link_map *object, void *scope, int table_tag, int size_tag, size_t stride) {
    const ElfW(Sym) *symbols = (const void *)dynamic_address(object, DT_SYMTAB);
    const char *names = dynamic_address(object, DT_STRTAB), *table = dynamic_address(object, table_tag);
    for (size_t at = 0, size = dynamic_value(object, size_tag); at < size; at += stride) {
        const ElfW(Rel) *relocation = (const void *)(table + at);
        if (!SYMBOL_INDEX(relocation->r_info))
            continue;
        const char *name = names + symbols[SYMBOL_INDEX(relocation->r_info)].st_name;
        void *ours = dlsym(scope, name), *theirs = dlsym(RTLD_DEFAULT, name);
        void **slot = (void **)(object->l_addr + relocation->r_offset);
        /* A slot for calls may not have been bound yet. */
        if (ours && ours != theirs && (table_tag == DT_JMPREL || *slot == theirs) && is_private_function(ours))
            store(slot, ours);
    }
}

static void rebind(const struct link_map *object, void *scope) {
    bool with_addends = dynamic_value(object, DT_PLTREL) == DT_RELA;
    rebind_table(object, scope, DT_JMPREL, DT_PLTRELSZ, with_addends ? sizeof(ElfW(Rela)) : sizeof(ElfW(Rel)));
    rebind_table(object, scope, DT_RELA, DT_RELASZ, sizeof(ElfW(Rela)));
    rebind_table(object, scope, DT_REL, DT_RELSZ, sizeof(ElfW(Rel)));
}

/* Libraries that were loaded before us are the app's too, and stay as it has them. */
__attribute__((constructor(101))) static void keep_our_dependencies(void) {
    Dl_info info;
    struct link_map *self;
    if (!dladdr1((void *)keep_our_dependencies, &info, (void **)&self, RTLD_DL_LINKMAP))
        return;
    void *scope = dlopen(self->l_name, RTLD_LAZY | RTLD_NOLOAD);
    if (!scope)
        return;
    for (const struct link_map *object = self; object; object = object->l_next)
        if (object == self || is_private_library(object->l_name))
            rebind(object, scope);
    dlclose(scope);
    dlerror();
}
