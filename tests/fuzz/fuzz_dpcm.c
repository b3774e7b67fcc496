#include "core/base/memory.h"
#include "core/instruments/drums/formats/dpcm_file.h"

#include <math.h>
#include <stdlib.h>

static void read_and_decode(const uint8_t *bytes, size_t size) {
    aq_error error;
    aq_dpcm *sound = aq_dpcm_parse("fuzz", bytes, size, &error);
    if (!sound)
        return;
    size_t count = (size_t)(sound->shape.frames * sound->shape.channels);
    float *samples = aq_alloc(count, sizeof *samples);
    if (!samples || aq_dpcm_file_size(sound) != size)
        abort();
    aq_dpcm_decode(sound, samples);
    for (size_t i = 0; i < count; i++)
        if (!(fabsf(samples[i]) <= sound->peak))
            abort();
    aq_free(samples);
    aq_dpcm_release(sound);
}

/* The second reading has its checksum put right, or no change would ever reach the decoder. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    read_and_decode(data, size);
    uint8_t *sealed = size > 4 ? aq_copy(data, size, 1) : NULL;
    if (sealed) {
        uint32_t checksum = aq_crc32(0, data, size - 4);
        for (size_t i = 0; i < 4; i++)
            sealed[size - 4 + i] = (uint8_t)(checksum >> (8 * i));
        read_and_decode(sealed, size);
    }
    aq_free(sealed);
    return 0;
}
