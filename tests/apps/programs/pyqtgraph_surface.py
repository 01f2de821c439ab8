"""A pyqtgraph surface plot over a grid, with the camera in orbit."""
import numpy
import PyQt5.QtCore  # noqa: F401 (pyqtgraph takes the Qt that is loaded. With Qt 6 its view is black, also locally.)
import pyqtgraph
from pyqtgraph import opengl

import cue

application = pyqtgraph.mkQApp()
view = opengl.GLViewWidget()
view.resize(640, 480)
axis = numpy.linspace(-4, 4, 50)
heights = numpy.sin(axis[:, None]) * numpy.cos(axis)
view.addItem(opengl.GLGridItem())
view.addItem(opengl.GLSurfacePlotItem(x=axis, y=axis, z=heights, shader="normalColor"))
steps = cue.steps()
view.frameSwapped.connect(lambda: view.orbit(2 if next(steps) else 0, 0))
view.show()
pyqtgraph.exec()
