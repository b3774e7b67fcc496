/* The fastest plain oscillator: y[n] = 2 cos(w) y[n-1] - y[n-2], vectorised across the sines, at
 * one multiply-add and one add for each sample. It has no glides, no changes of level and no
 * control, and nothing corrects its rounding errors. Prints the sines that one core holds at
 * 48 kHz. */
#include <math.h>
#include <stdio.h>
#include <time.h>

/* GROUP vectors run side by side in registers, to hide the latency of the multiply-add. */
#if defined(__AVX512F__)
enum { LANES = 16, GROUP = 10 };
#elif defined(__AVX2__)
enum { LANES = 8, GROUP = 7 };
#else
enum { LANES = 4, GROUP = 7 };
#endif
enum {
    RATE_HZ = 48000,
    BLOCK = 64,
    SINES = 131040,
    VECTORS = SINES / LANES,
    BLOCKS = 300,
    RUNS = 10
};
_Static_assert(VECTORS % GROUP == 0, "every group is whole");

#define UNROLLED _Pragma("GCC unroll 16")

typedef float vector __attribute__((vector_size(4 * LANES)));

static vector coefficient[VECTORS], last[VECTORS], before_last[VECTORS];

static double radians_per_sample(int sine) {
    return 2 * 3.14159265358979323846 * (20 + 19980.0 * sine / SINES) / RATE_HZ;
}

/* `sums` holds a vector for each sample of the block. */
static void add_group(int first, vector *restrict sums) {
    vector even[GROUP], odd[GROUP];
    UNROLLED
    for (int i = 0; i < GROUP; i++) {
        even[i] = before_last[first + i];
        odd[i] = last[first + i];
    }
    for (int n = 0; n < BLOCK; n += 2) {
        vector sum = sums[n];
        UNROLLED
        for (int i = 0; i < GROUP; i++)
            sum += even[i] = coefficient[first + i] * odd[i] - even[i];
        sums[n] = sum;
        sum = sums[n + 1];
        UNROLLED
        for (int i = 0; i < GROUP; i++)
            sum += odd[i] = coefficient[first + i] * even[i] - odd[i];
        sums[n + 1] = sum;
    }
    UNROLLED
    for (int i = 0; i < GROUP; i++) {
        before_last[first + i] = even[i];
        last[first + i] = odd[i];
    }
}

__attribute__((noinline)) static void render(float out[BLOCK]) {
    vector sums[BLOCK] = {0};
    for (int first = 0; first < VECTORS; first += GROUP)
        add_group(first, sums);
    for (int n = 0; n < BLOCK; n++) {
        out[n] = 0;
        for (int lane = 0; lane < LANES; lane++)
            out[n] += sums[n][lane];
    }
}

/* Every sine is a cosine of amplitude 1 / SINES. */
static double exact_sum(int n) {
    double sum = 0;
    for (int sine = 0; sine < SINES; sine++)
        sum += cos(radians_per_sample(sine) * n);
    return sum / SINES;
}

int main(void) {
    for (int sine = 0; sine < SINES; sine++) {
        double step = radians_per_sample(sine);
        coefficient[sine / LANES][sine % LANES] = (float)(2 * cos(step));
        last[sine / LANES][sine % LANES] = (float)(cos(step) / SINES);
        before_last[sine / LANES][sine % LANES] = (float)(cos(2 * step) / SINES);
    }
    float out[BLOCK];
    render(out);
    for (int n = 0; n < BLOCK; n++)
        if (!(fabs(out[n] - exact_sum(n)) < 1e-3))
            return 1;

    double best_s = 1e9;
    for (int run = 0; run < RUNS; run++) {
        clock_t start = clock();
        for (int block = 0; block < BLOCKS; block++)
            render(out);
        best_s = fmin(best_s, (double)(clock() - start) / CLOCKS_PER_SEC);
    }
    printf("%g\n", (double)SINES * BLOCKS * BLOCK / RATE_HZ / best_s);
    return !isfinite(out[0]);
}
