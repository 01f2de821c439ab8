/* The scene in a GLFW window, through EGL. With --still it draws the same frame again and again. */
#include <GLFW/glfw3.h>
#include <stdio.h>
#include <string.h>

#include "tests/apps/programs/scene.h"

static void report(int code, const char *text) {
    fprintf(stderr, "GLFW error 0x%x: %s\n", code, text);
}

int main(int argc, char **argv) {
    const int step = argc < 2 || strcmp(argv[1], "--still") != 0;
    glfwSetErrorCallback(report);
    if (!glfwInit())
        return 1;
    glfwWindowHint(GLFW_CONTEXT_CREATION_API, GLFW_EGL_CONTEXT_API);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
    glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
    GLFWwindow *window = glfwCreateWindow(SCENE_WIDTH, SCENE_HEIGHT, "GLFW scene", NULL, NULL);
    if (!window)
        return 1;
    glfwMakeContextCurrent(window);
    glfwSwapInterval(1);
    scene_create();
    for (int frame = 0; !glfwWindowShouldClose(window); frame += step) {
        scene_draw(frame);
        glfwSwapBuffers(window);
        glfwPollEvents();
    }
    glfwTerminate();
    return 0;
}
