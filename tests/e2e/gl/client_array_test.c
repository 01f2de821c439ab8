/* Vertex arrays in the app's memory, with every kind of draw. Each array ends at unreadable memory. */
#include <string.h>

#include "tests/support/scenario.h"

enum { VERTICES = 96, INSTANCES = 6, PLACE = 0, SHADE = 1, SHIFT = 2, UNREAD = 3 };

#define OFFSET(bytes) ((const void *)(uintptr_t)(bytes))
#define OBSERVE_DRAW(...) (tgl_test_clear(BLACK), (__VA_ARGS__), CHECK_ERROR(GL_NO_ERROR), OBSERVE_PICTURE())

static void set_array(GLuint slot, GLint size, GLenum type, GLsizei stride, const void *pointer) {
    glVertexAttribPointer(slot, size, type, GL_TRUE, stride, pointer);
    glEnableVertexAttribArray(slot);
}

/* Returns the colours. */
static uint8_t *set_up_arrays(void) {
    const GLuint program =
        tgl_test_program(GLSL(
                             130, in vec2 place, shift; in vec4 shade, unread; out vec4 colour; void main() {
                                 gl_Position = vec4(place + shift / 4, 0, 1);
                                 colour = shade;
                             }),
                         GLSL(
                             130, in vec4 colour; void main() { gl_FragColor = colour; }));
    glBindAttribLocation(program, PLACE, "place");
    glBindAttribLocation(program, SHADE, "shade");
    glBindAttribLocation(program, SHIFT, "shift");
    glBindAttribLocation(program, UNREAD, "unread");
    tgl_test_link_and_use(program);
    uint8_t *shades = tgl_test_noise(2, 12 * (VERTICES - 1) + 4);
    set_array(PLACE, 2, GL_SHORT, 0, tgl_test_noise(1, 4 * VERTICES));
    set_array(SHADE, 4, GL_UNSIGNED_BYTE, 12, shades);
    set_array(SHIFT, 2, GL_SHORT, 0, tgl_test_noise(3, 4 * INSTANCES));
    glVertexAttribDivisor(SHIFT, 2);
    return shades;
}

static const GLushort indices[] = {10, 40, 11, 25, 12, 65, 5, 33, 60, 61, 7, 20};

/* `base` is where the indices are: in memory, or in the bound buffer. */
static void observe_indexed_draws(uintptr_t base) {
    const void *all = OFFSET(base), *const lists[] = {OFFSET(base + 12), OFFSET(base), OFFSET(base + 2)};
    const GLsizei counts[] = {6, 0, 3};
    OBSERVE_DRAW(glDrawElements(GL_TRIANGLES, 12, GL_UNSIGNED_SHORT, all));
    OBSERVE_DRAW(glDrawRangeElements(GL_TRIANGLES, 5, 65, 12, GL_UNSIGNED_SHORT, all));
    OBSERVE_DRAW(glDrawElementsBaseVertex(GL_TRIANGLES, 12, GL_UNSIGNED_SHORT, all, 30));
    OBSERVE_DRAW(glDrawRangeElementsBaseVertex(GL_TRIANGLES, 5, 65, 12, GL_UNSIGNED_SHORT, all, -5));
    OBSERVE_DRAW(glDrawElementsInstanced(GL_TRIANGLES, 6, GL_UNSIGNED_SHORT, all, 2 * INSTANCES));
    OBSERVE_DRAW(glDrawElementsInstancedBaseVertex(GL_TRIANGLES, 6, GL_UNSIGNED_SHORT, all, 3, 9));
    OBSERVE_DRAW(glDrawElementsInstancedBaseInstance(GL_TRIANGLES, 6, GL_UNSIGNED_SHORT, all, 4, 4));
    OBSERVE_DRAW(glDrawElementsInstancedBaseVertexBaseInstance(GL_LINES, 12, GL_UNSIGNED_SHORT, all, 3, 30, 2));
    OBSERVE_DRAW(glMultiDrawElements(GL_TRIANGLES, counts, GL_UNSIGNED_SHORT, lists, 3));
    OBSERVE_DRAW(
        glMultiDrawElementsBaseVertex(GL_TRIANGLES, counts, GL_UNSIGNED_SHORT, lists, 3, (GLint[]){-5, 0, 50}));
}

TGL_SCENARIO(client_arrays, every_direct_draw, .api = TGL_COMPAT) {
    uint8_t *shades = set_up_arrays();
    OBSERVE_DRAW(glDrawArrays(GL_TRIANGLES, 0, VERTICES));
    OBSERVE_DRAW(glDrawArrays(GL_TRIANGLES, VERTICES - 6, 6));
    shades[12 * (VERTICES - 1)] ^= 0xff;
    OBSERVE_DRAW(glDrawArrays(GL_TRIANGLES, VERTICES - 6, 6));
    OBSERVE_DRAW(glDrawArraysInstanced(GL_TRIANGLES, 3, 3, 2 * INSTANCES));
    OBSERVE_DRAW(glDrawArraysInstancedBaseInstance(GL_TRIANGLES, 9, 3, 5, 3));
    OBSERVE_DRAW(glMultiDrawArrays(GL_TRIANGLES, (GLint[]){90, 100000, 4}, (GLsizei[]){6, 0, 3}, 3));
    OBSERVE_DRAW(glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, (GLubyte[]){95, 0, 50}));
    OBSERVE_DRAW(glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_INT, (GLuint[]){94, 1, 51}));
    observe_indexed_draws((uintptr_t)tgl_test_fenced(indices, sizeof indices));
    tgl_test_buffer(GL_ELEMENT_ARRAY_BUFFER, sizeof indices, indices);
    observe_indexed_draws(0);

    /* One array in a buffer, beside the others. */
    tgl_test_buffer(GL_ARRAY_BUFFER, 1024, tgl_test_noise(4, 1024));
    set_array(PLACE, 2, GL_SHORT, 8, OFFSET(16));
    observe_indexed_draws(0);
}

TGL_SCENARIO(client_arrays, follow_indices_that_change_in_their_buffer, .api = TGL_COMPAT) {
    set_up_arrays();
    tgl_test_buffer(GL_ELEMENT_ARRAY_BUFFER, 6, (GLushort[]){0, 1, 2});
    OBSERVE_DRAW(glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_SHORT, NULL));
    glBufferSubData(GL_ELEMENT_ARRAY_BUFFER, 2, 2, (GLushort[]){30});
    OBSERVE_DRAW(glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_SHORT, NULL));
    *(GLushort *)glMapBufferRange(GL_ELEMENT_ARRAY_BUFFER, 4, 2, GL_MAP_WRITE_BIT) = 60;
    glUnmapBuffer(GL_ELEMENT_ARRAY_BUFFER);
    OBSERVE_DRAW(glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_SHORT, NULL));
    tgl_test_buffer(GL_COPY_READ_BUFFER, 2, (GLushort[]){95});
    glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_ELEMENT_ARRAY_BUFFER, 0, 0, 2);
    OBSERVE_DRAW(glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_SHORT, NULL));
}

TGL_SCENARIO(client_arrays, primitive_restart, .api = TGL_COMPAT) {
    set_up_arrays();
    glEnable(GL_PRIMITIVE_RESTART);
    glPrimitiveRestartIndex(50000);
    OBSERVE_DRAW(glDrawElements(GL_TRIANGLE_STRIP, 7, GL_UNSIGNED_INT, (GLuint[]){1, 2, 3, 50000, 93, 94, 95}));
    glDrawElements(GL_TRIANGLE_STRIP, 2, GL_UNSIGNED_INT, (GLuint[]){50000, 50000});
    glEnable(GL_PRIMITIVE_RESTART_FIXED_INDEX);
    OBSERVE_DRAW(glDrawElements(GL_TRIANGLE_STRIP, 7, GL_UNSIGNED_SHORT, (GLushort[]){4, 5, 6, 0xffff, 90, 91, 92}));
    OBSERVE_DRAW(glDrawElements(GL_TRIANGLE_STRIP, 7, GL_UNSIGNED_BYTE, (GLubyte[]){7, 8, 9, 0xff, 80, 81, 82}));
}

TGL_SCENARIO(client_arrays, indirect_draws, .api = TGL_COMPAT) {
    set_up_arrays();
    const GLuint arrays[] = {3, 2, 90, 1, 0, 6, 1, 12, 0}, elements[] = {6, 1, 6, 20, 0, 3, 3, 0, 0, 2};
    tgl_test_buffer(GL_ELEMENT_ARRAY_BUFFER, sizeof indices, indices);
    OBSERVE_DRAW(glDrawArraysIndirect(GL_TRIANGLES, tgl_test_fenced(arrays, 16)));
    OBSERVE_DRAW(glMultiDrawArraysIndirect(GL_TRIANGLES, tgl_test_fenced(arrays, sizeof arrays), 2, 20));
    OBSERVE_DRAW(glDrawElementsIndirect(GL_TRIANGLES, GL_UNSIGNED_SHORT, tgl_test_fenced(elements, 20)));
    OBSERVE_DRAW(glMultiDrawElementsIndirect(GL_TRIANGLES, GL_UNSIGNED_SHORT, elements, 2, 0));

    /* Commands in a buffer need the arrays in buffers too. */
    tgl_test_buffer(GL_ARRAY_BUFFER, 1024, tgl_test_noise(4, 1024));
    for (GLuint slot = PLACE; slot <= SHIFT; slot++)
        set_array(slot, 4, GL_BYTE, 0, OFFSET(100 * slot));
    tgl_test_buffer(GL_DRAW_INDIRECT_BUFFER, sizeof arrays, arrays);
    OBSERVE_DRAW(glDrawArraysIndirect(GL_TRIANGLES, OFFSET(20)));
    tgl_test_buffer(GL_DRAW_INDIRECT_BUFFER, sizeof elements, elements);
    OBSERVE_DRAW(glMultiDrawElementsIndirect(GL_TRIANGLES, GL_UNSIGNED_SHORT, NULL, 2, 0));
    tgl_test_buffer(GL_PARAMETER_BUFFER, 4, (GLuint[]){1});
    OBSERVE_DRAW(glMultiDrawElementsIndirectCountARB(GL_TRIANGLES, GL_UNSIGNED_SHORT, NULL, 0, 2, 0));
    CHECK_RAISES(GL_INVALID_OPERATION, glDrawElementsIndirect(GL_TRIANGLES, GL_UNSIGNED_SHORT, OFFSET(24)));
}

static void draw_by_array_element(void) {
    glBegin(GL_TRIANGLES);
    for (int i = 0; i < 6; i++)
        glArrayElement(indices[i]);
    glEnd();
}

TGL_SCENARIO(client_arrays, fixed_function_arrays, .api = TGL_COMPAT) {
    glScalef(1.F / 32768, 1.F / 32768, 1);
    glVertexPointer(2, GL_SHORT, 0, tgl_test_noise(1, 4 * VERTICES));
    glColorPointer(GL_BGRA, GL_UNSIGNED_BYTE, 0, tgl_test_noise(2, 4 * VERTICES));
    glSecondaryColorPointer(3, GL_UNSIGNED_BYTE, 4, tgl_test_noise(3, 4 * VERTICES));
    glEdgeFlagPointer(0, tgl_test_noise(4, VERTICES));
    glActiveTexture(GL_TEXTURE1);
    glClientActiveTexture(GL_TEXTURE1);
    tgl_test_texture(4, 4, tgl_test_noise(5, 64));
    glTexCoordPointer(2, GL_FLOAT, 0, tgl_test_fenced((GLfloat[2 *VERTICES]){[20] = 1, [81] = 1}, 8 * VERTICES));
    const GLenum arrays[] = {GL_VERTEX_ARRAY, GL_COLOR_ARRAY, GL_SECONDARY_COLOR_ARRAY, GL_EDGE_FLAG_ARRAY,
                             GL_TEXTURE_COORD_ARRAY};
    for (size_t i = 0; i < TGL_COUNT(arrays); i++)
        glEnableClientState(arrays[i]);
    glEnable(GL_COLOR_SUM);
    glEnable(GL_TEXTURE_2D);
    OBSERVE_DRAW(glDrawElements(GL_TRIANGLES, 12, GL_UNSIGNED_SHORT, indices));
    OBSERVE_DRAW(draw_by_array_element());
    GL_FUNCTION(PFNGLLOCKARRAYSEXTPROC, glLockArraysEXT)(0, VERTICES);
    OBSERVE_DRAW(glDrawArrays(GL_QUADS, 8, 8));
    GL_FUNCTION(PFNGLUNLOCKARRAYSEXTPROC, glUnlockArraysEXT)();

    glLoadIdentity();
    glDisable(GL_TEXTURE_2D);
    glDisable(GL_COLOR_SUM);
    const GLfloat both[] = {0, 1, 0, -1, -1, 0, 0, 1, 0, 3, -1, 0, 0, 1, 0, -1, 3, 0};
    glInterleavedArrays(GL_C3F_V3F, 0, tgl_test_fenced(both, sizeof both));
    CHECK(!glIsEnabled(GL_TEXTURE_COORD_ARRAY));
    glDrawArrays(GL_TRIANGLES, 0, 3);
    CHECK_PIXEL(8, 8, GREEN);
}

TGL_SCENARIO(client_arrays, an_enabled_array_that_nothing_reads_may_be_short_or_null, .api = TGL_COMPAT) {
    set_up_arrays();
    tgl_test_clear(BLACK);
    glDrawArrays(GL_TRIANGLES, 0, VERTICES);
    const unsigned long long expected = tgl_test_picture();
    const void *const pointers[] = {tgl_test_noise(4, 16), NULL, OFFSET(24)};
    for (size_t i = 0; i < TGL_COUNT(pointers); i++) {
        set_array(UNREAD, 4, GL_FLOAT, 0, pointers[i]);
        glNormalPointer(GL_FLOAT, 0, pointers[i]);
        glEnableClientState(GL_NORMAL_ARRAY);
        tgl_test_clear(BLACK);
        CHECK_RAISES(GL_NO_ERROR, glDrawArrays(GL_TRIANGLES, 0, VERTICES));
        CHECK_EQ(tgl_test_picture(), expected);
    }

    glUseProgram(0);
    glDisableVertexAttribArray(PLACE);
    glVertexPointer(2, GL_INT, 0, (GLint[]){-1, -1, 3, -1, -1, 3});
    glEnableClientState(GL_VERTEX_ARRAY);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    CHECK_PIXEL(8, 8, WHITE);
}

TGL_SCENARIO(client_arrays, belong_to_their_vertex_array_object, .api = TGL_COMPAT) {
    set_up_arrays();
    const GLuint other = tgl_test_vertex_array();
    const GLuint buffer = tgl_test_buffer(GL_ARRAY_BUFFER, 64, tgl_test_noise(7, 64));
    set_array(PLACE, 2, GL_SHORT, 0, NULL);
    tgl_test_buffer(GL_ELEMENT_ARRAY_BUFFER, 3, (GLubyte[]){0, 1, 2});
    glBindVertexArray(0);
    OBSERVE_DRAW(glDrawElements(GL_TRIANGLES, 12, GL_UNSIGNED_SHORT, indices));
    glDeleteBuffers(1, &buffer);
    glBindVertexArray(other);
    glVertexAttrib4f(SHADE, 1, 1, 1, 1);
    OBSERVE_DRAW(glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, NULL));
    glDeleteVertexArrays(1, &other);
    OBSERVE_DRAW(glDrawElements(GL_TRIANGLES, 6, GL_UNSIGNED_SHORT, indices));
    GLint stride = 0, binding = -1;
    glGetVertexAttribiv(SHADE, GL_VERTEX_ATTRIB_ARRAY_STRIDE, &stride);
    glGetVertexAttribiv(SHADE, GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING, &binding);
    CHECK(stride == 12 && binding == 0);
}
