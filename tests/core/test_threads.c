/* Engines that are made, played and freed on several threads at once, as in a host with several
 * instances of Pd. `make test-threads` runs this under ThreadSanitizer. */
#include "check.h"

#include "core/analysis/analysis.h"
#include "core/base/memory.h"
#include "core/engines/drums.h"
#include "core/engines/lever_synth.h"
#include "core/engines/operators.h"
#include "core/engines/partial_bank.h"
#include "core/engines/resynth.h"
#include "core/engines/synth.h"
#include "core/engines/wola.h"
#include "core/formats/bank_file.h"
#include "core/formats/drum_files.h"
#include "core/formats/key_map_file.h"

#include <pthread.h>
#include <stdlib.h>

enum { THREADS = 4, ROUNDS = 3, FRAMES = 4096 };

typedef float sound[FRAMES];

/* cmocka's assertions are for the main thread alone. */
static void require(bool holds) {
    if (!holds)
        abort();
}

/* Each rate has its own size of transform, so that the threads all keep FFTW's planner busy. */
static aq_rate rate_of_round(int round) {
    return aq_rate_of(24000 << round);
}

static void strike(aq_player *player) {
    aq_player_send(player, (aq_midi_event){AQ_MIDI_NOTE, 0, 49, 100});
}

static void render_stage(aq_stage *stage, aq_player *player, int round, sound out) {
    require(aq_stage_prepare(stage, rate_of_round(round), NULL));
    strike(player);
    aq_stage_render(stage, NULL, (float *[]){out}, FRAMES);
}

static void play_partials(int round, sound out) {
    aq_partial_bank *bank =
        aq_partial_bank_new(64, (aq_stage_layout){.outputs = 1, .hartley = true}, NULL);
    require(bank);
    aq_partial_bank_set_frequencies(bank, 0, (float[]){3}, 1, true);
    aq_partial_bank_set_amplitudes(bank, 0, (float[]){0.5F}, 1);
    render_stage(aq_partial_bank_stage(bank), aq_partial_bank_player(bank), round, out);
    aq_partial_bank_free(bank);
}

static void play_synth(int round, sound out) {
    aq_synth *synth = aq_synth_new(8, (aq_stage_layout){.outputs = 1}, NULL);
    aq_synth_stock *stock = aq_synth_stock_new(aq_bank_read("soundbanks/four.bank", NULL), NULL);
    require(synth && stock && aq_synth_stock_ready(stock, synth, NULL));
    aq_synth_install(synth, stock);
    render_stage(aq_synth_stage(synth), aq_synth_player(synth), round, out);
    aq_synth_free(synth);
}

static void play_model(int round, sound out) {
    aq_resynth *engine = aq_resynth_new(8, (aq_stage_layout){.outputs = 1}, NULL);
    aq_key_map *map = aq_key_map_read("soundbanks/models/vowel.sdif", NULL, NULL);
    require(engine && map && aq_resynth_set_map(engine, map, NULL));
    render_stage(aq_resynth_stage(engine), aq_resynth_player(engine), round, out);
    aq_resynth_free(engine);
}

static void play_levers(int round, sound out) {
    aq_lever_synth *synth = aq_lever_synth_new(4, NULL);
    require(synth && aq_lever_synth_prepare(synth, rate_of_round(round), NULL));
    strike(aq_lever_synth_player(synth));
    aq_lever_synth_render(synth, out, FRAMES);
    aq_lever_synth_free(synth);
}

static void play_operators(int round, sound out) {
    aq_operators *engine = aq_operators_new(8, 1, aq_cpu_chosen(), NULL);
    require(engine);
    aq_operators_set_rate(engine, rate_of_round(round));
    strike(aq_operators_player(engine));
    aq_operators_render(engine, (float *[]){out}, FRAMES);
    aq_operators_free(engine);
}

static void play_drums(int round, sound out) {
    aq_drums *drums = aq_drums_new(8, 1, true, NULL);
    aq_kit *kit = aq_kit_load("soundbanks/ringtone/ringtone.kit", NULL, NULL);
    require(drums && kit && aq_drums_prepare(drums, rate_of_round(round), NULL));
    aq_drums_take_kit(drums, kit);
    strike(aq_drums_player(drums));
    aq_drums_render(drums, (float *[]){out}, FRAMES);
    aq_drums_free(drums);
}

static void process_live(int round, sound out) {
    sound in;
    play_synth(round, in);
    aq_wola *wola = aq_wola_new((aq_stage_layout){.outputs = 1, .inputs = 1}, 1, NULL);
    require(wola && aq_stage_prepare(aq_wola_stage(wola), rate_of_round(round), NULL) &&
            aq_wola_set_feedback(wola, (aq_feedback_settings){true, 50, 5}, NULL));
    aq_stage_render(aq_wola_stage(wola), (const float *[]){in}, (float *[]){out}, FRAMES);
    aq_wola_free(wola);
}

static void analyse(int round, sound out) {
    play_synth(round, out);
    aq_recording recording = {out, FRAMES, rate_of_round(round).rate_hz};
    aq_analysis_settings settings = {.method = round % 2 ? AQ_METHOD_OLA : AQ_METHOD_SMS};
    aq_tracks *tracks = aq_analyze(&recording, settings, NULL, NULL);
    require(tracks);
    for (size_t i = 0; i < FRAMES; i++)
        out[i] = i < tracks->point_count ? tracks->points[i].amplitude : 0;
    aq_tracks_free(tracks);
}

static void (*const jobs[])(int round, sound out) = {play_partials, play_synth,     play_model,
                                                     play_levers,   play_operators, play_drums,
                                                     process_live,  analyse};

typedef struct {
    size_t first_job;
    double energies[ROUNDS][AQ_COUNT(jobs)];
} outcome;

static void *do_all(void *argument) {
    outcome *result = argument;
    for (int round = 0; round < ROUNDS; round++)
        for (size_t step = 0; step < AQ_COUNT(jobs); step++) {
            size_t job = (result->first_job + step) % AQ_COUNT(jobs);
            sound out;
            jobs[job](round, out);
            for (size_t i = 0; i < FRAMES; i++)
                result->energies[round][job] += out[i] * out[i];
        }
    return NULL;
}

static void each_thread_hears_what_one_alone_does(void **state) {
    (void)state;
    pthread_t threads[THREADS];
    outcome together[THREADS] = {0}, alone = {0};
    /* The threads come first, so that they also race for whatever is set up once. */
    for (size_t i = 0; i < THREADS; i++) {
        together[i].first_job = i / 2;
        assert_int_equal(pthread_create(&threads[i], NULL, do_all, &together[i]), 0);
    }
    for (size_t i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    do_all(&alone);
    for (int round = 0; round < ROUNDS; round++)
        for (size_t job = 0; job < AQ_COUNT(jobs); job++) {
            assert_above(alone.energies[round][job], 1e-6);
            for (size_t i = 0; i < THREADS; i++)
                assert_near(together[i].energies[round][job], alone.energies[round][job], 0);
        }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_thread_hears_what_one_alone_does)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
