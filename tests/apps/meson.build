# Small programs on the usual window libraries, for ./run. Each is built if its library is installed.
foreach name, library : {'sdl2': 'sdl2', 'glfw': 'glfw3', 'freeglut': 'glut'}
  toolkit = dependency(library, required: false)
  if toolkit.found()
    executable(name + '-scene', 'programs' / name + '_scene.c', name == 'freeglut' ? [] : 'programs/scene.c',
      include_directories: root_include, dependencies: [toolkit, scenario_deps, libm])
  endif
endforeach

executable('meter', 'meter.c', include_directories: root_include,
  dependencies: [dependency('xcb-damage'), dependency('xcb')])
