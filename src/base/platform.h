/* The calls that differ between Linux and macOS. Nothing else includes a header of one system. */
#ifndef DULSE_BASE_PLATFORM_H
#define DULSE_BASE_PLATFORM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* For a block from malloc, where the system has them. Accepts NULL. */
void dulse_advise_huge_pages(void *block);

/* Has malloc keep up to so many freed bytes, for a program that will need them again. */
void dulse_keep_freed_memory(int bytes);

/* As getenv, but NULL in a program that runs with another user's rights. */
const char *dulse_trusted_variable(const char *name);

/* A clock that may lag by some milliseconds, and is the quicker to read. */
double dulse_coarse_seconds(void);

/* The bytes that can be had without swapping; SIZE_MAX if the system does not say. */
size_t dulse_system_memory(void);

/* Whether this is an Arm processor with the CRC instructions. */
bool dulse_has_arm_crc(void);

#endif
