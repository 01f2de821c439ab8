/* The scene in an SDL2 window. With --still it draws the same frame again and again. */
#include <SDL.h>

#include "tests/apps/programs/scene.h"

int main(int argc, char **argv) {
    const int step = argc < 2 || strcmp(argv[1], "--still") != 0;
    SDL_Window *window = NULL;
    if (SDL_Init(SDL_INIT_VIDEO) == 0) {
        SDL_GL_SetAttribute(SDL_GL_CONTEXT_PROFILE_MASK, SDL_GL_CONTEXT_PROFILE_CORE);
        SDL_GL_SetAttribute(SDL_GL_CONTEXT_MAJOR_VERSION, 3);
        SDL_GL_SetAttribute(SDL_GL_CONTEXT_MINOR_VERSION, 3);
        window = SDL_CreateWindow("SDL2 scene", 40, 40, SCENE_WIDTH, SCENE_HEIGHT, SDL_WINDOW_OPENGL);
    }
    if (!window || !SDL_GL_CreateContext(window)) {
        SDL_Log("%s", SDL_GetError());
        return 1;
    }
    SDL_GL_SetSwapInterval(1);
    scene_create();
    for (int frame = 0; !SDL_QuitRequested(); frame += step) {
        scene_draw(frame);
        SDL_GL_SwapWindow(window);
    }
    SDL_Quit();
    return 0;
}
