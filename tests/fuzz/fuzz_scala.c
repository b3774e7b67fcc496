#include "core/midi/formats/scala.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    aq_error error;
    aq_scale scale;
    aq_keyboard_mapping mapping;
    aq_tuning tuning;
    aq_text *text = aq_text_from_memory("fuzz", data, size, &error);
    if (!text || !aq_scale_parse(text, &scale, &error))
        aq_scale_set_equal(&scale);
    aq_text_free(text);
    text = aq_text_from_memory("fuzz", data, size, &error);
    if (!text || !aq_keyboard_mapping_parse(text, &mapping, &error))
        aq_keyboard_mapping_set_linear(&mapping);
    aq_text_free(text);
    aq_scala_tune(&scale, &mapping, &tuning);
    for (int key = 0; key < AQ_MIDI_KEYS; key++)
        if (!isfinite(tuning.pitch[key]))
            abort();
    return 0;
}
