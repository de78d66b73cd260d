/* OpenMP ends the whole process if it cannot start a thread, as under `ulimit -v` or a limit on
 * processes. So the threads that it lacks are first tried out, which can fail harmlessly. */
#include "base/team.h"

#include <ctype.h>
#include <omp.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* OpenMP keeps the threads of the last outermost team that this thread led. */
static _Thread_local size_t helpers_kept;

static void *wait_at(void *gate)
{
    pthread_mutex_lock(gate);
    pthread_mutex_unlock(gate);
    return NULL;
}

/* OMP_STACKSIZE is a number and a unit, which is K by default. OpenMP offers no way to ask. */
static void use_openmp_stack_size(pthread_attr_t *attributes)
{
    const char *const setting = getenv("OMP_STACKSIZE"), *const units = "BKMG";
    if (!setting) return;
    char *rest = NULL;
    const size_t count = strtoull(setting, &rest, 10);
    rest += strspn(rest, " \t");
    const char *const unit = strchr(units, *rest ? toupper((unsigned char)*rest) : 'K');
    if (unit) (void)pthread_attr_setstacksize(attributes, count << (10 * (unit - units)));
}

/* If not all can start, half of those that can: the work needs memory too. */
static size_t startable_threads(size_t wanted)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) return 0;
    use_openmp_stack_size(&attributes);
    pthread_t *const trials = malloc(wanted * sizeof *trials);
    pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
    size_t started = 0;
    pthread_mutex_lock(&gate);
    while (trials && started < wanted &&
           pthread_create(&trials[started], &attributes, wait_at, &gate) == 0)
        started++;
    pthread_mutex_unlock(&gate);
    for (size_t i = 0; i < started; i++)
        pthread_join(trials[i], NULL);
    pthread_mutex_destroy(&gate);
    pthread_attr_destroy(&attributes);
    free(trials);
    return started == wanted ? wanted : started / 2;
}

static size_t helpers_at_hand(size_t wanted)
{
    if (wanted == 0 || omp_get_active_level() >= omp_get_max_active_levels()) return 0;
    if (omp_get_level() > 0) return startable_threads(wanted);
    if (wanted > helpers_kept) wanted = helpers_kept + startable_threads(wanted - helpers_kept);
    return helpers_kept = wanted;
}

size_t dulse_run_team(size_t threads, void (*work)(void *context), void *context)
{
    int size = 1 + (int)helpers_at_hand(threads > 1 ? threads - 1 : 0);
    if (size == 1) {
        work(context);
        return 1;
    }
#pragma omp parallel num_threads(size)
    {
        if (omp_get_thread_num() == 0) size = omp_get_num_threads();
        work(context);
    }
    return (size_t)size;
}
