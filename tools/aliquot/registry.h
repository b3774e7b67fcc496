/* The subcommands and file types that were built in. */
#ifndef AQ_REGISTRY_H
#define AQ_REGISTRY_H

#include "cli.h"

/* Ends with NULL. */
extern const aq_command *const aq_commands[];

/* The format whose signature or extension fits the file best. NULL if none does, or on failure. */
const aq_format *aq_format_of(const char *path, aq_error *error);

#endif
