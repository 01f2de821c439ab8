#!/usr/bin/env python3
"""Shows that structure.py finds each kind of violation, and lets sound code pass."""
import unittest

from structure import violations


def including(*paths):
    return "".join(f'#include "{path}"\n' for path in paths)


SOUND = {
    "common/util.h": "struct tgl_shared { int a; };",
    "client/libGL/stream/batch.h": including("common/util.h") + """struct tgl_batch { int a; };
        typedef void (*tgl_listener)(int);
        typedef struct { int b; } tgl_pair;""",
    "client/libGL/stream/batch.c": including("client/libGL/stream/batch.h") + """static void helper(void) {}
        struct tgl_batch *
        tgl_batch_new(void (*done)(int)) { if (done) { done(1); } }""",
    "client/libGL/state/mirror.h": including("client/libGL/stream/batch.h"),
    "client/libGL/hooks.h": including("client/libGL/state/mirror.h"),
    "client/cli/main.c": "int main(void) { return 0; }",
    "server/main.c": including("server/render/host/control.h") + "int main(void) { return 0; }",
    "server/render/host/control.h": "",
    "server/render/gl/buffer.h": including("server/render/device/device.h"),
    "server/render/device/device.h": "/* struct tgl_batch { */ struct tgl_shared *tgl_device_shared(void);",
    "server/render/device/device.c": "static void helper(void) {}\nstruct tgl_batch { int own; };\n"
                                     "static void tgl_batch_new(void) {}",
}


class Structure(unittest.TestCase):
    def assert_finds(self, words, changes):
        found = violations(SOUND | changes)
        self.assertEqual(len(found), 1, found)
        self.assertIn(words, found[0])

    def test_sound_code_passes(self):
        self.assertEqual(violations(SOUND), [])

    def test_include_from_a_higher_floor(self):
        for path, other in [("client/libGL/stream/x.c", "client/libGL/state/mirror.h"),
                            ("client/libGL/gl/x.c", "client/libGL/hooks.h"),
                            ("client/libGL/stream/x.c", "../state/mirror.h"),
                            ("server/render/calls/x.c", "server/render/gl/buffer.h")]:
            self.assert_finds("higher floor", {path: including(other)})

    def test_include_from_the_other_end(self):
        for path, other in [("client/cli/x.c", "server/render/host/control.h"), ("common/x.c", "client/libGL/hooks.h"),
                            ("server/render/gl/x.c", "client/libGL/hooks.h")]:
            self.assert_finds("must not include", {path: including(other)})

    def test_folder_on_no_floor(self):
        for path in "client/libGL/new/x.c", "server/render/x.c":
            self.assert_finds("no floor", {path: ""})

    def test_driver_side_in_telegld(self):
        self.assert_finds("into telegld", {"server/gate/x.c": including("server/render/gl/buffer.h")})
        self.assert_finds("into telegld", {"server/render/host/control.h": "#include <EGL/egl.h>"})

    def test_circle_of_modules(self):
        self.assert_finds("circle", {"common/a.c": including("common/b.h"), "common/a.h": "", "common/b.h": "",
                                     "common/b.c": including("common/c.h"), "common/c.h": including("common/a.h")})

    def test_name_at_both_ends(self):
        for name, path, text in [("function tgl_batch_new", "x.c", "TGL_PRINTF(1) int tgl_batch_new(char *a, ...) {}"),
                                 ("tag tgl_batch", "x.h", "enum tgl_batch { A };"),
                                 ("type tgl_listener", "x.h", "typedef int tgl_listener;"),
                                 ("type tgl_pair", "x.h", "typedef int tgl_pair(void);")]:
            self.assert_finds(name, {"server/gate/" + path: text})


if __name__ == "__main__":
    unittest.main()
