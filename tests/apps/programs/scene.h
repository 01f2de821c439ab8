/* A textured, turning ribbon in core GL 3.3, whose vertices are streamed through a map each frame. */
#pragma once

enum { SCENE_WIDTH = 640, SCENE_HEIGHT = 480 };

/* Both need a current context. */
void scene_create(void);
void scene_draw(int frame);
