/* A lit teapot and bitmap text in fixed-function GL. With --still it draws only when it must, and with --brief it ends
 * after a few frames. */
#include <GL/freeglut.h>
#include <stdbool.h>
#include <string.h>

enum { BRIEF_FRAMES = 20 };

static bool brief;
static int frame;

static void draw(void) {
    glClearColor(0.2F, 0.1F, 0.2F, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glEnable(GL_COLOR_MATERIAL);
    glPushMatrix();
    glRotatef(30 + (float)frame, 0.3F, 1, 0);
    glColor3f(1, 0.6F, 0.2F);
    glutSolidTeapot(0.5);
    glPopMatrix();
    glDisable(GL_LIGHTING);
    glColor3f(1, 1, 1);
    glRasterPos2f(-0.9F, 0.6F);
    glutBitmapString(GLUT_BITMAP_HELVETICA_18, (const unsigned char *)"A teapot");
    glutSwapBuffers();
}

static void advance(void) {
    if (++frame == BRIEF_FRAMES && brief)
        glutLeaveMainLoop();
    glutPostRedisplay();
}

int main(int argc, char **argv) {
    glutInit(&argc, argv);
    const char *mode = argc > 1 ? argv[1] : "";
    brief = strcmp(mode, "--brief") == 0;
    glutInitDisplayMode(GLUT_RGB | GLUT_DOUBLE | GLUT_DEPTH);
    glutInitWindowSize(640, 480);
    glutCreateWindow("freeglut scene");
    glMatrixMode(GL_PROJECTION);
    glOrtho(-1, 1, -0.75, 0.75, -1, 1);
    glMatrixMode(GL_MODELVIEW);
    glutDisplayFunc(draw);
    if (strcmp(mode, "--still") != 0)
        glutIdleFunc(advance);
    glutMainLoop();
    return 0;
}
