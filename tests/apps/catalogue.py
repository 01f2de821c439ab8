"""The apps. In a command, {programs}, {built}, {qt} and {output} stand for paths."""
from dataclasses import dataclass


@dataclass
class App:
    name: str
    command: str
    kind: str  # "still", "moving", or "file" for one that writes {output} and ends
    moving_command: str = ""  # For the frame rate of a still scene
    drag: tuple = ()  # Or the mouse button that moves it, and where to press, as fractions of the window
    title: str = ""  # It has started when the title of the active window holds this
    says: str = ""  # and it has printed this
    light: bool = True


def own_program(name):
    return App(name, f"{{built}}/{name}-scene --still", "still", moving_command=f"{{built}}/{name}-scene")


CHROMIUM = ("chromium --use-angle=gl --ignore-gpu-blocklist --no-sandbox --test-type --no-first-run "
            "--disable-background-networking --disable-component-update --host-resolver-rules='MAP * ~NOTFOUND' "
            "--no-proxy-server --enable-logging=stderr --window-size=640,480 --app=file://{programs}/webgl.html")
MPV = "mpv --no-config --no-osc --vo=gpu --gpu-api=opengl --gpu-sw=yes --ao=null av://lavfi:testsrc"
BLENDER = "blender --factory-startup -noaudio"
BLENDER_RENDER = (BLENDER + " --background --python-expr 'import bpy; scene = bpy.context.scene; "
                  "scene.render.resolution_percentage = 25; scene.eevee.taa_render_samples = 4' "
                  "--render-output {output}/ --engine %s --render-frame 1")
TRACE_AND_REPLAY = ("sh -c 'apitrace trace --output scene.trace \"$0\" --brief && "
                    "glretrace --snapshot-prefix \"$1/\" --snapshot frame scene.trace' {built}/freeglut-scene {output}")

APPS = [
    own_program("sdl2"),
    own_program("glfw"),
    own_program("freeglut"),
    App("moderngl", "env -u DISPLAY /usr/bin/python3 {programs}/moderngl_scene.py {output}/julia.png", "file"),
    App("apitrace", TRACE_AND_REPLAY, "file"),
    App("gtk3-glarea", "gtk3-demo --run=glarea", "still", drag=(1, 0.5, 0.74), title="GL Area"),
    App("gtk4-gears", "gtk4-demo --run=gears", "moving", title="Gears"),
    App("qt-hellogl2", "{qt}/hellogl2/hellogl2", "still", drag=(1, 0.3, 0.5), light=False),
    App("qt-qopenglwidget", "{qt}/qopenglwidget/qopenglwidget", "moving", light=False),
    App("qt-threaded", "{qt}/threadedqopenglwidget/threadedqopenglwidget", "moving", light=False),
    App("mpv", MPV + " --pause", "still", moving_command=MPV + "=rate=60", light=False),
    App("chromium", CHROMIUM + "#still", "still", moving_command=CHROMIUM, title="WebGL scene", light=False),
    App("blender-viewport", BLENDER + " --python {programs}/blender_viewport.py", "still", drag=(2, 0.3, 0.4),
        says="the viewport has turned", light=False),
    App("blender-workbench", BLENDER_RENDER % "BLENDER_WORKBENCH", "file", light=False),
    App("blender-eevee", BLENDER_RENDER % "BLENDER_EEVEE", "file", light=False),
]
