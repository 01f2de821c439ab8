subdir('libGL')
subdir('cli')
