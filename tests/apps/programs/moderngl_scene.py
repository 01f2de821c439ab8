"""Renders a Julia set with no display, through EGL, into the PNG that its argument names."""
import array
import sys

import moderngl
from PIL import Image

SIZE = (512, 384)

context = moderngl.create_context(standalone=True, backend="egl")
program = context.program(
    vertex_shader="""#version 330
        in vec2 corner; out vec2 start;
        void main() { start = corner * vec2(1.6, 1.2) + 0.2; gl_Position = vec4(corner, 0, 1); }""",
    fragment_shader="""#version 330
        in vec2 start; uniform vec2 seed; out vec4 colour;
        void main() {
            float steps = 0;
            for (vec2 z = start; steps < 60 && dot(z, z) < 4; steps++)
                z = vec2(z.x * z.x - z.y * z.y, 2 * z.x * z.y) + seed;
            colour = vec4(steps / vec3(20, 40, 60), 1);
        }""")
program["seed"] = (-0.8, 0.156)
corners = context.buffer(array.array("f", [-1, -1, 3, -1, -1, 3]))
framebuffer = context.simple_framebuffer(SIZE)
framebuffer.use()
context.vertex_array(program, [(corners, "2f", "corner")]).render()
Image.frombytes("RGB", SIZE, framebuffer.read()).save(sys.argv[1])
