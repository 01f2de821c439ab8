"""GLUT's teapot through PyOpenGL, which checks for an error after every call."""
from OpenGL import GL, GLU, GLUT

import cue

steps = cue.steps()


def draw():
    GL.glClear(GL.GL_COLOR_BUFFER_BIT)
    GL.glMatrixMode(GL.GL_PROJECTION)
    GL.glLoadIdentity()
    GLU.gluPerspective(45, 4 / 3, 1, 20)
    GL.glMatrixMode(GL.GL_MODELVIEW)
    GL.glLoadIdentity()
    GL.glTranslatef(0, 0, -5)
    GL.glRotatef(next(steps), 1, 1, 0)
    GLUT.glutWireTeapot(1)
    GLUT.glutSwapBuffers()


GLUT.glutInit()
GLUT.glutInitDisplayMode(GLUT.GLUT_DOUBLE | GLUT.GLUT_DEPTH)
GLUT.glutInitWindowSize(640, 480)
GLUT.glutCreateWindow(b"Teapot")
GL.glEnable(GL.GL_LIGHTING)
GL.glEnable(GL.GL_LIGHT0)
GLUT.glutDisplayFunc(draw)
GLUT.glutIdleFunc(GLUT.glutPostRedisplay)
GLUT.glutMainLoop()
