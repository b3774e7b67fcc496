/* Any stream of bytes keeps the polyphony within its voices, and panic empties it. */
#include "core/midi/polyphony.h"

#include <math.h>
#include <stdlib.h>

enum { VOICES = 3, TIMING_CLOCK = 0xF8 };

static bool start(void *engine, const aq_voice *voice) {
    (void)engine;
    if (!isfinite(voice->frequency_hz) || !isfinite(voice->gain))
        abort();
    return voice->key > 0;
}

static void release(void *engine, const aq_voice *voice) {
    (void)engine;
    if (voice->state != AQ_VOICE_RELEASED)
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    aq_polyphony_callbacks callbacks = {.start = start, .release = release};
    aq_polyphony *polyphony = aq_polyphony_new(VOICES, &callbacks, NULL);
    for (size_t i = 0; i < size; i++) {
        aq_polyphony_send_byte(polyphony, data[i]);
        if (data[i] == TIMING_CLOCK)
            aq_polyphony_advance(polyphony, 0.002);
        if (aq_polyphony_sounding(polyphony) < 0 || aq_polyphony_sounding(polyphony) > VOICES)
            abort();
    }
    aq_polyphony_panic(polyphony);
    aq_polyphony_advance(polyphony, 1);
    aq_polyphony_advance(polyphony, 1);
    if (aq_polyphony_count(polyphony) != 0)
        abort();
    aq_polyphony_free(polyphony);
    return 0;
}
