#include "core/instruments/resynth/formats/zones_file.h"
#include "core/instruments/resynth/model/hum.h"
#include "play_model.h"

#include <string.h>

/* Stands in for the files, of which those with "x" in their name are missing. */
static aq_playable *invent(const char *path, aq_progress *progress, aq_error *error) {
    static aq_playable *hum;
    if (!hum)
        hum = aq_playable_new(aq_hum_new(error), progress, error);
    if (!strchr(path, 'x'))
        return aq_playable_retain(hum);
    aq_error_set(error, "missing");
    return NULL;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    aq_error error;
    aq_text *text = aq_text_from_memory("fuzz", data, size, &error);
    aq_zone_map *map = text ? aq_zone_map_parse(text, invent, NULL, &error) : NULL;
    aq_text_free(text);
    if (map)
        play_model(map);
    return 0;
}
