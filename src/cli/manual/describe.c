/* Run by the build, as `describe TEMPLATE MANUAL BASH ZSH`: writes the manual page and the shells'
 * completions from the table of options. */
#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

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

static void print_item(const char *name, const char *text)
{
    printf(".TP\n.B ");
    print_roff(name);
    printf("\n");
    print_roff(text);
    if (*text && text[strlen(text) - 1] != '\n') printf("\n");
}

/* The line of the help as a sentence, the details, the commands that take it, and its choices. */
static void print_option(const option *o)
{
    if (o->section) printf(".SS %s\n", o->section);
    printf(".TP\n.B ");
    if (o->letter) printf("\\-%c, ", o->letter);
    printf("\\-\\-");
    print_roff(o->name);
    printf(" %s\n%c", o->value_name ? o->value_name : "", toupper((unsigned char)*o->help));
    print_roff(o->help + 1);
    if (o->choices) printf("; by default %s", o->choices->name);
    printf(".\n");
    print_roff(o->details);
    const char *joint = "\n[";
    for (const command *c = commands; c->name; c++) {
        if (!(o->commands & c->id)) continue;
        printf("%s%s", joint, c->name);
        joint = ", ";
    }
    printf("]\n.RS\n");
    for (const choice *c = o->choices; c && c->name; c++)
        print_item(c->name, c->help ? c->help : "");
    printf(".RE\n");
}

/* Copies the template, and fills in each line that is only an @NAME. */
static void print_manual(void)
{
    printf(".TH DULSE 1 \"\" \"dulse " DULSE_VERSION "\"\n");
    for (char line[256]; fgets(line, sizeof line, stdin);) {
        if (strcmp(line, "@SYNOPSIS\n") == 0) {
            print_roff(SYNOPSIS("", ""));
        } else if (strcmp(line, "@COMMANDS\n") == 0) {
            for (const command *c = commands; c->name; c++)
                print_item(c->name, c->about);
        } else if (strcmp(line, "@OPTIONS\n") == 0) {
            for (const option *o = options; o < options_end; o++)
                print_option(o);
        } else if (strcmp(line, "@EXAMPLES\n") == 0) {
            for (const command *c = commands; c->name; c++)
                print_roff(c->examples);
        } else {
            print_roff(line);
        }
    }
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
           "    ((COMP_CWORD == 1)) && words='--help --version");
    for (const command *c = commands; c->name; c++)
        printf(" %s", c->name);
    printf("'\n    [[ $word == -* ]] && case ${COMP_WORDS[1]} in\n");
    for (const command *c = commands; c->name; c++) {
        printf("    %s) words='", c->name);
        for (const option *o = options; o < options_end; o++)
            if (o->commands & c->id) printf(" --%s", o->name);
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
    for (const command *c = commands; c->name; c++)
        printf("\n        '%s:%s'", c->name, c->help);
    printf(")\n    _describe command names\n    return\nfi\nshift words\n((CURRENT--))\ncase "
           "$words[1] in\n");
    for (const command *c = commands; c->name; c++) {
        printf("%s)\n    _arguments -S '*:file:_files'", c->name);
        for (const option *o = options; o < options_end; o++)
            if (o->commands & c->id) print_zsh_option(o);
        printf(" ;;\n");
    }
    printf("esac\n");
}

int main(int argc, char **argv)
{
    if (argc != 5 || !freopen(argv[1], "r", stdin)) return 2;
    load_choices();
    void (*const printers[])(void) = {print_manual, print_bash, print_zsh};
    for (int i = 0; i < 3; i++) {
        if (!freopen(argv[i + 2], "w", stdout)) return 1;
        printers[i]();
        if (fflush(stdout) != 0) return 1;
    }
    return 0;
}
