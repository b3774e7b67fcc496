/* Any bank that loads must also play, with finite sound. */
#include "core/instruments/operators/formats/operator_bank.h"
#include "core/instruments/operators/operators.h"

#include <math.h>
#include <stdlib.h>

enum { OUTPUTS = 3, FRAMES = 100, NOTES = 3 };

static void play(aq_operator_bank *bank, aq_cpu cpu) {
    aq_operators *engine = aq_operators_new(NOTES, OUTPUTS, cpu, NULL);
    if (!engine)
        abort();
    aq_operators_set_bank(engine, bank);
    aq_operators_set_budget(engine, 4);
    for (int note = 0; note < NOTES; note++) {
        const uint8_t bytes[] = {0xc0, note, 0x90, 1 + 63 * note, 127};
        for (size_t i = 0; i < sizeof bytes; i++)
            aq_polyphony_send_byte(aq_operators_polyphony(engine), bytes[i]);
    }
    float sound[OUTPUTS][FRAMES];
    aq_operators_render(engine, (float *[]){sound[0], sound[1], sound[2]}, FRAMES);
    for (int output = 0; output < OUTPUTS; output++)
        for (int frame = 0; frame < FRAMES; frame++)
            if (!isfinite(sound[output][frame]))
                abort();
    aq_operators_free(engine);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    aq_error error;
    aq_text *text = aq_text_from_memory("fuzz", data, size, &error);
    aq_operator_bank *bank = text ? aq_operator_bank_parse(text, NULL, &error) : NULL;
    aq_text_free(text);
    if (bank && aq_operator_bank_check_outputs(bank, OUTPUTS, &error))
        play(bank, size % 2 ? AQ_CPU_SCALAR : aq_cpu_best());
    else
        aq_operator_bank_free(bank);
    return 0;
}
