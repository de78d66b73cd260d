/* What the command tells its user, apart from its output. */
#ifndef DULSE_CLI_MESSAGES_H
#define DULSE_CLI_MESSAGES_H

#include <stdbool.h>

#include "cli/options.h"
#include "dulse/files.h"

enum {
    EXIT_DONE = 0,
    EXIT_TROUBLE = 2, /* wrong usage, bad input or a failed write */
    EXIT_UNSERVED = 3 /* the engine that was asked for cannot serve these letters */
};

/* Returns false. */
__attribute__((format(printf, 1, 2))) bool print_error(const char *format, ...);

/* A dulse_listener, for warnings and the progress line. */
void show_event(void *context, const dulse_event *event);

/* A dulse_explainer. */
void print_explanation(void *context, const char *line);

/* These return an exit status. Without a command, they tell of all. */
int print_help(const command *c);
int print_usage(const command *c);
int print_version(void);

/* The line of JSON that --stats asks for. */
void print_stats(const dulse_result *result, bool has_records);

#endif
