subdir('frames')
subdir('host')
