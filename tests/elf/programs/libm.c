/* The maths library, and the loops that gcc turns into multiply-adds and reciprocals. */
#include <complex.h>
#include <math.h>
#include <stdio.h>

#define FUNCTION(name) {#name, name, name##f}
static const struct { const char *name; double (*wide)(double); float (*narrow)(float); } functions[] = {
    FUNCTION(sin),  FUNCTION(cos),   FUNCTION(tan),  FUNCTION(asin),  FUNCTION(atan),   FUNCTION(sinh),
    FUNCTION(tanh), FUNCTION(exp),   FUNCTION(expm1), FUNCTION(log),  FUNCTION(log2),   FUNCTION(log10),
    FUNCTION(sqrt), FUNCTION(cbrt),  FUNCTION(erf),  FUNCTION(tgamma), FUNCTION(floor), FUNCTION(ceil),
    FUNCTION(round), FUNCTION(trunc), FUNCTION(rint), FUNCTION(fabs),
};
static volatile double values[] = {0.1, -0.75, 1, 2.5, -3.5, 17.125, 1e-30, 1e22};
enum { COUNT = sizeof values / sizeof *values };

#define KERNELS(type, name, root)                                                                      \
    __attribute__((noipa)) static void name(type a, type b, type c) {                                  \
        printf("%a %a %a %a", a * b + c, a * c - b, -(b * c + a), -(a * a - c));                       \
        printf(" %a %a %a\n", 1 / a, 1 / root(b * b + 1), a < b ? a : b);                              \
    }
KERNELS(double, wide_kernels, sqrt)
KERNELS(float, narrow_kernels, sqrtf)

int main(void) {
    for (unsigned f = 0; f < sizeof functions / sizeof *functions; f++)
        for (int i = 0; i < COUNT; i++)
            printf("%s(%g) %a %a\n", functions[f].name, values[i], functions[f].wide(values[i]),
                   functions[f].narrow(values[i]));
    for (int i = 0; i < COUNT; i++) {
        double a = values[i], b = values[(i + 3) % COUNT], c = values[(i + 5) % COUNT];
        int exponent;
        double fraction = frexp(a, &exponent);
        double complex z = csqrt(a + b * I) / (c + I);
        printf("%a %a %a %a %a", pow(fabs(a), b), atan2(a, b), fmod(a, b), hypot(a, b), fma(a, b, c));
        printf(" %a %d %a %a %a\n", fraction, exponent, ldexp(a, -1040), creal(z), cimag(z));
        wide_kernels(a, b, c);
        narrow_kernels(a, b, c);
    }
    return 0;
}
