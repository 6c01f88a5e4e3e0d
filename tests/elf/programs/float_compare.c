/* Every comparison, from C and as each of the sixteen conditions, with NaNs and signed zeros. */
#include <fenv.h>
#include <math.h>
#include <stdio.h>

/* A star marks a comparison that raised the invalid flag. */
#define CONDITION(name, format)                                                                   \
    do {                                                                                          \
        int holds = 1;                                                                            \
        feclearexcept(FE_ALL_EXCEPT);                                                             \
        __asm__ volatile("c." #name "." format " $fcc3, %1, %2\n\tmovf %0, $0, $fcc3"             \
                         : "+r"(holds) : "f"(a), "f"(b) : "$fcc3", "memory");                     \
        printf("%d%s", holds, fetestexcept(FE_INVALID) ? "*" : "");                               \
    } while (0)

#define COMPARISONS(type, format)                                                                 \
    __attribute__((noipa)) static void compare_##type(type a, type b) {                           \
        printf("%d%d%d%d%d%d ", a == b, a != b, a < b, a <= b, a > b, a >= b);                    \
        printf("%d%d%d%d%d%d ", isless(a, b), islessequal(a, b), isgreater(a, b),                 \
               isgreaterequal(a, b), islessgreater(a, b), isunordered(a, b));                     \
        if (a < b) putchar('<');                                                                  \
        if (!(a >= b)) putchar('u');                                                              \
        if (a == b) putchar('=');                                                                 \
        printf(" %g %g %d ", a < b ? a : b, a != b ? a : 9, fpclassify(a));                       \
        CONDITION(f, format); CONDITION(un, format); CONDITION(eq, format);                       \
        CONDITION(ueq, format); CONDITION(olt, format); CONDITION(ult, format);                   \
        CONDITION(ole, format); CONDITION(ule, format); CONDITION(sf, format);                    \
        CONDITION(ngle, format); CONDITION(seq, format); CONDITION(ngl, format);                  \
        CONDITION(lt, format); CONDITION(nge, format); CONDITION(le, format);                     \
        CONDITION(ngt, format);                                                                   \
        putchar('\n');                                                                            \
    }
COMPARISONS(double, "d")
COMPARISONS(float, "s")

static volatile double doubles[] = {-INFINITY, -1.5, -0.0, 0, 5e-324, 1.5, NAN, __builtin_nans("")};
static volatile float floats[] = {-INFINITY, -1.5, -0.0, 0, 1e-45, 1.5, NAN, __builtin_nansf("")};
enum { COUNT = sizeof doubles / sizeof *doubles };

int main(void) {
    for (int i = 0; i < COUNT; i++)
        for (int j = 0; j < COUNT; j++) {
            printf("%d %d d ", i, j);
            compare_double(doubles[i], doubles[j]);
            printf("%d %d s ", i, j);
            compare_float(floats[i], floats[j]);
        }
    return 0;
}
