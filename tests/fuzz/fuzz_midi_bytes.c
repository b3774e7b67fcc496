/* Any stream of bytes keeps the player within its voices, and panic empties it. */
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
    if (voice->stage != AQ_VOICE_RELEASED)
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    aq_player_callbacks callbacks = {.start = start, .release = release};
    aq_player *player = aq_player_new(VOICES, &callbacks, NULL);
    for (size_t i = 0; i < size; i++) {
        aq_player_send_byte(player, data[i]);
        if (data[i] == TIMING_CLOCK)
            aq_player_advance(player, 0.002);
        if (aq_player_sounding(player) < 0 || aq_player_sounding(player) > VOICES)
            abort();
    }
    aq_player_panic(player);
    aq_player_advance(player, 1);
    aq_player_advance(player, 1);
    if (aq_player_count(player) != 0)
        abort();
    aq_player_free(player);
    return 0;
}
