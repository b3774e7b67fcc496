#include "core/midi/formats/scala.h"

#include <math.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    aq_error error;
    aq_scale scale;
    aq_keymap keymap;
    aq_tuning tuning;
    aq_text *text = aq_text_from_memory("fuzz", data, size, &error);
    if (!text || !aq_scale_parse(text, &scale, &error))
        aq_scale_set_equal(&scale);
    aq_text_free(text);
    text = aq_text_from_memory("fuzz", data, size, &error);
    if (!text || !aq_keymap_parse(text, &keymap, &error))
        aq_keymap_set_linear(&keymap);
    aq_text_free(text);
    aq_scala_tune(&scale, &keymap, &tuning);
    for (int key = 0; key < AQ_MIDI_KEYS; key++)
        if (!isfinite(tuning.pitch[key]))
            abort();
    return 0;
}
