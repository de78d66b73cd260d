/* Run by the build: writes the manual page or a shell's completions from the table of options. */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "cli/help_text.h"
#include "cli/options.h"
#include "dulse.h"

static const option *const options_end = options + NUMBER_OF_OPTIONS;

static bool takes_file(const option *o)
{
    return o->value_name && (strcmp(o->value_name, "FILE") == 0 ||
                             o == &options[OPTION_REFERENCE] || o == &options[OPTION_FROM_REPAIR]);
}

static void print_names(const choice *choices)
{
    for (const choice *c = choices; c && c->name; c++)
        printf("%s%s", c == choices ? "" : " ", c->name);
}

/* ---- The manual page ---- */

static void print_roff(const char *text)
{
    for (const char *c = text; *c; c++) {
        if (*c == '-' || *c == '\'')
            printf("%s", *c == '-' ? "\\-" : "\\(aq");
        else
            putchar(*c);
    }
}

static void print_section(const char *title, const char *text, bool as_typed)
{
    printf(".SH %s\n%s", title, as_typed ? ".nf\n" : "");
    print_roff(text);
    printf("%s", as_typed ? ".fi\n" : "");
}

static void print_item(const char *name, const char *help)
{
    printf(".TP\n.B ");
    print_roff(name);
    printf("\n");
    print_roff(help ? help : "");
    printf("\n");
}

static void print_option(const option *o)
{
    if (o->section) {
        printf(".SS ");
        print_roff(o->section);
        printf("\n");
    }
    char name[CHOICE_LIST_BYTES];
    const char letter[] = {'-', o->letter, ',', ' ', '\0'};
    (void)snprintf(name, sizeof name, "%s--%s %s", o->letter ? letter : "", o->name,
                   o->value_name ? o->value_name : "");
    print_item(name, o->help);
    if (!o->choices) return;
    printf(".RS\n");
    if (!o->choices->help) {
        list_choices(o->choices, name);
        printf("%s\n", name);
    }
    for (const choice *c = o->choices; c->help; c++)
        print_item(c->name, c->help);
    printf(".RE\n");
}

static void print_manual(void)
{
    printf(".TH DULSE 1 \"\" \"dulse " DULSE_VERSION "\"\n");
    print_section("NAME", "dulse - find every occurrence of a pattern within k edits\n", false);
    print_section("SYNOPSIS", SYNOPSIS("", ""), true);
    print_section("DESCRIPTION", DESCRIPTION, false);
    printf(".SH COMMANDS\n");
    for (const choice *c = commands; c->name; c++)
        print_item(c->name, c->help);
    print_section("OPTIONS", OPTION_NOTES, false);
    for (const option *o = options; o < options_end; o++)
        print_option(o);
    print_section("OUTPUT", OUTPUT_NOTES, false);
    print_section("EXIT STATUS", EXIT_STATUSES, false);
    print_section("EXAMPLES", EXAMPLES, true);
}

/* ---- Completions ---- */

static void print_bash(void)
{
    printf("# shellcheck shell=bash\n_dulse() {\n"
           "    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} words=\n"
           "    # bash splits --option=value into three words.\n"
           "    [[ $word == = ]] && word=\n"
           "    [[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD - 2]}\n"
           "    COMPREPLY=()\n"
           "    ((COMP_CWORD == 1)) && words='--help --version ");
    print_names(commands);
    printf("'\n    [[ $word == -* ]] && case ${COMP_WORDS[1]} in\n");
    for (const choice *c = commands; c->name; c++) {
        printf("    %s) words='", c->name);
        for (const option *o = options; o < options_end; o++)
            if (o->commands & (unsigned)c->value) printf(" --%s", o->name);
        printf("' ;;\n");
    }
    printf("    esac\n    case $before in\n");
    for (const option *o = options; o < options_end; o++) {
        if (!o->value_name || takes_file(o)) continue;
        printf("    --%s", o->name);
        if (o->letter) printf(" | -%c", o->letter);
        printf(") %swords='", o->choices ? "" : "compopt +o default 2>/dev/null; ");
        print_names(o->choices);
        printf("' ;;\n");
    }
    printf("    esac\n    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n}\n"
           "complete -o default -F _dulse dulse\n");
}

static void print_zsh_option(const option *o)
{
    const char *repeats =
        o == &options[OPTION_PATTERN] || o == &options[OPTION_PATTERNS] ? "'*'" : "";
    printf(" \\\n        %s", repeats);
    if (o->letter) printf("{-%c%s,", o->letter, o->value_name ? "+" : "");
    printf("--%s%s%s\"[%s]", o->name, o->value_name ? "=" : "", o->letter ? "}" : "", o->help);
    if (o->value_name)
        printf(":%s:%s", o->value_name, o->choices ? "(" : takes_file(o) ? "_files" : " ");
    print_names(o->choices);
    printf("%s\"", o->choices ? ")" : "");
}

static void print_zsh(void)
{
    printf("#compdef dulse\nif ((CURRENT == 2)); then\n    local -a names=(");
    for (const choice *c = commands; c->name; c++)
        printf("\n        '%s:%s'", c->name, c->help);
    printf(")\n    _describe command names\n    return\nfi\nshift words\n((CURRENT--))\ncase "
           "$words[1] in\n");
    for (const choice *c = commands; c->name; c++) {
        printf("%s)\n    _arguments -S '*:file:_files'", c->name);
        for (const option *o = options; o < options_end; o++)
            if (o->commands & (unsigned)c->value) print_zsh_option(o);
        printf(" ;;\n");
    }
    printf("esac\n");
}

int main(int argc, char **argv)
{
    if (argc != 4) return 2;
    void (*const printers[])(void) = {print_manual, print_bash, print_zsh};
    for (int i = 0; i < 3; i++) {
        if (!freopen(argv[i + 1], "w", stdout)) return 1;
        printers[i]();
        if (fflush(stdout) != 0) return 1;
    }
    return 0;
}
