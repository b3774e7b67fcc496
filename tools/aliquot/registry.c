#include "registry.h"

#include "core/base/file.h"
#include "core/base/memory.h"
#include "core/base/text.h"

#include <string.h>

#define X(name) extern const aq_command aq_command_##name;
AQ_COMMANDS
#undef X
#define X(name) &aq_command_##name,
const aq_command *const aq_commands[] = {AQ_COMMANDS NULL};
#undef X

#define X(name) extern const aq_format aq_format_##name;
AQ_FORMATS
#undef X
#define X(name) &aq_format_##name,
static const aq_format *const formats[] = {AQ_FORMATS NULL};
#undef X

enum { HEAD_BYTES = 16384 };

static bool has_signature(const aq_format *format, const char *head, const char *first_word) {
    for (size_t i = 0; i < AQ_COUNT(format->signatures) && format->signatures[i]; i++) {
        const char *signature = format->signatures[i];
        if (strncmp(head, signature, strlen(signature)) == 0 || aq_same_word(first_word, signature))
            return true;
    }
    return false;
}

static bool has_extension(const aq_format *format, const char *path) {
    for (size_t i = 0; i < AQ_COUNT(format->extensions) && format->extensions[i]; i++)
        if (aq_path_has_extension(path, format->extensions[i]))
            return true;
    return false;
}

const aq_format *aq_format_of(const char *path, aq_error *error) {
    uint64_t size;
    FILE *file = aq_file_open(path, &size, error);
    if (!file)
        return NULL;
    char head[HEAD_BYTES + 1] = "";
    size_t length = fread(head, 1, HEAD_BYTES, file);
    fclose(file);

    aq_text *text = aq_text_from_memory(path, head, length, NULL);
    const char *first_word = text && aq_text_next_line(text) ? aq_text_word(text) : "";
    const aq_format *best = NULL;
    int best_score = 0;
    for (const aq_format *const *format = formats; *format; format++) {
        int score = 2 * has_signature(*format, head, first_word) + has_extension(*format, path);
        if (score > best_score) {
            best = *format;
            best_score = score;
        }
    }
    aq_text_free(text);
    if (!best)
        aq_error_set(error, "%s: neither its start nor its extension is one that aliquot knows",
                     path);
    return best;
}
