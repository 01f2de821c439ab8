subdir('present')
subdir('glx')
subdir('egl')
