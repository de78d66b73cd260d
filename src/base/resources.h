/* How many CPUs and how much memory the process may use. */
#ifndef DULSE_BASE_RESOURCES_H
#define DULSE_BASE_RESOURCES_H

#include <stddef.h>

/* The tightest quota, in whole CPUs, of the cgroups listed in `membership` (as /proc/self/cgroup)
 * and mounted under `root`. SIZE_MAX if there is none. */
size_t dulse_cgroup_cpus(const char *membership, const char *root);

/* Likewise their tightest limit on memory, in bytes. */
size_t dulse_cgroup_memory(const char *membership, const char *root);

/* The bytes that can be had without swapping, within the cgroups' and the process's limits. */
size_t dulse_available_memory(void);

#endif
