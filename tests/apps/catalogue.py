"""The apps. In a command, {programs}, {built}, {qt} and {output} stand for paths."""
from dataclasses import dataclass, field

SCENE_IS_SET = "the scene is set"


@dataclass
class App:
    name: str
    command: str
    kind: str  # "still", "moving", or "file" for one that writes {output} and ends
    cue: str = ""  # What sets a still scene moving: a key, or "file" as in programs/cue.py
    drag: tuple = ()  # Or the mouse button that moves it, and where to press, as fractions of the window
    title: str = ""  # It has started when the title of the active window holds this
    says: str = ""  # and it has printed this
    files: dict = field(default_factory=dict)  # Its settings, by their path in its home folder
    ignored_rows: int = 0  # Of pixels at the bottom of its window, where it prints how long things took
    rehearsed: bool = False  # Its load time is compared, so a start before the local one fills the local caches
    light: bool = False

    def can_move(self):
        return bool(self.kind == "moving" or self.cue or self.drag)


def own_program(name):
    return App(name, f"{{built}}/{name}-scene --still", "still", light=True)


def script(name, file, **rest):
    return App(name, f"/usr/bin/python3 {{programs}}/{file}", "still", cue="file", **rest)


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
OPENARENA = ("/usr/games/openarena +set r_mode 3 +set r_fullscreen 0 +set s_initsound 0 +set in_nograb 1 "
             "+set com_introplayed 1 +devmap oa_dm1")
# The action runs once the player is in the map, at a random one of its starting places.
OPENARENA_SETTINGS = f'set activeAction "setviewpos 324 1156 24 180; +left; echo {SCENE_IS_SET}"\n'
MESHLAB = "sh -c 'gmsh -2 \"$0\" -o ball.stl && exec meshlab ball.stl' {programs}/pierced_ball.geo"
FREECAD_SETTINGS = """<FCParameters><FCParamGroup Name="Root"><FCParamGroup Name="BaseApp">
<FCParamGroup Name="Preferences"><FCParamGroup Name="General">
<FCText Name="AutoloadModule">PartWorkbench</FCText><FCBool Name="ShowSplasher" Value="0"/>
</FCParamGroup></FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>"""
NEVERBALL_SETTINGS = "width 640\nheight 480\naniso 0\n"  # Anisotropic filtering takes llvmpipe most of a frame
OPENSCAD_SETTINGS = """[view]
hideEditor=true
hideConsole=true
hideErrorLog=true
hideCustomizer=true
[window]
size=@Size(640 520)
"""

APPS = [
    own_program("sdl2"),
    own_program("glfw"),
    own_program("freeglut"),
    App("moderngl", "env -u DISPLAY /usr/bin/python3 {programs}/moderngl_scene.py {output}/julia.png", "file",
        light=True),
    App("apitrace", TRACE_AND_REPLAY, "file", light=True),
    App("gtk3-glarea", "gtk3-demo --run=glarea", "still", drag=(1, 0.5, 0.74), title="GL Area", light=True),
    App("gtk4-gears", "gtk4-demo --run=gears", "moving", title="Gears", light=True),
    App("qt-hellogl2", "{qt}/hellogl2/hellogl2", "still", drag=(1, 0.3, 0.5)),
    App("qt-qopenglwidget", "{qt}/qopenglwidget/qopenglwidget", "moving"),
    App("qt-threaded", "{qt}/threadedqopenglwidget/threadedqopenglwidget --single", "moving"),
    App("mpv", MPV + "=rate=60 --pause", "still", cue="space"),
    App("chromium", CHROMIUM, "still", cue="space", title="WebGL scene"),
    App("blender-viewport", BLENDER + " --window-geometry 0 0 800 560 --python {programs}/blender_viewport.py",
        "still", drag=(2, 0.3, 0.4), says="the viewport has turned"),
    App("blender-workbench", BLENDER_RENDER % "BLENDER_WORKBENCH", "file"),
    App("blender-eevee", BLENDER_RENDER % "BLENDER_EEVEE", "file"),
    script("pyopengl", "pyopengl_teapot.py"),
    script("pyglet", "pyglet_batch.py"),
    script("pyqtgraph", "pyqtgraph_surface.py"),
    script("vtk", "vtk_superquadric.py"),
    script("pymol", "pymol_peptide.py", says=SCENE_IS_SET),
    App("freecad", "env PYTHONPATH={programs} freecad {programs}/freecad_orbit.py", "still", cue="file",
        says=SCENE_IS_SET, files={".config/FreeCAD/user.cfg": FREECAD_SETTINGS}),
    App("stellarium", "stellarium --full-screen no --startup-script {programs}/stellarium_evening.ssc", "moving",
        says=SCENE_IS_SET, title="Stellarium"),
    App("alacritty", "alacritty --command /usr/bin/python3 {programs}/terminal_text.py", "still", cue="file"),
    App("openarena", OPENARENA, "moving", says=SCENE_IS_SET, rehearsed=True,
        files={".openarena/baseoa/autoexec.cfg": OPENARENA_SETTINGS}),
    App("godot", "godot3 --audio-driver Dummy --path {programs}/godot", "still", cue="space", says=SCENE_IS_SET),
    App("openscad", "openscad {programs}/bracket.scad", "still", drag=(1, 0.4, 0.5), title="bracket",
        files={".config/OpenSCAD/OpenSCAD.conf": OPENSCAD_SETTINGS}),
    App("gmsh", "gmsh {programs}/pierced_ball.geo", "still", drag=(1, 0.6, 0.5), title="pierced_ball"),
    App("meshlab", MESHLAB, "still", drag=(1, 0.4, 0.5), ignored_rows=135),
    App("love", "love {programs}/love", "still", cue="space"),
    App("neverball", "/usr/games/neverball /usr/share/games/neverball/map-easy/bumper.sol", "moving",
        files={".neverball/neverballrc": NEVERBALL_SETTINGS}),
]
