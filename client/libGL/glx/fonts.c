/* glXUseXFont: the X server draws each glyph, and a display list keeps it as a bitmap. */
#include "client/libGL/context/context.h"
#include "client/libGL/glx/glx.h"
#include "common/util.h"

#define GL(name) ((__typeof__(&(name)))tgl_gl_function(#name))

/* NULL if the font lacks that glyph. */
static const XCharStruct *find_glyph(const XFontStruct *font, unsigned code) {
    /* An X font is a table, with the code's high byte as the row and its low byte as the column. */
    unsigned row = code >> 8, column = code & 0xff;
    if (row < font->min_byte1 || row > font->max_byte1 || column < font->min_char_or_byte2 ||
        column > font->max_char_or_byte2)
        return NULL;
    /* Without a table, all glyphs have the same metrics. */
    if (!font->per_char)
        return &font->max_bounds;
    unsigned columns = font->max_char_or_byte2 - font->min_char_or_byte2 + 1;
    return &font->per_char[(row - font->min_byte1) * columns + column - font->min_char_or_byte2];
}

/* Rows of whole bytes, the bottom one first. The caller frees them. */
static GLubyte *draw_glyph(Display *display, Font font, unsigned code, const XCharStruct *glyph, int width,
                           int height) {
    Pixmap pixmap = XCreatePixmap(display, DefaultRootWindow(display), width, height, 1);
    GC gc = XCreateGC(display, pixmap, GCForeground | GCFont, &(XGCValues){.foreground = 0, .font = font});
    XFillRectangle(display, pixmap, gc, 0, 0, width, height);
    XSetForeground(display, gc, 1);
    XDrawString16(display, pixmap, gc, -glyph->lbearing, glyph->ascent, &(XChar2b){code >> 8, code & 0xff}, 1);
    XImage *image = XGetImage(display, pixmap, 0, 0, width, height, 1, XYPixmap);
    size_t stride = ((size_t)width + 7) / 8;
    GLubyte *bits = tgl_checked(calloc(height, stride));
    for (int y = 0; image && y < height; y++)
        for (int x = 0; x < width; x++)
            if (XGetPixel(image, x, height - 1 - y))
                /* The leftmost pixel is the highest bit. */
                bits[y * stride + x / 8] |= 0x80 >> x % 8;
    if (image)
        XDestroyImage(image);
    XFreeGC(display, gc);
    XFreePixmap(display, pixmap);
    return bits;
}

static void list_glyph(Display *display, const XFontStruct *font, unsigned code, GLuint list) {
    const XCharStruct *glyph = find_glyph(font, code);
    GL(glNewList)(list, GL_COMPILE);
    if (glyph) {
        int width = glyph->rbearing - glyph->lbearing, height = glyph->ascent + glyph->descent;
        GLubyte *bits = width > 0 && height > 0 ? draw_glyph(display, font->fid, code, glyph, width, height) : NULL;
        /* Mesa 22 raises GL_OUT_OF_MEMORY for an empty bitmap in a list, so a space gets one clear pixel. */
        if (bits)
            GL(glBitmap)(width, height, -glyph->lbearing, glyph->descent - 1, glyph->width, 0, bits);
        else
            GL(glBitmap)(1, 1, 0, 0, glyph->width, 0, &(GLubyte){0});
        free(bits);
    }
    GL(glEndList)();
}

void glXUseXFont(Font font, int first, int count, int list) {
    static const GLenum zeroed[] = {GL_UNPACK_LSB_FIRST, GL_UNPACK_ROW_LENGTH, GL_UNPACK_SKIP_ROWS,
                                    GL_UNPACK_SKIP_PIXELS};
    Display *display = glXGetCurrentDisplay();
    if (!display)
        return;
    XFontStruct *metrics = XQueryFont(display, font);
    if (!metrics) {
        tgl_glx_raise(display, BadFont, X_GLXUseXFont, font);
        return;
    }
    /* glBitmap unpacks by the app's pixel store and buffer, so those are set aside meanwhile. */
    GL(glPushClientAttrib)(GL_CLIENT_PIXEL_STORE_BIT);
    ((PFNGLBINDBUFFERPROC)tgl_gl_function("glBindBuffer"))(GL_PIXEL_UNPACK_BUFFER, 0);
    GL(glPixelStorei)(GL_UNPACK_ALIGNMENT, 1);
    for (size_t i = 0; i < TGL_COUNT(zeroed); i++)
        GL(glPixelStorei)(zeroed[i], 0);
    for (int i = 0; i < count; i++)
        list_glyph(display, metrics, (unsigned)first + i, (GLuint)list + i);
    GL(glPopClientAttrib)();
    XFreeFontInfo(NULL, metrics, 1);
}
