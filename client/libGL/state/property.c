#include "client/libGL/state/property.h"

#include "client/libGL/state/answers.h"

/* No object has nearly so many. An app that sets more is making up names. */
enum { MAX_PROPERTIES = 128 };
enum { MAX_UNJUDGED_FORMS = 1 << 12 };

void tgl_property_release(struct tgl_property *property) {
    tgl_verdict_release(property->verdict);
    *property = (struct tgl_property){0};
}

void tgl_property_forget(struct tgl_property *property) {
    tgl_property_release(property);
    property->form = tgl_key_unique();
}

void tgl_property_copy(struct tgl_property *to, const struct tgl_property *from) {
    const struct tgl_property copy = {from->form, tgl_verdict_retain(from->verdict)};
    tgl_property_release(to);
    *to = copy;
}

tgl_key tgl_property_key(TGL_UNUSED struct tgl_context *ctx, struct tgl_property *property) {
    if (!property->verdict)
        return property->form ? property->form : TGL_EMPTY_KEY;
    switch (tgl_verdict_collect(&property->verdict)) {
    case TGL_VERDICT_PENDING: return property->form | TGL_KEY_PROVISIONAL;
    case TGL_VERDICT_CLEAN: break;
    case TGL_VERDICT_FAILED: tgl_property_forget(property); break;
    }
    return property->form;
}

void tgl_properties_learn(struct tgl_context *ctx) {
    struct tgl_unjudged_forms *unjudged = &ctx->unjudged;
    const enum tgl_verdict_state state = tgl_verdict_collect(&unjudged->verdict);
    if (state == TGL_VERDICT_PENDING)
        return;
    const tgl_key *forms = (const tgl_key *)unjudged->forms.bytes;
    for (size_t i = 0; state == TGL_VERDICT_CLEAN && i < unjudged->forms.size / sizeof *forms; i++)
        tgl_form_remember(ctx->answers, forms[i], TGL_FORM_ACCEPTED);
    tgl_byte_buffer_reset(&unjudged->forms, SIZE_MAX);
}

/* Returns a reference to the verdict on the call in hand, by which its form will be learnt. */
static struct tgl_verdict *await_verdict(struct tgl_context *ctx, tgl_key form) {
    struct tgl_unjudged_forms *unjudged = &ctx->unjudged;
    struct tgl_verdict *verdict = tgl_stream_verdict(&ctx->stream);
    if (!unjudged->verdict)
        unjudged->verdict = tgl_verdict_retain(verdict);
    assert(unjudged->verdict == verdict);
    if (unjudged->forms.size < MAX_UNJUDGED_FORMS * sizeof form)
        tgl_byte_buffer_append(&unjudged->forms, &form, sizeof form);
    return verdict;
}

bool tgl_property_set(struct tgl_context *ctx, struct tgl_property *property, tgl_key form) {
    tgl_properties_learn(ctx);
    const tgl_key before = tgl_property_key(ctx, property);
    if (!form || ctx->is_uncertain) {
        tgl_property_forget(property);
        return false;
    }
    if (form == before && !(form & TGL_KEY_PROVISIONAL))
        return true;
    /* A provisional form counts on an earlier call, whose verdict may be another context's. */
    const bool is_valid = !(form & TGL_KEY_PROVISIONAL) && tgl_form_recall(ctx->answers, form) == TGL_FORM_ACCEPTED;
    tgl_property_release(property);
    property->form = form & ~(tgl_key)TGL_KEY_PROVISIONAL;
    property->verdict = is_valid ? NULL : await_verdict(ctx, property->form);
    return is_valid;
}

static struct tgl_property *find(struct tgl_properties *properties, GLenum pname) {
    for (unsigned i = 0; i < properties->count; i++)
        if (properties->items[i].pname == pname)
            return &properties->items[i].property;
    return NULL;
}

bool tgl_properties_set(struct tgl_context *ctx, struct tgl_properties *properties, GLenum pname, tgl_key form) {
    struct tgl_property *property = find(properties, pname);
    if (!property) {
        if (properties->count == MAX_PROPERTIES)
            tgl_properties_forget(properties);
        properties->items =
            tgl_checked(realloc(properties->items, (properties->count + 1) * sizeof *properties->items));
        properties->items[properties->count] = (struct tgl_named_property){.pname = pname};
        property = &properties->items[properties->count++].property;
    }
    return tgl_property_set(ctx, property, form);
}

tgl_key tgl_properties_key(struct tgl_context *ctx, struct tgl_properties *properties, GLenum pname) {
    struct tgl_property *property = find(properties, pname);
    return property ? tgl_property_key(ctx, property) : properties->others ? properties->others : TGL_EMPTY_KEY;
}

tgl_key tgl_properties_whole_key(struct tgl_context *ctx, struct tgl_properties *properties) {
    tgl_key key = properties->others ? properties->others : TGL_EMPTY_KEY;
    for (unsigned i = 0; i < properties->count; i++)
        key = tgl_key_join(tgl_key_add(key, properties->items[i].pname),
                           tgl_property_key(ctx, &properties->items[i].property));
    return key;
}

void tgl_properties_release(struct tgl_properties *properties) {
    for (unsigned i = 0; i < properties->count; i++)
        tgl_property_release(&properties->items[i].property);
    free(properties->items);
    *properties = (struct tgl_properties){0};
}

void tgl_properties_forget(struct tgl_properties *properties) {
    tgl_properties_release(properties);
    properties->others = tgl_key_unique();
}
