#include "cli/help.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "cli/messages.h"
#include "cli/options.h"
#include "dulse.h"

enum {
    CHOICE_COLUMN = 11,
    HELP_COLUMN = 25
};

static void print_option(const option *o)
{
    if (o->section) printf("\n%s:\n", o->section);
    int width = o->letter ? printf("  -%c, ", o->letter) : printf("      ");
    width += printf("--%s %s", o->name, o->value_name ? o->value_name : "");
    printf("%*s%s", HELP_COLUMN - width, "", o->help);
    if (o->choices && !o->choices->help) {
        char list[CHOICE_LIST_BYTES];
        list_choices(o->choices, list);
        printf(": %s", list);
    }
    printf("\n");
    for (const choice *c = o->choices; c && c->help; c++)
        printf("%*s%-13s %s\n", CHOICE_COLUMN, "", c->name, c->help);
}

static int finish_printing(void)
{
    diagnostics log;
    log_init(&log);
    if ((fflush(stdout) != 0 || ferror(stdout)) && errno != EPIPE) {
        fail(&log, NO_LINE, "standard output: cannot write: %s", strerror(errno));
    }
    return log_report(&log);
}

int print_help(unsigned command)
{
    (void)command;
    printf("%s", USAGE "\n" DESCRIPTION "\nExamples:\n" EXAMPLES);
    for (const option *o = options; o < options + NUMBER_OF_OPTIONS; o++)
        print_option(o);
    printf("%s", "\n" OPTION_NOTES OUTPUT_NOTES "Exit status: " EXIT_STATUSES);
    return finish_printing();
}

int print_version(void)
{
    printf("dulse %s\n", dulse_version());
    return finish_printing();
}
