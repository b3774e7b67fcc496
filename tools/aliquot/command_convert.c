#include "cli.h"
#include "registry.h"

static bool convert(aq_call *call, aq_error *error) {
    const aq_format *format = aq_format_of(call->files[0], error);
    if (!format)
        return false;
    if (!format->convert)
        return aq_fail(error, "%s: this kind of file (%s) has no other form to convert to",
                       call->files[0], format->name);
    return format->convert(call->files[0], call->files[1], error);
}

const aq_command aq_command_convert = {
    .name = "convert",
    .summary = "Translates a song or a model into the format that OUT's extension names.",
    .files = "IN OUT",
    .min_files = 2,
    .max_files = 2,
    .run = convert,
};
