/* --help and --version. Each function returns an exit status. */
#ifndef DULSE_CLI_HELP_H
#define DULSE_CLI_HELP_H

#define USAGE                                                                                      \
    "Usage: dulse search [options] [TEXT...]\n"                                                    \
    "       dulse filter [options] [READS...]\n"                                                   \
    "       dulse index [--alphabet NAME] [--raw] -o FILE [TEXT...]\n"                             \
    "       dulse compress [--alphabet NAME] [--raw] -o FILE [TEXT...]\n"                          \
    "       dulse compress --from-repair NAME -o FILE\n"                                           \
    "       dulse decompress [--raw] [-o FILE] ARCHIVE...\n"

int print_help(void);
int print_version(void);

#endif
