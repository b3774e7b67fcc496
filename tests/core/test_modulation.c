#include "check.h"
#include "core/modulation/response.h"
#include "core/modulation/smoother.h"

static const double hop_seconds = 64.0 / 48000;

static void every_kind_of_oscillator_is_a_sine_that_starts_upward(void **unused) {
    (void)unused;
    aq_lfo lfo = {0};
    for (int hop = 1; hop < 750; hop++) {
        double seconds = hop * hop_seconds, sine = sin(AQ_TWO_PI * 5.5 * seconds);
        assert_near(aq_lfo_read(&lfo, AQ_LFO_KEY_SYNCED, 5.5F, seconds), sine, 1e-7);
        assert_near(aq_lfo_read(&lfo, AQ_LFO_KEY_SYNCED_PARABOLIC, 5.5F, seconds), sine, 0.0011);
        assert_near(aq_lfo_read(&lfo, AQ_LFO_ACCUMULATING, 5.5F, hop_seconds), sine, 1e-4);
    }
}

static void vibrato_adds_its_depths_and_fades_its_own_in_after_the_delay(void **unused) {
    (void)unused;
    const aq_vibrato vibrato = {AQ_LFO_KEY_SYNCED, .rate_hz = 1,         .cents = 40,
                                .wheel_cents = 50, .pressure_cents = 20, .delay_seconds = 2,
                                .rise_seconds = 1};
    const aq_expression expression = {.wheel = 0.5F, .pressure = 1};
    const double crest_seconds[] = {1.25, 2.25, 3.25}, cents[] = {45, 55, 85};
    aq_lfo lfo = {0};
    for (int i = 0; i < 3; i++) {
        assert_near(aq_vibrato_semitones(&vibrato, &lfo, expression, crest_seconds[i]),
                    cents[i] / 100, 1e-6);
        assert_near(aq_vibrato_ratio(&vibrato, &lfo, expression, crest_seconds[i]),
                    pow(2, cents[i] / 1200), 1e-6);
    }
}

/* From 1 to 3, in steps of 1 ms. */
static float value_after(aq_smoothing smoothing, int steps) {
    aq_smoother smoother = aq_smoother_at(1);
    aq_smoother_set(&smoother, 3, false);
    for (int i = 0; i < steps; i++)
        aq_smoother_advance(&smoother, &smoothing, 0.001);
    return smoother.value;
}

static void each_smoothing_follows_its_curve_and_arrives_exactly(void **unused) {
    (void)unused;
    const double after_five[] = {[AQ_SMOOTH_LINEAR] = 1 + 2 * 5 / 7.5,
                                 [AQ_SMOOTH_WHOLE_STEPS] = 1 + 2 * 5 / 8.0,
                                 [AQ_SMOOTH_EXPONENTIAL] = 3 - 2 * exp(-5 / 7.5),
                                 [AQ_SMOOTH_ONE_POLE] = 3 - 2 * pow(7.5 / 8.5, 5)};
    for (aq_smoothing_curve curve = AQ_SMOOTH_LINEAR; curve <= AQ_SMOOTH_ONE_POLE; curve++) {
        aq_smoothing smoothing = {curve, 0.0075, 1e-5F};
        assert_near(value_after(smoothing, 5), after_five[curve], 1e-5);
        assert_true(value_after(smoothing, curve <= AQ_SMOOTH_WHOLE_STEPS ? 8 : 100) == 3);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kind_of_oscillator_is_a_sine_that_starts_upward),
        cmocka_unit_test(vibrato_adds_its_depths_and_fades_its_own_in_after_the_delay),
        cmocka_unit_test(each_smoothing_follows_its_curve_and_arrives_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
