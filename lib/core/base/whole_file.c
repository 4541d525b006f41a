/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/whole_file.h"

#include "base/sizes.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define SHOWN_PATH 200

const char *shown_path(const char *path)
{
    return path + strlen(path) - size_min(strlen(path), SHOWN_PATH);
}

static void *refuse(arena *a, const char *path, const char *reason)
{
    arena_fail(a, PHYFEC_BAD_FILE, "cannot read %s: %s", shown_path(path), reason);
    return NULL;
}

static void *read_open_file(arena *a, const char *path, int descriptor, size_t *used)
{
    struct stat status;
    if (fstat(descriptor, &status) || !S_ISREG(status.st_mode))
        return refuse(a, path, "it is not an ordinary file");
    if ((uint64_t)status.st_size > (uint64_t)WHOLE_FILE_MAX_MIB << 20) {
        arena_fail(a, PHYFEC_BAD_FILE, "%s has %lld bytes, past the limit of %d MiB",
                   shown_path(path), (long long)status.st_size, WHOLE_FILE_MAX_MIB);
        return NULL;
    }
    const size_t size = (size_t)status.st_size;
    char *bytes = malloc(size + 1);
    ssize_t got = bytes ? 1 : -1;
    for (*used = 0; got > 0 && *used<size; *used += got> 0 ? (size_t)got : 0)
        got = read(descriptor, bytes + *used, size - *used);
    if (got >= 0)
        return bytes;
    refuse(a, path, strerror(errno));
    free(bytes);
    return NULL;
}

void *whole_file_read(arena *a, const char *path, size_t *size)
{
    char whole[PATH_MAX];
    const char *home = getenv("HOME");
    const bool at_home = home && !strncmp(path, "~/", 2) &&
                         snprintf(whole, sizeof whole, "%s%s", home, path + 1) < PATH_MAX;
    /* Opening a pipe would otherwise wait for its writer. */
    const int descriptor = open(at_home ? whole : path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0)
        return refuse(a, path, strerror(errno));
    void *bytes = read_open_file(a, path, descriptor, size);
    close(descriptor);
    return bytes;
}
