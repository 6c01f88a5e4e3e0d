/* Each operation's result and exception flags in each rounding mode. */
#include <fenv.h>
#include <float.h>
#include <math.h>
#include <stdio.h>

static const int modes[] = {FE_TONEAREST, FE_TOWARDZERO, FE_UPWARD, FE_DOWNWARD};

/* Volatile operands and results keep the operation between the two calls. */
#define SHOW(type, expression)                                              \
    do {                                                                    \
        feclearexcept(FE_ALL_EXCEPT);                                       \
        volatile type result = (expression);                                \
        int flags = fetestexcept(FE_ALL_EXCEPT);                            \
        printf(" %a/%02x", (double)result, flags);                          \
    } while (0)

#define OPERATIONS(type, root, largest, smallest)                           \
    do {                                                                    \
        static volatile type pairs[][2] = {                                 \
            {1, 3}, {-2, 3}, {1, 1}, {2.5, 1e-20}, {-1, 0}, {0, 0}, {largest, largest}, {-largest, 0.3}, \
            {smallest, 0.3}, {smallest, 4}, {smallest, smallest}, {INFINITY, INFINITY}, {NAN, 1},        \
        };                                                                  \
        for (unsigned i = 0; i < sizeof pairs / sizeof *pairs; i++) {       \
            volatile type *pair = pairs[i];                                 \
            printf("%s %u", #type, i);                                      \
            SHOW(type, pair[0] + pair[1]);                                  \
            SHOW(type, pair[0] - pair[1]);                                  \
            SHOW(type, pair[0] * pair[1]);                                  \
            SHOW(type, pair[0] / pair[1]);                                  \
            SHOW(type, root(pair[0]));                                      \
            SHOW(float, pair[1]);                                           \
            SHOW(int, pair[0]);                                             \
            SHOW(long, lrint(pair[0]));                                     \
            putchar('\n');                                                  \
        }                                                                   \
    } while (0)

int main(void) {
    static volatile int odd = 16777217;
    static volatile double half = 2.5, zero = 0;
    for (int m = 0; m < 4; m++) {
        fesetround(modes[m]);
        printf("mode %d %.0f", fegetround(), half);
        SHOW(float, odd);
        SHOW(float, -odd);
        SHOW(double, nearbyint(half));
        putchar('\n');
        OPERATIONS(double, sqrt, DBL_MAX, DBL_MIN);
        OPERATIONS(float, sqrtf, FLT_MAX, FLT_MIN);
    }

    fenv_t saved;
    fesetenv(FE_DFL_ENV);
    feraiseexcept(FE_OVERFLOW);
    feholdexcept(&saved);
    half /= zero;
    printf("held %02x\n", fetestexcept(FE_ALL_EXCEPT));
    feupdateenv(&saved);
    printf("merged %02x\n", fetestexcept(FE_ALL_EXCEPT));
    return 0;
}
