/* Conversions at their edges. C leaves some undefined, but the instructions that gcc picks do not. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static volatile double reals[] = {
    0, -0.0, 0.5, -0.5, 1.5, 2.5, -2.5, 0.9999999999, 16777217, 2147483647, 2147483647.5, 2147483648.0,
    -2147483648.0, -2147483648.5, -2147483649.0, 4294967295.0, 4294967296.0, 9007199254740993.0, 0x1p63, -0x1p63,
    0x1p64, 0x1.ffffffp127, 1e39, 0x1p-149, 0x1p-150, 5e-324, INFINITY, -INFINITY, NAN,
};
static volatile int64_t integers[] = {
    0, -1, 16777217, 16777219, INT32_MAX, INT32_MIN, UINT32_MAX, (1LL << 53) + 1, INT64_MAX, INT64_MIN,
};

#define TO_WORD(instruction, value)                                         \
    do {                                                                    \
        float bits;                                                         \
        int32_t word;                                                       \
        __asm__ volatile(instruction " %0, %1" : "=f"(bits) : "f"(value));  \
        memcpy(&word, &bits, sizeof word);                                  \
        printf(" %d", word);                                                \
    } while (0)

#define CONVERSIONS(value, format)                                                                          \
    do {                                                                                                    \
        printf("%a: %d %u %lld %llu", value, (int32_t)value, (uint32_t)value, (int64_t)value, (uint64_t)value); \
        TO_WORD("cvt.w." format, value);                                                                    \
        TO_WORD("round.w." format, value);                                                                  \
        TO_WORD("ceil.w." format, value);                                                                   \
        TO_WORD("floor.w." format, value);                                                                  \
        printf(" %ld %lld\n", lround(value), llrint(value));                                                \
    } while (0)

int main(void) {
    for (unsigned i = 0; i < sizeof reals / sizeof *reals; i++) {
        double wide = reals[i];
        float narrow = wide;
        CONVERSIONS(wide, "d");
        CONVERSIONS(narrow, "s");
    }
    for (unsigned i = 0; i < sizeof integers / sizeof *integers; i++) {
        int64_t n = integers[i];
        printf("%lld: %a %a %a %a", n, (float)(int32_t)n, (float)(uint32_t)n, (float)n, (float)(uint64_t)n);
        printf(" %a %a %a %a\n", (double)(int32_t)n, (double)(uint32_t)n, (double)n, (double)(uint64_t)n);
    }
    return 0;
}
