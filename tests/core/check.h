/* cmocka, with the headers that it needs first and the assertions that it lacks. */
#ifndef AQ_CHECK_H
#define AQ_CHECK_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#ifdef __clang_analyzer__
/* A failed assertion leaves by longjmp, which static analysis cannot see. */
#include <stdlib.h>
#undef assert_true
#undef assert_non_null
#define assert_true(condition) ((condition) ? (void)0 : abort())
#define assert_non_null(pointer) assert_true(pointer)
#endif

/* Unlike cmocka's own comparison, these fail on NaN and work in double precision. */
#define assert_near(value, expected, tolerance)                                                    \
    check_range(value, (double)(expected) - (tolerance), (double)(expected) + (tolerance),         \
                __FILE__, __LINE__)
#define assert_below(value, limit) check_range(value, -INFINITY, limit, __FILE__, __LINE__)
#define assert_above(value, limit) check_range(value, limit, INFINITY, __FILE__, __LINE__)
#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)

static inline void check_range(double value, double low, double high, const char *file, int line) {
    if (value >= low && value <= high)
        return;
    print_error("%.10g is not from %.10g to %.10g\n", value, low, high);
    _fail(file, line);
}

static inline void check_contains(const char *text, const char *part, const char *file, int line) {
    if (strstr(text, part))
        return;
    print_error("\"%s\" does not contain \"%s\"\n", text, part);
    _fail(file, line);
}

#endif
