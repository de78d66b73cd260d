#ifndef DULSE_BASE_CPUS_H
#define DULSE_BASE_CPUS_H

#include <stddef.h>

/* The tightest quota, in whole CPUs, of the cgroups listed in `membership` (as /proc/self/cgroup)
 * and mounted under `root`. SIZE_MAX if there is none. */
size_t dulse_cgroup_cpus(const char *membership, const char *root);

#endif
