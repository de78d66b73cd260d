#include "base/resources.h"

#include <omp.h>
#include <stdio.h>
#include <sys/resource.h>

#include "base/buffer.h"
#include "base/platform.h"
#include "dulse.h"

#define PATH_BYTES 4096

/* The index-th word of a file as a number; 0 if it is missing, or "max". */
static long long read_number(const char *folder, const char *name, int index)
{
    char path[PATH_BYTES + 32], line[64];
    if (snprintf(path, sizeof path, "%s/%s", folder, name) < 0) return 0;
    FILE *const file = fopen(path, "re");
    if (!file) return 0;
    char *next = fgets(line, sizeof line, file);
    long long number = 0;
    for (int i = 0; next && i <= index; i++)
        number = strtoll(next, &next, 10);
    (void)fclose(file);
    return number;
}

static size_t cpus_of(const char *folder, bool version_2)
{
    const long long quota = read_number(folder, version_2 ? "cpu.max" : "cpu.cfs_quota_us", 0);
    if (quota <= 0) return SIZE_MAX;
    const long long period =
        version_2 ? read_number(folder, "cpu.max", 1) : read_number(folder, "cpu.cfs_period_us", 0);
    return period > 0 ? ceil_div((size_t)quota, (size_t)period) : SIZE_MAX;
}

static size_t memory_of(const char *folder, bool version_2)
{
    const long long limit =
        read_number(folder, version_2 ? "memory.max" : "memory.limit_in_bytes", 0);
    return limit > 0 ? (size_t)limit : SIZE_MAX;
}

typedef struct controller {
    const char *name;
    size_t (*limit_of)(const char *folder, bool version_2);
} controller;

/* Every ancestor's limit applies. Inside a container only the top folder may exist. */
static size_t limit_on_path(controller c, const char *root, const char *group, bool version_2)
{
    char folder[PATH_BYTES];
    const int length =
        snprintf(folder, sizeof folder, "%s/%s%s/", root, version_2 ? "" : c.name, group);
    if (length < 0 || length >= PATH_BYTES) return SIZE_MAX;
    size_t limit = SIZE_MAX;
    char *const top = folder + (size_t)length - strlen(group) - 1;
    for (char *slash = strrchr(top, '/'); slash; slash = strrchr(top, '/')) {
        *slash = '\0';
        limit = min_size(limit, c.limit_of(folder, version_2));
    }
    return limit;
}

static bool lists(char *controllers, const char *wanted)
{
    char *rest = NULL;
    for (char *name = strtok_r(controllers, ",", &rest); name; name = strtok_r(NULL, ",", &rest))
        if (strcmp(name, wanted) == 0) return true;
    return false;
}

static size_t cgroup_limit(controller c, const char *membership, const char *root)
{
    FILE *const file = fopen(membership, "re");
    if (!file) return SIZE_MAX;
    size_t limit = SIZE_MAX;
    char line[PATH_BYTES]; /* "id:controllers:path"; version 2 lists no controllers */
    while (fgets(line, sizeof line, file)) {
        line[strcspn(line, "\n")] = '\0';
        char *const controllers = strchr(line, ':');
        char *const group = controllers ? strchr(controllers + 1, ':') : NULL;
        if (!group) continue;
        *group = '\0';
        const bool version_2 = group == controllers + 1;
        if (version_2 || lists(controllers + 1, c.name))
            limit = min_size(limit, limit_on_path(c, root, group + 1, version_2));
    }
    (void)fclose(file);
    return limit;
}

size_t dulse_cgroup_cpus(const char *membership, const char *root)
{
    return cgroup_limit((controller){"cpu", cpus_of}, membership, root);
}

size_t dulse_cgroup_memory(const char *membership, const char *root)
{
    return cgroup_limit((controller){"memory", memory_of}, membership, root);
}

size_t dulse_default_threads(void)
{
    const size_t openmp = min_size((size_t)omp_get_max_threads(), (size_t)omp_get_num_procs());
    return min_size(openmp, dulse_cgroup_cpus("/proc/self/cgroup", "/sys/fs/cgroup"));
}

size_t dulse_available_memory(void)
{
    size_t bytes =
        min_size(dulse_system_memory(), dulse_cgroup_memory("/proc/self/cgroup", "/sys/fs/cgroup"));
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0) bytes = min_size(bytes, limit.rlim_cur);
    if (getrlimit(RLIMIT_DATA, &limit) == 0) bytes = min_size(bytes, limit.rlim_cur);
    return bytes;
}
