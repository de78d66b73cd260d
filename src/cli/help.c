#include "cli/help.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "cli/messages.h"
#include "cli/options.h"
#include "dulse.h"

enum {
    HELP_COLUMN = 26
};

static void print_option(const option *o)
{
    char list[CHOICE_LIST_BYTES] = "";
    if (o->choices) list_choices(o->choices, list);
    int width = o->letter ? printf("  -%c, ", o->letter) : printf("      ");
    width += printf("--%s %s", o->name, o->value_name ? o->value_name : "");
    printf("%*s%s%s%s\n", HELP_COLUMN - width, "", o->help, *list ? ": " : "", list);
}

static void print_command(const choice *command)
{
    const char *prefix = "Usage: ", *section = NULL;
    const size_t length = strlen(command->name);
    for (const char *line = SYNOPSIS("", ""); *line; line = strchr(line, '\n') + 1) {
        if (strncmp(line + strlen("dulse "), command->name, length) != 0) continue;
        printf("%s%.*s\n", prefix, (int)strcspn(line, "\n"), line);
        prefix = "       ";
    }
    const struct command_text *text = text_of_command((unsigned)command->value);
    printf("%s'man dulse' has the details. Where choices are listed, the first is the default.\n",
           text->about);
    for (const option *o = options; o < options + NUMBER_OF_OPTIONS; o++) {
        if (o->section) section = o->section;
        if (!(o->commands & text->command)) continue;
        if (section) printf("\n%s:\n", section);
        section = NULL;
        print_option(o);
    }
    printf("\nExamples:\n%s", text->examples);
}

static void print_overview(void)
{
    printf(USAGE "\nCommands:\n");
    for (const choice *c = commands; c->name; c++)
        printf("  %-12s%s\n", c->name, c->help);
    printf("\n'dulse COMMAND --help' lists a command's options, and 'man dulse' defines every\n"
           "option and column. 'dulse --version' shows the version.\n\nExamples:\n%s",
           text_of_command(COMMAND_SEARCH)->examples);
}

static int finish_printing(void)
{
    if ((fflush(stdout) == 0 && !ferror(stdout)) || errno == EPIPE) return EXIT_DONE;
    print_error("standard output: cannot write: %s", strerror(errno));
    return EXIT_TROUBLE;
}

int print_help(unsigned command)
{
    if (command == 0) print_overview();
    for (const choice *c = commands; c->name; c++)
        if ((unsigned)c->value == command) print_command(c);
    return finish_printing();
}

int print_version(void)
{
    printf("dulse %s\n", dulse_version());
    return finish_printing();
}
