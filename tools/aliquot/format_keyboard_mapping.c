/* Scala's keyboard mappings. */
#include "cli.h"
#include "core/midi/formats/scala.h"

#include <stdio.h>

static bool check(const char *path, aq_error *error) {
    aq_keymap keymap;
    if (!aq_keymap_read(path, &keymap, error))
        return false;
    printf("%s: keyboard mapping of size %d, keys %d to %d, key %d at %.9g Hz\n", path, keymap.size,
           keymap.first_key, keymap.last_key, keymap.reference_key, keymap.reference_hz);
    return true;
}

const aq_format aq_format_keyboard_mapping = {
    .name = "Scala keyboard mapping", .extensions = {".kbm"}, .check = check};
