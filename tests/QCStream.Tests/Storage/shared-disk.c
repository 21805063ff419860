// Preloaded into the program, this makes the folder SHARED_DISK behave as a mount of NFS 3 does: it is known as NFS,
// has no fallocate and no flags for renameat2, and keeps a deleted file as .nfsN for as long as it is in use.
// SHARED_DISK_FAULTS may add:
//   no-flock    no lock daemon answers
//   full-early  the server is full for the files that are to be mapped
//   full-late   the server takes writes, and says that it is full at a sync or a close
#define _GNU_SOURCE
#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))
#define NFS_MAGIC 0x6969

static int fail(int error) { errno = error; return -1; }

static int has_fault(const char *name) {
    const char *faults = getenv("SHARED_DISK_FAULTS");
    return faults && strstr(faults, name);
}

static int is_shared(const char *path) {
    const char *root = getenv("SHARED_DISK");
    return root && strncmp(path, root, strlen(root)) == 0;
}

static int is_shared_file(int file) {
    char link[32], path[PATH_MAX] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    return readlink(link, path, sizeof path - 1) > 0 && is_shared(path);
}

// .NET looks its own imports up in libc alone. This shows it the whole process, with the functions below first.
void *dlopen(const char *name, int flags) {
    return REAL(dlopen)(name && strncmp(name, "libc.so", 7) == 0 ? NULL : name, flags);
}

int fstatfs64(int file, struct statfs64 *status) {
    int result = REAL(fstatfs64)(file, status);
    if (result == 0 && is_shared_file(file)) status->f_type = NFS_MAGIC;
    return result;
}

int fstatfs(int file, struct statfs *status) { return fstatfs64(file, (struct statfs64 *)status); }

int flock(int file, int how) {
    return has_fault("no-flock") && is_shared_file(file) ? fail(ENOLCK) : REAL(flock)(file, how);
}

int fallocate64(int file, int mode, off64_t offset, off64_t length) {
    return is_shared_file(file) ? fail(EOPNOTSUPP) : REAL(fallocate64)(file, mode, offset, length);
}

int fallocate(int file, int mode, off_t offset, off_t length) { return fallocate64(file, mode, offset, length); }

int renameat2(int from_folder, const char *from, int to_folder, const char *to, unsigned flags) {
    return flags && is_shared(from) ? fail(EINVAL) : REAL(renameat2)(from_folder, from, to_folder, to, flags);
}

static int has_holes(int file) {
    struct stat status;
    return is_shared_file(file) && fstat(file, &status) == 0 && status.st_blocks * 512 < status.st_size;
}

ssize_t pwrite64(int file, const void *bytes, size_t count, off64_t at) {
    return has_fault("full-early") && has_holes(file) ? fail(ENOSPC) : REAL(pwrite64)(file, bytes, count, at);
}

// A page that the disk has no room for is a bus error, as is one beyond the end of its file.
void *mmap64(void *address, size_t length, int protection, int flags, int file, off64_t at) {
    if (file >= 0 && (protection & PROT_WRITE) && has_fault("full-early") && has_holes(file) && ftruncate(file, 0))
        return MAP_FAILED;
    return REAL(mmap64)(address, length, protection, flags, file, at);
}

static int has_lost_writes(int file) {
    struct stat status;
    char link[32];
    struct stat access;
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    return has_fault("full-late") && is_shared_file(file) && fstat(file, &status) == 0 && S_ISREG(status.st_mode)
        && status.st_size > 0 && lstat(link, &access) == 0 && (access.st_mode & S_IWUSR);
}

int fsync(int file) { return has_lost_writes(file) ? fail(ENOSPC) : REAL(fsync)(file); }

// The files that were deleted while in use.
static char kept[256][PATH_MAX];
static int kept_count;
static pthread_mutex_t keeping = PTHREAD_MUTEX_INITIALIZER;

static int is_in_use(const char *path) {
    char line[PATH_MAX + 128];
    int found = 0;
    DIR *files = opendir("/proc/self/fd");
    for (struct dirent *entry; !found && (entry = readdir(files));) {
        ssize_t length = readlinkat(dirfd(files), entry->d_name, line, sizeof line);
        found = length == (ssize_t)strlen(path) && memcmp(line, path, length) == 0;
    }
    closedir(files);
    return found;
}

int unlink(const char *path) {
    if (!is_shared(path) || !is_in_use(path)) return REAL(unlink)(path);
    if (strstr(path, "/.nfs")) return fail(EBUSY);
    pthread_mutex_lock(&keeping);
    int slot = 0;
    while (slot < kept_count && kept[slot][0]) slot++;
    if (slot == sizeof kept / sizeof *kept) abort();
    kept_count += slot == kept_count;
    snprintf(kept[slot], PATH_MAX, "%.*s/.nfs%08x%04x", (int)(strrchr(path, '/') - path), path, getpid(), slot);
    int result = rename(path, kept[slot]);
    pthread_mutex_unlock(&keeping);
    return result;
}

int close(int file) {
    int lost = has_lost_writes(file), shared = is_shared_file(file), result = REAL(close)(file), error = errno;
    if (shared) {
        pthread_mutex_lock(&keeping);
        for (int slot = 0; slot < kept_count; slot++) {
            if (kept[slot][0] && !is_in_use(kept[slot])) {
                REAL(unlink)(kept[slot]);
                kept[slot][0] = 0;
            }
        }
        pthread_mutex_unlock(&keeping);
    }
    errno = error;
    return lost ? fail(ENOSPC) : result;
}
