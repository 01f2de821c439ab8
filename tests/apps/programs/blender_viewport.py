"""Runs inside Blender: skips the splash screen, turns the viewport in a few steps, and says so."""
import bpy
from mathutils import Quaternion

steps = iter(range(4))


def turn():
    if next(steps, None) is None:
        print("the viewport has turned", flush=True)
        return None
    for area in bpy.context.window_manager.windows[0].screen.areas:
        if area.type == "VIEW_3D":
            area.spaces.active.region_3d.view_rotation.rotate(Quaternion((0, 0, 1), 0.2))
    return 0.3


bpy.context.preferences.view.show_splash = False
# The default refines the picture over many frames, which a slow machine shows as rests.
bpy.context.preferences.system.viewport_aa = "FXAA"
bpy.app.timers.register(turn, first_interval=1)
