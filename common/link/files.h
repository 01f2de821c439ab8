/* Files and folders, as both programs need them. */
#pragma once

#include "common/link/link.h"

#include <limits.h>
#include <sys/stat.h>

/* Finds another of TeleGL's files, in a build folder or under any prefix. Both directories are relative to the running
 * program's own. */
bool tgl_install_path(char path[PATH_MAX], const char *built_directory, const char *installed_directory,
                      const char *name, char error[TGL_REASON_SIZE]);

/* Makes a directory and its parents. False with errno. */
bool tgl_directory_make(const char *path, mode_t mode);

/* Keeps others who edit this file waiting, until the returned descriptor is closed. */
int tgl_file_lock(const char *path);

/* A reader sees all of the old text or all of the new. The file gets the owner and mode of `like`, or with NULL is for
 * this user alone. False with errno. */
bool tgl_file_replace(const char *path, const char *text, const struct stat *like);
