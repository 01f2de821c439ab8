"""A VTK superquadric, with the camera in orbit."""
import vtkmodules.vtkRenderingOpenGL2  # noqa: F401 (It registers the classes that draw.)
from vtkmodules.vtkFiltersSources import vtkSuperquadricSource
from vtkmodules.vtkRenderingCore import vtkActor, vtkPolyDataMapper, vtkRenderer, vtkRenderWindow

import cue

source, mapper, actor = vtkSuperquadricSource(), vtkPolyDataMapper(), vtkActor()
source.ToroidalOn()
source.SetThetaRoundness(0.3)
mapper.SetInputConnection(source.GetOutputPort())
actor.SetMapper(mapper)
renderer, window = vtkRenderer(), vtkRenderWindow()
renderer.AddActor(actor)
renderer.GetActiveCamera().Elevation(35)
renderer.ResetCamera()
window.AddRenderer(renderer)
window.SetSize(640, 480)
for step in cue.steps():
    renderer.GetActiveCamera().Azimuth(2 if step else 0)
    window.Render()
