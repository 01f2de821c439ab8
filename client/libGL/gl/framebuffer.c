#include "client/libGL/gl/framebuffer.h"

#include "client/libGL/gl/renderbuffer.h"
#include "client/libGL/gl/texture.h"
#include "client/libGL/state/limits.h"

enum { MAX_DRAW_BUFFERS = 16 };

static void release_framebuffer(struct tgl_object *object) {
    struct tgl_framebuffer *framebuffer = (struct tgl_framebuffer *)object;
    for (int i = 0; i < TGL_ATTACHMENT_SLOTS; i++) {
        tgl_object_release(framebuffer->attachments[i].image);
        tgl_property_release(&framebuffer->attachments[i].call);
    }
    tgl_property_release(&framebuffer->draw_buffers);
    tgl_property_release(&framebuffer->read_buffer);
    tgl_properties_release(&framebuffer->parameters);
}

const struct tgl_class_info tgl_framebuffer_class = {sizeof(struct tgl_framebuffer), release_framebuffer, TGL_MAY_EXIST,
                                                     false};

struct tgl_framebuffers *tgl_framebuffers_new(struct tgl_context *ctx) {
    struct tgl_framebuffers *framebuffers = TGL_NEW(struct tgl_framebuffers);
    framebuffers->initial = tgl_object_new_unnamed(ctx, TGL_FRAMEBUFFER);
    framebuffers->draw = tgl_object_retain(framebuffers->initial);
    framebuffers->read = tgl_object_retain(framebuffers->initial);
    framebuffers->surfaces = TGL_EMPTY_KEY;
    return framebuffers;
}

void tgl_framebuffers_free(struct tgl_framebuffers *framebuffers) {
    tgl_object_release(framebuffers->draw);
    tgl_object_release(framebuffers->read);
    tgl_object_release(framebuffers->initial);
    free(framebuffers);
}

static bool has_read_target(struct tgl_context *ctx) {
    return ctx->version >= 30;
}

static bool is_of_another_context(struct tgl_context *ctx, const struct tgl_framebuffer *framebuffer) {
    return framebuffer->context && framebuffer->context != tgl_stream_context_id(&ctx->stream);
}

static struct tgl_framebuffer *use(struct tgl_context *ctx, struct tgl_framebuffer *framebuffer) {
    if (framebuffer && is_of_another_context(ctx, framebuffer))
        framebuffer->is_unfollowed = true;
    else if (framebuffer)
        framebuffer->context = tgl_stream_context_id(&ctx->stream);
    return framebuffer;
}

tgl_check tgl_framebuffer_check_bind(struct tgl_context *ctx, GLenum target, GLuint name) {
    TGL_LOCK_GROUP(ctx);
    const struct tgl_framebuffer *framebuffer = tgl_object_find(ctx, TGL_FRAMEBUFFER, name);
    const bool is_target = target == GL_FRAMEBUFFER ||
                           (has_read_target(ctx) && (target == GL_DRAW_FRAMEBUFFER || target == GL_READ_FRAMEBUFFER));
    const bool is_known =
        !name || (framebuffer && (framebuffer->object.is_generated || framebuffer->object.existence == TGL_EXISTS));
    if (framebuffer && (framebuffer->is_unfollowed || is_of_another_context(ctx, framebuffer)))
        return ctx->is_core ? TGL_ASK : TGL_KEY(target, is_known, true);
    return is_target && is_known ? TGL_VALID : TGL_KEY(target, is_known);
}

void tgl_framebuffer_bind(struct tgl_context *ctx, GLenum target, GLuint name) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_framebuffers *bound = ctx->framebuffers;
    tgl_objects_exist(ctx, TGL_FRAMEBUFFER, 1, &name);
    struct tgl_framebuffer *framebuffer = name ? use(ctx, tgl_object_find(ctx, TGL_FRAMEBUFFER, name)) : bound->initial;
    if (target != GL_READ_FRAMEBUFFER)
        TGL_OBJECT_ASSIGN(bound->draw, framebuffer);
    if (target != GL_DRAW_FRAMEBUFFER)
        TGL_OBJECT_ASSIGN(bound->read, framebuffer);
}

bool tgl_framebuffer_is(struct tgl_context *ctx, GLuint name, GLboolean *result) {
    TGL_LOCK_GROUP(ctx);
    const struct tgl_framebuffer *framebuffer = tgl_object_find(ctx, TGL_FRAMEBUFFER, name);
    const bool is_own =
        !framebuffer || (!framebuffer->is_unfollowed && framebuffer->context == tgl_stream_context_id(&ctx->stream));
    return is_own && tgl_object_is(ctx, TGL_FRAMEBUFFER, name, result);
}

static void unbind(struct tgl_context *ctx, struct tgl_object *object) {
    struct tgl_framebuffers *bound = ctx->framebuffers;
    if (&bound->draw->object == object)
        TGL_OBJECT_ASSIGN(bound->draw, bound->initial);
    if (&bound->read->object == object)
        TGL_OBJECT_ASSIGN(bound->read, bound->initial);
}

void tgl_framebuffers_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names) {
    tgl_objects_delete(ctx, TGL_FRAMEBUFFER, count, names, unbind);
}

void tgl_framebuffers_detach(struct tgl_context *ctx, struct tgl_object *image) {
    struct tgl_framebuffer *const bound[] = {ctx->framebuffers->draw, ctx->framebuffers->read};
    ctx->group->image_changes++;
    for (size_t i = 0; i < TGL_COUNT(bound); i++) {
        for (struct tgl_attachment *slot = bound[i]->attachments; slot < bound[i]->attachments + TGL_ATTACHMENT_SLOTS;
             slot++) {
            if (slot->image != image)
                continue;
            /* If attaching it has failed, the slot has another image, which stays. */
            if (tgl_property_key(ctx, &slot->call) & TGL_KEY_FLAGS)
                tgl_property_forget(&slot->call);
            else
                tgl_property_release(&slot->call);
            TGL_OBJECT_ASSIGN(slot->image, NULL);
        }
    }
}

static void unbind_renderbuffer(struct tgl_context *ctx, struct tgl_object *object) {
    tgl_binding_drop(&ctx->bindings->renderbuffer, object);
    tgl_framebuffers_detach(ctx, object);
}

void tgl_renderbuffers_delete(struct tgl_context *ctx, GLsizei count, const GLuint *names) {
    tgl_objects_delete(ctx, TGL_RENDERBUFFER, count, names, unbind_renderbuffer);
}

struct tgl_framebuffer *tgl_framebuffer_find(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which) {
    if (addressing != TGL_BY_TARGET)
        return which ? use(ctx, tgl_object_find(ctx, TGL_FRAMEBUFFER, which)) : ctx->framebuffers->initial;
    if (which == GL_FRAMEBUFFER || which == GL_DRAW_FRAMEBUFFER)
        return ctx->framebuffers->draw;
    return which == GL_READ_FRAMEBUFFER ? ctx->framebuffers->read : NULL;
}

/* What any call or query on the framebuffer depends on. */
static tgl_key kind_key(struct tgl_context *ctx, const struct tgl_framebuffer *framebuffer) {
    if (!framebuffer || framebuffer->is_unfollowed || framebuffer->object.existence != TGL_EXISTS)
        return 0;
    return framebuffer->object.name ? TGL_KEY(GL_FRAMEBUFFER) : ctx->framebuffers->surfaces;
}

static tgl_key call_key(struct tgl_context *ctx, const struct tgl_framebuffer *framebuffer,
                        enum tgl_addressing addressing, GLuint which) {
    return TGL_KEY_ADD(kind_key(ctx, framebuffer), addressing, addressing == TGL_BY_TARGET ? which : 0);
}

static int slot_of(GLenum attachment) {
    if (attachment - GL_COLOR_ATTACHMENT0 < TGL_COLOR_ATTACHMENTS)
        return (int)(attachment - GL_COLOR_ATTACHMENT0);
    return attachment == GL_DEPTH_ATTACHMENT     ? TGL_DEPTH_SLOT
           : attachment == GL_STENCIL_ATTACHMENT ? TGL_STENCIL_SLOT
                                                 : -1;
}

/* What decides whether an image can be attached at all. */
static tgl_key image_kind_key(struct tgl_context *ctx, enum tgl_class class, struct tgl_object *image,
                              GLenum attachment) {
    if (!image || image->existence != TGL_EXISTS)
        return 0;
    if (class == TGL_TEXTURE)
        return tgl_texture_kind_key(ctx, (struct tgl_texture *)image);
    /* A renderbuffer is refused as depth and stencil if it has another format. */
    struct tgl_property *storage = &((struct tgl_renderbuffer *)image)->storage;
    return attachment == GL_DEPTH_STENCIL_ATTACHMENT ? tgl_property_key(ctx, storage) : TGL_KEY(GL_RENDERBUFFER);
}

/* The same without a renderbuffer's size, which does not decide it. */
static tgl_key image_kind_without_size(struct tgl_context *ctx, enum tgl_class class, struct tgl_object *image,
                                       GLenum attachment) {
    const tgl_key kind = image_kind_key(ctx, class, image, attachment);
    const bool has_size = kind && class == TGL_RENDERBUFFER && attachment == GL_DEPTH_STENCIL_ATTACHMENT;
    return has_size && !(kind & TGL_KEY_PRIVATE) ? tgl_renderbuffer_valid_format(ctx, (struct tgl_renderbuffer *)image)
                                                 : kind;
}

/* The arguments of a call that attaches an image, beside the framebuffer, the attachment and the object. */
struct attach_arguments {
    tgl_key all, without_face; /* The second only for a renderbuffer, or the whole of level 0. */
    unsigned face;
};

static void attach(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLenum attachment,
                   enum tgl_class class, GLuint name, struct attach_arguments arguments) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_framebuffer *framebuffer = tgl_framebuffer_find(ctx, addressing, which);
    if (!framebuffer || !framebuffer->object.name)
        return;
    const bool is_both = attachment == GL_DEPTH_STENCIL_ATTACHMENT;
    const int first = is_both ? TGL_DEPTH_SLOT : slot_of(attachment);
    framebuffer->is_unfollowed |=
        first < 0 && attachment - GL_COLOR_ATTACHMENT0 < (GLuint)tgl_limit(ctx, GL_MAX_COLOR_ATTACHMENTS, 1);
    struct tgl_object *image = tgl_object_find(ctx, class, name);
    const tgl_key place = call_key(ctx, framebuffer, addressing, which);
    const tgl_key without_size =
        tgl_key_join(tgl_key_join(TGL_KEY_ADD(arguments.without_face, attachment, class), place),
                     image_kind_without_size(ctx, class, image, attachment));
    tgl_key form = tgl_key_join(TGL_KEY_ADD(arguments.all, attachment, class), place);
    if (name)
        form = tgl_key_join(form, image_kind_key(ctx, class, image, attachment));
    for (int i = first; first >= 0 && i <= first + is_both; i++) {
        struct tgl_attachment *slot = &framebuffer->attachments[i];
        TGL_OBJECT_ASSIGN(slot->image, image);
        slot->class = class;
        /* The property stays provisional for as long as the call counts on another. */
        slot->call_without_size = without_size & ~(tgl_key)TGL_KEY_PROVISIONAL;
        slot->face = arguments.face;
        if (tgl_property_set(ctx, &slot->call, form))
            tgl_call_is_valid(ctx);
    }
}

void tgl_framebuffer_attach(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLenum attachment,
                            enum tgl_class class, GLuint name, tgl_key form) {
    attach(ctx, addressing, which, attachment, class, name,
           (struct attach_arguments){.all = form, .without_face = class == TGL_RENDERBUFFER ? form : 0});
}

void tgl_framebuffer_attach_level(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which,
                                  GLenum attachment, GLuint name, GLint level, int64_t textarget) {
    const unsigned face = tgl_cube_face((GLenum)textarget);
    const tgl_key without_face = TGL_KEY(textarget - face);
    attach(ctx, addressing, which, attachment, TGL_TEXTURE, name,
           (struct attach_arguments){TGL_KEY(level, GL_TEXTURE_2D, textarget), level ? 0 : without_face, face});
}

void tgl_framebuffer_attach_layer(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which,
                                  GLenum attachment, GLuint name, GLint level, GLint layer) {
    TGL_LOCK_GROUP(ctx);
    const struct tgl_texture *texture = tgl_object_find(ctx, TGL_TEXTURE, name);
    /* Only OpenGL 4.5 takes a face of a cube map for a layer. Elsewhere Mesa may ignore the call and raise no error, so
     * its verdict does not tell what is attached. */
    const bool may_be_ignored = texture && texture->target == GL_TEXTURE_CUBE_MAP && (ctx->is_es || ctx->version < 45);
    tgl_framebuffer_attach(ctx, addressing, which, attachment, TGL_TEXTURE, name,
                           may_be_ignored ? 0 : TGL_KEY(level, layer));
}

void tgl_framebuffer_set_parameter(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which, GLenum pname,
                                   GLint value) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_framebuffer *framebuffer = tgl_framebuffer_find(ctx, addressing, which);
    if (framebuffer && tgl_properties_set(ctx, &framebuffer->parameters, pname,
                                          TGL_KEY_ADD(call_key(ctx, framebuffer, addressing, which),
                                                      GL_FRAMEBUFFER_DEFAULT, pname, value)))
        tgl_call_is_valid(ctx);
}

void tgl_framebuffer_set_draw_buffers(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which,
                                      GLsizei count, const GLenum *buffers) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_framebuffer *framebuffer = tgl_framebuffer_find(ctx, addressing, which);
    const bool is_readable = !ctx->is_uncertain && count <= MAX_DRAW_BUFFERS && (!count || buffers);
    tgl_key form = TGL_KEY_ADD(is_readable ? call_key(ctx, framebuffer, addressing, which) : 0, GL_DRAW_BUFFER, count);
    for (GLsizei i = 0; form && i < (count < 0 ? 1 : count); i++)
        form = tgl_key_add(form, buffers[i]);
    if (framebuffer && tgl_property_set(ctx, &framebuffer->draw_buffers, form))
        tgl_call_is_valid(ctx);
}

void tgl_framebuffer_set_read_buffer(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which,
                                     GLenum buffer) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_framebuffer *framebuffer = tgl_framebuffer_find(ctx, addressing, which);
    if (framebuffer &&
        tgl_property_set(ctx, &framebuffer->read_buffer,
                         TGL_KEY_ADD(call_key(ctx, framebuffer, addressing, which), GL_READ_BUFFER, buffer)))
        tgl_call_is_valid(ctx);
}

int tgl_framebuffer_first_use(const struct tgl_framebuffer *framebuffer, int slot) {
    int first_use = 0;
    while (framebuffer->attachments[first_use].image != framebuffer->attachments[slot].image)
        first_use++;
    return first_use;
}

tgl_key tgl_framebuffer_add_settings(struct tgl_context *ctx, struct tgl_framebuffer *framebuffer, tgl_key key) {
    key = tgl_key_join(key, tgl_properties_whole_key(ctx, &framebuffer->parameters));
    key = tgl_key_join(key, tgl_property_key(ctx, &framebuffer->draw_buffers));
    return tgl_key_join(key, tgl_property_key(ctx, &framebuffer->read_buffer));
}

static tgl_key attachment_key(struct tgl_context *ctx, struct tgl_framebuffer *framebuffer, int index) {
    struct tgl_attachment *slot = &framebuffer->attachments[index];
    const tgl_key call = tgl_property_key(ctx, &slot->call);
    /* After a call that may have failed, the slot may hold any image. */
    if (call & TGL_KEY_PRIVATE)
        return tgl_key_add(call, ctx->group->image_changes);
    if (!slot->image)
        return call;
    /* It matters which slots have one and the same image. */
    const int first_use = tgl_framebuffer_first_use(framebuffer, index);
    if (slot->class == TGL_RENDERBUFFER)
        return tgl_key_join(tgl_key_add(call, (uint64_t)first_use),
                            tgl_property_key(ctx, &((struct tgl_renderbuffer *)slot->image)->storage));
    tgl_texture_catch_up(ctx, (struct tgl_texture *)slot->image);
    return tgl_key_join(tgl_key_add(call, (uint64_t)first_use),
                        tgl_texture_whole_key(ctx, (struct tgl_texture *)slot->image));
}

tgl_key tgl_framebuffer_key(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_framebuffer *framebuffer = tgl_framebuffer_find(ctx, addressing, which);
    tgl_key key = kind_key(ctx, framebuffer);
    if (!key)
        return 0;
    for (int i = 0; framebuffer->object.name && i < TGL_ATTACHMENT_SLOTS; i++)
        key = tgl_key_join(key, attachment_key(ctx, framebuffer, i));
    return tgl_framebuffer_add_settings(ctx, framebuffer, key);
}

tgl_key tgl_framebuffer_attachment_key(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which,
                                       GLenum pname) {
    return pname == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME ? 0 : tgl_framebuffer_key(ctx, addressing, which);
}

bool tgl_framebuffer_get_attachment(struct tgl_context *ctx, enum tgl_addressing addressing, GLuint which,
                                    GLenum attachment, GLenum pname, GLint *value) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_framebuffer *framebuffer = tgl_framebuffer_find(ctx, addressing, which);
    if (pname != GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME || !value || slot_of(attachment) < 0 ||
        !kind_key(ctx, framebuffer) || !has_read_target(ctx))
        return false;
    struct tgl_attachment *slot = &framebuffer->attachments[slot_of(attachment)];
    if (!slot->image || tgl_property_key(ctx, &slot->call) & TGL_KEY_FLAGS)
        return false;
    *value = (GLint)slot->image->name;
    return true;
}

tgl_key tgl_framebuffer_state_key(struct tgl_context *ctx, GLenum pname) {
    TGL_LOCK_GROUP(ctx);
    struct tgl_framebuffers *bound = ctx->framebuffers;
    if (pname == GL_DRAW_BUFFER || pname - GL_DRAW_BUFFER0 < MAX_DRAW_BUFFERS)
        return tgl_key_join(kind_key(ctx, bound->draw), tgl_property_key(ctx, &bound->draw->draw_buffers));
    if (pname == GL_READ_BUFFER)
        return tgl_key_join(kind_key(ctx, bound->read), tgl_property_key(ctx, &bound->read->read_buffer));
    if (pname == GL_IMPLEMENTATION_COLOR_READ_FORMAT || pname == GL_IMPLEMENTATION_COLOR_READ_TYPE)
        return tgl_framebuffer_key(ctx, TGL_BY_TARGET, GL_READ_FRAMEBUFFER);
    const bool is_format = (pname >= GL_INDEX_BITS && pname <= GL_ACCUM_ALPHA_BITS) ||
                           (pname >= GL_INDEX_MODE && pname <= GL_STEREO) || pname == GL_AUX_BUFFERS ||
                           pname == GL_SAMPLES || pname == GL_SAMPLE_BUFFERS ||
                           pname == GL_FRAMEBUFFER_SRGB_CAPABLE_EXT || pname == GL_RGBA_FLOAT_MODE_ARB ||
                           pname == GL_RGBA_INTEGER_MODE_EXT || pname == GL_RGBA_SIGNED_COMPONENTS_EXT;
    return is_format ? tgl_framebuffer_key(ctx, TGL_BY_TARGET, GL_DRAW_FRAMEBUFFER) : 0;
}
