#include "core/tracks/formats/model_file.h"
#include "play_model.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    aq_error error;
    play_tracks(aq_model_file_parse("fuzz.sdif", data, size, NULL, &error));
    return 0;
}
