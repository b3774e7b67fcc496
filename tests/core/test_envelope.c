#include "check.h"

#include "core/dsp/envelopes/envelope.h"

static void adsr_is_the_same_at_every_step_size(void **unused) {
    (void)unused;
    aq_segment storage[3];
    aq_envelope adsr = aq_envelope_adsr(storage, 0.01f, 0.1f, 0.5f, 0.2f, AQ_CURVE_LINEAR);
    for (int steps = 1; steps <= 1000; steps *= 10) {
        aq_envelope_state state = {0};
        aq_envelope_start(&state, &adsr);
        for (int i = 0; i < steps; i++)
            aq_envelope_skip(&state, &adsr, 0.06 / steps);
        assert_near(aq_envelope_level(&state), 0.75, 1e-4);
        assert_near(aq_envelope_advance(&state, &adsr, 36000), 0.5, 1e-4);
        aq_envelope_release(&state, &adsr);
        assert_near(aq_envelope_advance(&state, &adsr, 0.1), 0.25, 1e-4);
        assert_true(aq_envelope_advance(&state, &adsr, 0.11) == 0);
        assert_true(aq_envelope_done(&state));
    }
}

static void release_and_retrigger_start_from_the_present_level(void **unused) {
    (void)unused;
    aq_segment storage[3];
    aq_envelope adsr = aq_envelope_adsr(storage, 1, 1, 0.9f, 1, AQ_CURVE_LINEAR);
    aq_envelope_state state = {0};
    aq_envelope_start(&state, &adsr);
    aq_envelope_skip(&state, &adsr, 0.4);
    aq_envelope_release(&state, &adsr);
    assert_near(aq_envelope_advance(&state, &adsr, 0.5), 0.2, 1e-4);
    aq_envelope_start(&state, &adsr);
    assert_near(aq_envelope_advance(&state, &adsr, 0.5), 0.6, 1e-4);
}

static void exponential_segments_are_straight_in_decibels(void **unused) {
    (void)unused;
    const aq_segment segments[] = {
        {0, 1, AQ_CURVE_LINEAR}, {1, 0.01f, AQ_CURVE_EXPONENTIAL}, {1, 0, AQ_CURVE_EXPONENTIAL}};
    aq_envelope unheld = {segments, 3, 2, false};
    aq_envelope_state state = {0};
    aq_envelope_start(&state, &unheld);
    assert_near(aq_envelope_advance(&state, &unheld, 0.5), 0.1, 1e-4);
    aq_envelope_skip(&state, &unheld, 1);
    aq_envelope_release(&state, &unheld);
    assert_near(20 * log10f(aq_envelope_level(&state)), (-40 + AQ_ENVELOPE_FLOOR_DB) / 2, 1e-4);
    assert_true(aq_envelope_advance(&state, &unheld, 0.5) == 0);
}

static void a_table_without_a_release_ignores_key_up(void **unused) {
    (void)unused;
    const aq_segment segments[] = {
        {0, 0.2f, AQ_CURVE_LINEAR}, {0.1f, 1, AQ_CURVE_LINEAR}, {0.1f, 0.4f, AQ_CURVE_LINEAR}};
    aq_envelope table = {segments, 3, 3, true};
    aq_envelope_state state = {0};
    aq_envelope_start(&state, &table);
    assert_true(aq_envelope_advance(&state, &table, -0.01) == 0);
    assert_near(aq_envelope_advance(&state, &table, 0.06), 0.6, 1e-4);
    aq_envelope_release(&state, &table);
    assert_near(aq_envelope_advance(&state, &table, 0.1), 0.7, 1e-4);
    assert_near(aq_envelope_advance(&state, &table, 5), 0.4, 1e-4);
    assert_true(aq_envelope_done(&state));
}

static void a_held_note_glides_to_an_edited_sustain(void **unused) {
    (void)unused;
    aq_segment storage[3];
    aq_envelope adsr = aq_envelope_adsr(storage, 0, 0, 0.5f, 1, AQ_CURVE_LINEAR);
    aq_envelope_state state = {0};
    aq_envelope_start(&state, &adsr);
    aq_envelope_skip(&state, &adsr, 1);
    storage[1].level = 0.1f;
    aq_envelope_follow(&state, &adsr, 0.02f);
    assert_near(aq_envelope_advance(&state, &adsr, 0.01), 0.3, 1e-4);
    assert_near(aq_envelope_advance(&state, &adsr, 9), 0.1, 1e-4);
    assert_int_equal(state.phase, AQ_ENVELOPE_HOLDING);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(adsr_is_the_same_at_every_step_size),
        cmocka_unit_test(release_and_retrigger_start_from_the_present_level),
        cmocka_unit_test(exponential_segments_are_straight_in_decibels),
        cmocka_unit_test(a_table_without_a_release_ignores_key_up),
        cmocka_unit_test(a_held_note_glides_to_an_edited_sustain),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
