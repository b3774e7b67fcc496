/* Whatever the reader accepts must play without NaN or infinity. */
#include "core/instruments/synth/formats/bank_reader.h"
#include "core/instruments/synth/synth.h"

#include <math.h>
#include <stdlib.h>

enum { frames = 256, most_instruments = 4 };

static void render(aq_synth *synth) {
    float sound[frames];
    aq_stage_render(aq_synth_stage(synth), NULL, (float *[]){sound}, frames);
    for (int i = 0; i < frames; i++)
        if (!isfinite(sound[i]))
            abort();
}

static void send(aq_synth *synth, int status, int first, int second) {
    aq_polyphony_send_byte(aq_synth_polyphony(synth), (uint8_t)status);
    aq_polyphony_send_byte(aq_synth_polyphony(synth), (uint8_t)first);
    aq_polyphony_send_byte(aq_synth_polyphony(synth), (uint8_t)second);
}

static void play(aq_synth *synth) {
    const aq_bank *bank = aq_synth_bank(synth);
    for (size_t i = 0; i < bank->instrument_count && i < most_instruments; i++) {
        send(synth, 0xC0, 0, bank->instruments[i]->program);
        for (int key = 0; key < 128; key += 63)
            send(synth, 0x90, key, 1 + key);
        render(synth);
        send(synth, 0xB0, 123, 0);
        render(synth);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    aq_error error;
    aq_prepared_bank *prepared =
        aq_prepared_bank_new(aq_bank_parse("fuzz", data, size, &error), &error);
    aq_synth *synth = prepared ? aq_synth_new(4, (aq_stage_layout){.outputs = 1}, &error) : NULL;
    if (synth && aq_prepared_bank_allocate(prepared, synth, &error)) {
        aq_synth_install(synth, prepared);
        play(synth);
    } else {
        aq_prepared_bank_free(prepared);
    }
    aq_synth_free(synth);
    return 0;
}
