#include "check.h"

#include "core/base/numbers.h"
#include "core/base/random.h"
#include "core/dsp/resampling/resampling.h"

enum { SETTLE = 3000, FRAMES = 5000 };

typedef struct {
    double cycles; /* per input */
    int64_t next;
} sine;

static void sine_source(void *context, float *chunk) {
    sine *s = context;
    for (int i = 0; i < AQ_RESAMPLING_CHUNK; i++)
        chunk[i] = (float)sin(AQ_TWO_PI * s->cycles * (double)s->next++);
}

typedef struct {
    double gain;    /* of the ideal output within the actual one */
    double rest_db; /* all else, against the input */
    double all_db;
} outcome;

static outcome resample_sine(const aq_resampler *resampler, double step, double share,
                             double cycles) {
    static float out[FRAMES];
    sine source = {cycles, 0};
    aq_stream stream;
    aq_stream_start(&stream, sine_source, &source);
    aq_resample(resampler, &stream, step, share, out, FRAMES);
    step = floor(step * 0x1p32) * 0x1p-32;
    double shared = 0, ideal_energy = 0, energy = 0;
    for (int i = SETTLE; i < FRAMES; i++) {
        double ideal = sin(AQ_TWO_PI * cycles * step * i);
        shared += ideal * out[i];
        ideal_energy += ideal * ideal;
        energy += (double)out[i] * out[i];
    }
    double gain = shared / ideal_energy, input = (FRAMES - SETTLE) / 2.0;
    return (outcome){gain, aq_db_from_gain(sqrt(fmax(energy - gain * shared, 0) / input)),
                     aq_db_from_gain(sqrt(energy / input))};
}

static const double steps[] = {0.115, 0.459, 0.91875, 0.9999, 1.0001, 1.0884, 1.19, 1.3,  1.5,
                               1.7,   2,     2.177,   2.9,    4.354,  8.707,  11.9, 23.9, 36};

static void images_and_aliases_lie_below_75_db(void **state) {
    (void)state;
    aq_resampler *resampler = aq_resampler_new(aq_cpu_best());
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++) {
        double edge = 0.5 / fmax(steps[i], 1);
        for (int part = 1; part < 50; part++) {
            assert_below(resample_sine(resampler, steps[i], 1, edge * part / 50.1).rest_db, -75);
            double folding = edge + (0.5 - edge) * pow(part / 50.0, 3);
            if (steps[i] > 1)
                assert_below(resample_sine(resampler, steps[i], 1, folding).all_db, -75);
        }
    }
    aq_resampler_free(resampler);
}

static void the_usual_rates_are_flat_over_four_fifths_of_the_band(void **state) {
    (void)state;
    const double usual[] = {44100 / 48e3, 48e3 / 44100, 44100 / 96e3, 48e3 / 22050, 2, 4};
    aq_resampler *resampler = aq_resampler_new(aq_cpu_best());
    for (size_t i = 0; i < sizeof usual / sizeof *usual; i++) {
        for (int part = 1; part <= 8; part++) {
            double cycles = 0.05 * part / fmax(usual[i], 1);
            assert_near(aq_db_from_gain(resample_sine(resampler, usual[i], 1, cycles).gain), 0,
                        0.1);
        }
    }
    aq_resampler_free(resampler);
}

static void a_narrowed_band_is_kept_clear(void **state) {
    (void)state;
    aq_resampler *resampler = aq_resampler_new(aq_cpu_best());
    assert_below(resample_sine(resampler, 1, 0.5, 0.26).all_db, -75);
    assert_near(resample_sine(resampler, 1, 0.5, 0.19).gain, 1, 0.01);
    aq_resampler_free(resampler);
}

static void a_step_of_one_copies(void **state) {
    (void)state;
    aq_resampler *resampler = aq_resampler_new(aq_cpu_best());
    sine source = {0.49, 0};
    aq_stream stream;
    static float out[FRAMES];
    aq_stream_start(&stream, sine_source, &source);
    aq_resample(resampler, &stream, 1, 1, out, FRAMES);
    for (int i = 0; i < FRAMES; i++)
        assert_near(out[i], (float)sin(AQ_TWO_PI * 0.49 * i), 0);
    assert_true(aq_stream_is_past(&stream, FRAMES));
    assert_false(aq_stream_is_past(&stream, FRAMES + 1));
    aq_resampler_free(resampler);
}

/* The step leaps about between calls of any length, and the output stays on the input's curve. */
static void every_kernel_follows_a_changing_step(void **state) {
    (void)state;
    for (aq_cpu cpu = AQ_CPU_SCALAR; cpu <= aq_cpu_best(); cpu++) {
        aq_resampler *resampler = aq_resampler_new(cpu);
        aq_random random = aq_random_seeded(1);
        sine source = {0.003, 0};
        aq_stream stream;
        aq_stream_start(&stream, sine_source, &source);
        double position = 0;
        for (int call = 0; call < 400; call++) {
            float out[200];
            int frames = 1 + (int)(aq_random_bits(&random) % 200);
            double step = steps[aq_random_bits(&random) % (sizeof steps / sizeof *steps)];
            aq_resample(resampler, &stream, step, 1, out, frames);
            for (int i = 0; i < frames; i++) {
                if (position > AQ_RESAMPLING_REACH)
                    assert_near(out[i], sin(AQ_TWO_PI * source.cycles * position), 2e-4);
                position += step;
            }
        }
        aq_resampler_free(resampler);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(images_and_aliases_lie_below_75_db),
        cmocka_unit_test(the_usual_rates_are_flat_over_four_fifths_of_the_band),
        cmocka_unit_test(a_narrowed_band_is_kept_clear),
        cmocka_unit_test(a_step_of_one_copies),
        cmocka_unit_test(every_kernel_follows_a_changing_step),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
