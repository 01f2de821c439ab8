"""PyMOL's own widget, playing a movie in which a peptide turns."""
from PyQt5 import QtWidgets
from pmg_qt.pymol_gl_widget import PyMOLGLWidget

import cue

MOVIE_FRAMES = 999

application = QtWidgets.QApplication([])
widget = PyMOLGLWidget(None)
widget.resize(640, 480)
widget.show()
while not widget.windowHandle().isExposed():
    application.processEvents()
widget.repaint()
widget.cmd.fab("ACDEFG", "peptide", ss=1)
widget.cmd.show("sticks")
widget.cmd.orient()
widget.cmd.mset(f"1 x{MOVIE_FRAMES}")
cue.announce()
for step in cue.steps():
    widget.cmd.turn("y", 2 if step else 0)
    widget.cmd.frame(step % MOVIE_FRAMES + 1)
    widget.pymol.idle()
    widget.repaint()
    application.processEvents()
