/* Any bytes are refused or give 1 to 20 rising centres. */
#include "core/instruments/voice/formats/lever_file.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    aq_error error;
    aq_lever_sound sound;
    aq_text *text = aq_text_from_memory("fuzz", data, size, &error);
    if (text && aq_bands_parse(text, &sound, &error)) {
        if (sound.bands.count < 1 || sound.bands.count > AQ_LEVERS)
            abort();
        for (int i = 1; i < sound.bands.count; i++)
            if (!(sound.bands.centre_hz[i] > sound.bands.centre_hz[i - 1]))
                abort();
    }
    aq_text_free(text);
    return 0;
}
