/* The subcommands and file types that were built in. */
#ifndef AQ_REGISTRY_H
#define AQ_REGISTRY_H

#include "cli.h"

/* Ends with NULL. */
extern const aq_command *const aq_commands[];

const aq_format *aq_format_of(const char *path, aq_error *error);

#endif
