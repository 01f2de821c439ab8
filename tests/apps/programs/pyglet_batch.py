"""A pyglet batch of a turning rectangle and a label."""
import pyglet
import pyglet.shapes

import cue

window = pyglet.window.Window(640, 480)
batch = pyglet.graphics.Batch()
rectangle = pyglet.shapes.Rectangle(320, 240, 90, 180, color=(60, 160, 220), batch=batch)
label = pyglet.text.Label("hello", font_size=36, batch=batch)
for step in cue.steps():
    rectangle.rotation = step
    window.dispatch_events()
    window.clear()
    batch.draw()
    window.flip()
