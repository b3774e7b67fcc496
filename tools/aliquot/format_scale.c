/* Scala's scales. */
#include "cli.h"
#include "core/midi/formats/scala.h"

#include <stdio.h>

static bool check(const char *path, aq_error *error) {
    aq_scale scale;
    if (!aq_scale_read(path, &scale, error))
        return false;
    printf("%s: scale, %d notes in a period of %.3f cents\n", path, scale.count,
           100.0 * scale.semitones[scale.count - 1]);
    return true;
}

const aq_format aq_format_scale = {.name = "Scala scale", .extensions = {".scl"}, .check = check};
