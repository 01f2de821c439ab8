#include "client/libGL/state/unchecked.h"

#include "client/libGL/state/strings.h"
#include "client/say.h"

atomic_bool tgl_unchecked_was_used;

void tgl_unchecked_list_enums(struct tgl_context *ctx) {
    for (const struct tgl_unchecked_extension *extension = tgl_unchecked_extensions; extension->name; extension++) {
        if (!tgl_context_has_extension(ctx, extension->name))
            continue;
        for (const uint16_t *value = extension->enums; *value; value++)
            tgl_id_map_put(&ctx->unchecked_enums, *value, (void *)extension->name);
    }
}

static void note_use(const char *name) {
    if (!tgl_unchecked_is_in_use() && !atomic_exchange(&tgl_unchecked_was_used, true))
        tgl_say("the app uses %s, which TeleGL has not been checked with. Queries now wait for the server", name);
}

void tgl_unchecked_note_call(struct tgl_context *ctx, enum tgl_function function) {
    if (tgl_function_is_present(ctx, function))
        note_use(tgl_function_infos[function].name);
}

void tgl_unchecked_look_up_enum(struct tgl_context *ctx, GLenum value) {
    const char *extension = value ? tgl_id_map_get(&ctx->unchecked_enums, value) : NULL;
    if (extension)
        note_use(extension);
}
