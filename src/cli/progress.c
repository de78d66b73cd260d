/* A thread of its own draws the line, so that it moves even while the library is busy. */
#include "cli/progress.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/clock.h"

#define ERASE_LINE "\r\033[K"

enum {
    TICKS_PER_SECOND = 4,
    NANOSECONDS_PER_SECOND = 1000 * 1000 * 1000,
    LINE_BYTES = 128
};

/* Global, as the terminal is. The mutex guards the terminal and the two that follow it. */
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static bool dismissed;
static int other_users;
static pthread_cond_t dismissal = PTHREAD_COND_INITIALIZER;
static pthread_t ticker;
static bool has_ticker;
static atomic_bool shown, size_is_unknown;
static _Atomic uint64_t bytes_read, bytes_expected;
static atomic_int percent_sorted = -1, percent_searched = -1;

void progress_erase(void)
{
    if (atomic_exchange(&shown, false)) (void)!write(STDERR_FILENO, ERASE_LINE, strlen(ERASE_LINE));
}

static void describe(char line[LINE_BYTES], const char *command, long seconds)
{
    const double done = (double)bytes_read / 1e6, total = (double)bytes_expected / 1e6;
    char amount[LINE_BYTES / 2] = "";
    if (percent_sorted >= 0) {
        (void)snprintf(amount, sizeof amount, ", %d%% sorted", percent_sorted);
    } else if (percent_searched >= 0 && !size_is_unknown) {
        const double read = done < total ? done / total : 1;
        (void)snprintf(amount, sizeof amount, ", %d%% searched", (int)(read * percent_searched));
    } else if (!size_is_unknown && total > 0 && done >= total) {
        (void)snprintf(amount, sizeof amount, ", all input read");
    } else if (!size_is_unknown && total > 0) {
        (void)snprintf(amount, sizeof amount, ", %.1f of %.1f MB read", done, total);
    } else if (done > 0) {
        (void)snprintf(amount, sizeof amount, ", %.1f MB read", done);
    }
    (void)snprintf(line, LINE_BYTES, "dulse %s: %ld s%s", command, seconds, amount);
}

static void draw(const char *command, long seconds)
{
    const pid_t foreground = tcgetpgrp(STDERR_FILENO);
    if (other_users > 0 || (foreground > 0 && foreground != getpgrp())) return;
    char line[LINE_BYTES];
    describe(line, command, seconds);
    /* A line that wraps could not be erased. */
    struct winsize window = {0};
    (void)ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    shown = true;
    (void)fprintf(stderr, ERASE_LINE "%.*s", window.ws_col ? window.ws_col - 1 : LINE_BYTES, line);
}

static void wait_for_tick(void)
{
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += NANOSECONDS_PER_SECOND / TICKS_PER_SECOND;
    until.tv_sec += until.tv_nsec / NANOSECONDS_PER_SECOND;
    until.tv_nsec %= NANOSECONDS_PER_SECOND;
    pthread_cond_timedwait(&dismissal, &mutex, &until);
}

static void *tick(void *command)
{
    const double start = seconds_now();
    pthread_mutex_lock(&mutex);
    while (!dismissed) {
        const long seconds = (long)(seconds_now() - start);
        if (seconds >= 1) draw(command, seconds);
        wait_for_tick();
    }
    pthread_mutex_unlock(&mutex);
    return NULL;
}

void progress_start(const char *command)
{
    const char *terminal = getenv("TERM");
    if (!isatty(STDERR_FILENO) || (terminal && strcmp(terminal, "dumb") == 0)) return;
    has_ticker = pthread_create(&ticker, NULL, tick, (void *)command) == 0;
}

void progress_stop(void)
{
    pthread_mutex_lock(&mutex);
    progress_erase();
    dismissed = true;
    pthread_cond_signal(&dismissal);
    pthread_mutex_unlock(&mutex);
    if (has_ticker) pthread_join(ticker, NULL);
    has_ticker = false;
}

void progress_note(dulse_event_kind kind, uint64_t bytes)
{
    if (kind == DULSE_EVENT_READ) {
        bytes_read += bytes;
    } else if (kind == DULSE_EVENT_SORTED) {
        percent_sorted = (int)bytes;
    } else if (kind == DULSE_EVENT_SEARCHED) {
        percent_searched = (int)bytes;
    } else if (kind == DULSE_EVENT_EXPECT) {
        if (bytes == DULSE_UNKNOWN_SIZE) size_is_unknown = true;
        bytes_expected += bytes;
    } else if (kind == DULSE_EVENT_TERMINAL_BUSY || kind == DULSE_EVENT_TERMINAL_FREE) {
        pthread_mutex_lock(&mutex);
        other_users += kind == DULSE_EVENT_TERMINAL_BUSY ? 1 : -1;
        progress_erase();
        pthread_mutex_unlock(&mutex);
    }
}
