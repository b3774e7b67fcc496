/* The least that a partial can cost: one 32-byte add to a random one of 512 cells, with nothing
 * computed. Prints nanoseconds for each add. */
#include <stdint.h>
#include <stdio.h>
#include <time.h>

enum { CELLS = 512, PARTIALS = 131072, PASSES = 300, RUNS = 10 };

typedef float cell __attribute__((vector_size(32)));

static cell sum[CELLS];
static uint32_t place[PARTIALS];

int main(void) {
    uint32_t random = 1;
    for (int i = 0; i < PARTIALS; i++) {
        random = random * 1664525 + 1013904223;
        place[i] = (random >> 23) * (uint32_t)sizeof(cell);
    }
    double best_s = 1e9;
    for (int run = 0; run < RUNS; run++) {
        clock_t start = clock();
        for (int pass = 0; pass < PASSES; pass++) {
#pragma GCC unroll 16
            for (int i = 0; i < PARTIALS; i++)
                *(cell *)((char *)sum + place[i]) += 1;
        }
        double taken_s = (double)(clock() - start) / CLOCKS_PER_SEC;
        best_s = taken_s < best_s ? taken_s : best_s;
    }
    printf("%g\n", 1e9 * best_s / PASSES / PARTIALS);
    return !(sum[0][0] > 0);
}
