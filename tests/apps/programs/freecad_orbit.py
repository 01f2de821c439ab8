"""Runs inside FreeCAD: makes a small model, and turns the camera around it."""
import FreeCAD
import FreeCADGui
import Part
from PySide2 import QtCore, QtWidgets

import cue

document = FreeCAD.newDocument()
Part.show(Part.makeBox(10, 10, 10).cut(Part.makeSphere(7)))
Part.show(Part.makeTorus(14, 2))
document.recompute()
window = FreeCADGui.getMainWindow()
window.showNormal()
window.setGeometry(0, 20, 800, 560)
window.statusBar().hide()  # Its messages come and go.
for dock in window.findChildren(QtWidgets.QDockWidget):
    dock.hide()
view = FreeCADGui.ActiveDocument.ActiveView
view.setAnimationEnabled(False)
steps = cue.steps()


def turn():
    around = FreeCAD.Rotation(FreeCAD.Vector(0, 0, 1), 2 * next(steps))
    view.setCameraOrientation((around * FreeCAD.Rotation(FreeCAD.Vector(1, 0, 0), 60)).Q)
    view.fitAll()


timer = QtCore.QTimer()
timer.timeout.connect(turn)
timer.start(16)
QtCore.QTimer.singleShot(0, cue.announce)
