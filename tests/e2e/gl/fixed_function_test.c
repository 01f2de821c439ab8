/* Immediate mode, display lists, attribute stacks, evaluators, selection and feedback. */
#include <string.h>

#include "tests/support/scenario.h"

static void cover(void) {
    glRecti(-1, -1, 1, 1);
}

TGL_SCENARIO(fixed_function, immediate_mode, .api = TGL_COMPAT) {
    tgl_test_clear(BLACK);
    tgl_test_texture(4, 4, tgl_test_noise(1, 64));
    glEnable(GL_TEXTURE_2D);
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glLightfv(GL_LIGHT0, GL_SPOT_DIRECTION, tgl_test_fenced((GLfloat[]){0, 0, -1}, 3 * sizeof(GLfloat)));
    glMultMatrixd((GLdouble[]){0.8, 0.1, 0, 0, -0.1, 0.8, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1});
    glBegin(GL_QUADS);
    glMaterialfv(GL_FRONT, GL_DIFFUSE, (GLfloat[]){1, 0.5F, 1, 1});
    glNormal3bv((GLbyte[]){0, 0, 127});
    glTexCoord2s(0, 0);
    glVertex2i(-1, -1);
    glTexCoord2dv((GLdouble[]){1, 0});
    glVertex3fv((GLfloat[]){1, -1, 0});
    glMultiTexCoord2f(GL_TEXTURE0, 1, 1);
    glVertex4d(2, 2, 0, 2);
    glTexCoord2iv((GLint[]){0, 1});
    glVertex2sv((GLshort[]){-1, 1});
    glEnd();
    OBSERVE_PICTURE();

    /* Far more vertices than one batch holds. */
    glDisable(GL_TEXTURE_2D);
    glDisable(GL_LIGHTING);
    const GLbyte *places = (const GLbyte *)tgl_test_noise(2, 100003);
    glBegin(GL_POINTS);
    for (int i = 0; i < 100000; i++) {
        glColor3bv(places + i);
        glVertex2f(places[i] / 128.F, places[i + 1] / 128.F);
    }
    glColor3ub(255, 0, 255);
    glEnd();
    OBSERVE_PICTURE();
    GLfloat colour[4];
    glGetFloatv(GL_CURRENT_COLOR, colour);
    CHECK_BYTES(colour, ((GLfloat[]){1, 0, 1, 1}), sizeof colour);
}

TGL_SCENARIO(fixed_function, calls_between_begin_and_end_fail_and_change_nothing, .api = TGL_COMPAT) {
    glBegin(GL_TRIANGLES);
    glEnable(GL_BLEND);
    glViewport(1, 2, 3, 4);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glBindBuffer(GL_ARRAY_BUFFER, 5);
    CHECK_EQ(tgl_test_integer(GL_MAX_TEXTURE_SIZE), INT32_MIN);
    glEnd();
    CHECK_ERROR(GL_INVALID_OPERATION);
    CHECK(!glIsEnabled(GL_BLEND));
    CHECK_EQ(tgl_test_integer(GL_VIEWPORT), 0);
    CHECK_EQ(tgl_test_integer(GL_PACK_ALIGNMENT), 4);
    CHECK_EQ(tgl_test_integer(GL_ARRAY_BUFFER_BINDING), 0);

    CHECK_RAISES(GL_INVALID_OPERATION, glEnd());
    CHECK_RAISES(GL_INVALID_ENUM, glBegin(GL_BLEND));
    CHECK_RAISES(GL_NO_ERROR, glEnable(GL_BLEND));
    CHECK(glIsEnabled(GL_BLEND));
}

TGL_SCENARIO(fixed_function, display_lists, .api = TGL_COMPAT) {
    const GLuint base = glGenLists(3);
    CHECK(base && glIsList(base + 2) && !glIsList(base + 3));
    for (GLuint i = 0; i < 3; i++) {
        glNewList(base + i, GL_COMPILE);
        glColor3f(i == 0, i == 1, i == 2);
        cover();
        glEndList();
    }
    glNewList(900, GL_COMPILE_AND_EXECUTE);
    CHECK_EQ(tgl_test_integer(GL_LIST_INDEX), 900);
    glCallList(base + 1);
    glEndList();
    CHECK_PIXEL(8, 8, GREEN);
    glListBase(base);
    glCallLists(2, GL_3_BYTES, tgl_test_fenced((GLubyte[]){0, 0, 0, 0, 0, 2}, 6));
    CHECK_PIXEL(8, 8, BLUE);
    glCallLists(1, GL_FLOAT, (GLfloat[]){0});
    CHECK_PIXEL(8, 8, RED);
    glDeleteLists(base + 1, 1);
    glCallList(900);
    CHECK_PIXEL(8, 8, RED);
    const GLuint later = glGenLists(1000);
    CHECK(later > 900);
    CHECK_RAISES(GL_INVALID_VALUE, glNewList(0, GL_COMPILE));
    CHECK_RAISES(GL_INVALID_OPERATION, glEndList());
    CHECK_RAISES(GL_INVALID_VALUE, CHECK_EQ(glGenLists(-1), 0));
}

TGL_SCENARIO(fixed_function, lists_change_state_when_called_and_copy_data_when_compiled, .api = TGL_COMPAT) {
    const GLuint texture = tgl_test_texture(1, 1, NULL);
    glBindTexture(GL_TEXTURE_2D, 0);
    GLfloat places[] = {-1, -1, 3, -1, -1, 3};
    GLubyte texel[] = {0, 255, 0, 255};
    glNewList(1, GL_COMPILE);
    glEnable(GL_TEXTURE_2D);
    glDepthFunc(GL_EQUAL);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, texel);
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(2, GL_FLOAT, 0, places);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 2);
    glEndList();
    CHECK(glIsEnabled(GL_VERTEX_ARRAY) && !glIsEnabled(GL_TEXTURE_2D));
    CHECK_EQ(tgl_test_integer(GL_UNPACK_ALIGNMENT), 2);
    CHECK_EQ(tgl_test_integer(GL_DEPTH_FUNC), GL_LESS);
    CHECK_EQ(tgl_test_integer(GL_TEXTURE_BINDING_2D), 0);

    memset(places, 0, sizeof places);
    memset(texel, 0, sizeof texel);
    glCallList(1);
    CHECK_PIXEL(8, 8, GREEN);
    CHECK(glIsEnabled(GL_TEXTURE_2D));
    CHECK_EQ(tgl_test_integer(GL_DEPTH_FUNC), GL_EQUAL);
    CHECK_EQ(tgl_test_integer(GL_TEXTURE_BINDING_2D), texture);

    glNewList(2, GL_COMPILE);
    glBegin(GL_POINTS);
    glEndList();
    glCallList(2);
    glDepthFunc(GL_NEVER);
    glEnd();
    CHECK_ERROR(GL_INVALID_OPERATION);
    CHECK_EQ(tgl_test_integer(GL_DEPTH_FUNC), GL_EQUAL);
}

TGL_SCENARIO(fixed_function, attribute_stacks, .api = TGL_COMPAT) {
    const GLuint texture = tgl_test_texture(1, 1, NULL);
    glPushAttrib(GL_ENABLE_BIT | GL_TEXTURE_BIT | GL_VIEWPORT_BIT);
    glEnable(GL_CULL_FACE);
    glBindTexture(GL_TEXTURE_2D, 0);
    glActiveTexture(GL_TEXTURE2);
    glViewport(5, 5, 5, 5);
    glDepthFunc(GL_GREATER);
    glPopAttrib();
    CHECK(!glIsEnabled(GL_CULL_FACE));
    CHECK_EQ(tgl_test_integer(GL_ACTIVE_TEXTURE), GL_TEXTURE0);
    CHECK_EQ(tgl_test_integer(GL_TEXTURE_BINDING_2D), texture);
    CHECK_EQ(tgl_test_integer(GL_VIEWPORT), 0);
    CHECK_EQ(tgl_test_integer(GL_DEPTH_FUNC), GL_GREATER);
    CHECK_RAISES(GL_STACK_UNDERFLOW, glPopAttrib());

    const GLshort places[] = {-1, -1, 3, -1, -1, 3};
    glVertexPointer(2, GL_SHORT, 0, places);
    glEnableClientState(GL_VERTEX_ARRAY);
    glPushClientAttrib(GL_CLIENT_ALL_ATTRIB_BITS);
    glPixelStorei(GL_PACK_SKIP_ROWS, 1000);
    tgl_test_buffer(GL_PIXEL_PACK_BUFFER, 16, NULL);
    tgl_test_buffer(GL_ARRAY_BUFFER, 64, NULL);
    glVertexPointer(3, GL_FLOAT, 0, NULL);
    glDisableClientState(GL_VERTEX_ARRAY);
    glPopClientAttrib();
    void *pointer = NULL;
    glGetPointerv(GL_VERTEX_ARRAY_POINTER, &pointer);
    CHECK(pointer == places);
    CHECK_EQ(tgl_test_integer(GL_ARRAY_BUFFER_BINDING), 0);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    CHECK_PIXEL(8, 8, WHITE);
    CHECK_RAISES(GL_STACK_UNDERFLOW, glPopClientAttrib());

    const int depth = tgl_test_integer(GL_MAX_CLIENT_ATTRIB_STACK_DEPTH);
    for (int i = 0; i <= depth; i++) {
        glPixelStorei(GL_UNPACK_ROW_LENGTH, i);
        CHECK_RAISES(i < depth ? GL_NO_ERROR : GL_STACK_OVERFLOW, glPushClientAttrib(GL_CLIENT_PIXEL_STORE_BIT));
    }
    glPopClientAttrib();
    CHECK_EQ(tgl_test_integer(GL_UNPACK_ROW_LENGTH), depth - 1);
}

TGL_SCENARIO(fixed_function, evaluators, .api = TGL_COMPAT) {
    tgl_test_clear(BLACK);
    const GLfloat patch[] = {-1, -1, 0, 9, -0.5F, 1, 0, 9, 9, 0.8F, -0.7F, 0, 9, 1, 0.9F, 0};
    glMap2f(GL_MAP2_VERTEX_3, 0, 1, 9, 2, 0, 1, 4, 2, tgl_test_fenced(patch, sizeof patch));
    const GLdouble colours[] = {1, 0, 0, 1, 0, 1, 0, 1, 0, 0, 1, 1, 1, 1, 0, 1};
    glMap2d(GL_MAP2_COLOR_4, 0, 1, 4, 2, 0, 1, 8, 2, tgl_test_fenced(colours, sizeof colours));
    glEnable(GL_MAP2_VERTEX_3);
    glEnable(GL_MAP2_COLOR_4);
    glMapGrid2f(4, 0, 1, 4, 0, 1);
    glEvalMesh2(GL_FILL, 0, 4, 0, 4);
    OBSERVE_PICTURE();

    GLfloat *points = tgl_test_fenced(NULL, 12 * sizeof *points);
    glGetMapfv(GL_MAP2_VERTEX_3, GL_COEFF, points);
    CHECK_BYTES(points + 9, patch + 13, 3 * sizeof *points);
    glMap1f(GL_MAP1_VERTEX_3, 2, 5, 4, 2, patch);
    GLint order[] = {-1, -1};
    glGetMapiv(GL_MAP1_VERTEX_3, GL_ORDER, order);
    CHECK(order[0] == 2 && order[1] == -1);
    CHECK_RAISES(GL_INVALID_VALUE, glMap1f(GL_MAP1_VERTEX_3, 0, 1, 3, 100000, patch));
    CHECK_RAISES(GL_INVALID_VALUE, glMap1f(GL_MAP1_VERTEX_3, 0, 1, 2, 2, patch));
}

TGL_SCENARIO(fixed_function, selection_and_feedback, .api = TGL_COMPAT) {
    CHECK_RAISES(GL_INVALID_OPERATION, glRenderMode(GL_SELECT));
    glRenderMode(GL_RENDER);
    GLuint hits[12];
    memset(hits, 0x55, sizeof hits);
    glSelectBuffer(TGL_COUNT(hits), hits);
    glRenderMode(GL_SELECT);
    glInitNames();
    glPushName(7);
    cover();
    glLoadName(8);
    glRecti(5, 5, 6, 6);
    glPushName(9);
    cover();
    CHECK_EQ(glRenderMode(GL_RENDER), 2);
    CHECK(hits[0] == 1 && hits[3] == 7 && hits[4] == 2 && hits[7] == 8 && hits[8] == 9);
    CHECK_EQ(hits[9], 0x55555555);
    OBSERVE_BYTES(hits, sizeof hits);

    glSelectBuffer(2, tgl_test_fenced(NULL, 2 * sizeof(GLuint)));
    glRenderMode(GL_SELECT);
    glPushName(1);
    cover();
    CHECK_EQ(glRenderMode(GL_RENDER), -1);

    GLfloat tokens[8] = {[5] = 77};
    glFeedbackBuffer(TGL_COUNT(tokens), GL_2D, tokens);
    glRenderMode(GL_FEEDBACK);
    glPassThrough(42);
    glBegin(GL_POINTS);
    glVertex2f(0, 0.5F);
    glEnd();
    CHECK_EQ(glRenderMode(GL_RENDER), 5);
    CHECK_BYTES(tokens, ((GLfloat[8]){GL_PASS_THROUGH_TOKEN, 42, GL_POINT_TOKEN, 32, 48, 77}), sizeof tokens);
    void *pointer = NULL;
    glGetPointerv(GL_FEEDBACK_BUFFER_POINTER, &pointer);
    CHECK(pointer == tokens);
}

TGL_SCENARIO(fixed_function, es1_draws_with_fixed_point, .api = TGL_ES1) {
    enum { ONE = 1 << 16 };
    const GLfixed places[] = {-ONE, -ONE, 3 * ONE, -ONE, -ONE, 3 * ONE};
    GL_FUNCTION(PFNGLCOLOR4XOESPROC, glColor4x)(ONE, ONE, 0, ONE);
    glVertexPointer(2, GL_FIXED, 0, tgl_test_fenced(places, sizeof places));
    glEnableClientState(GL_VERTEX_ARRAY);
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, (GLubyte[]){0, 1, 2});
    CHECK_PIXEL(8, 8, YELLOW);
    GLfixed colour[] = {0, 0, 0, 0, 77};
    GL_FUNCTION(PFNGLGETFIXEDVOESPROC, glGetFixedv)(GL_CURRENT_COLOR, colour);
    CHECK_BYTES(colour, ((GLfixed[]){ONE, ONE, 0, ONE, 77}), sizeof colour);

    /* A palette of 16 colours, then four texels of its second. */
    GLubyte paletted[16 * 4 + 2] = {[5] = 255, [7] = 255, [64] = 0x11, [65] = 0x11};
    tgl_test_texture(2, 2, NULL);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_PALETTE4_RGBA8_OES, 2, 2, 0, sizeof paletted, paletted);
    glEnable(GL_TEXTURE_2D);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    CHECK_PIXEL(8, 8, GREEN);
}
