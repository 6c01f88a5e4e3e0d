/* 32- and 64-bit arithmetic at the edges of each type. */
#include <inttypes.h>
#include <stdio.h>

static volatile int64_t values[] = {
    0, 1, -1, 7, -13, INT32_MAX, INT32_MIN, UINT32_MAX, 1LL << 32, 0x123456789abcdef, INT64_MAX, INT64_MIN,
};
enum { COUNT = sizeof values / sizeof *values };

int main(void) {
    for (int i = 0; i < COUNT; i++) {
        int64_t dot = 0;
        uint64_t unsigned_dot = 0;
        for (int j = 0; j < COUNT; j++) {
            int64_t a = values[i], b = values[j], product;
            uint64_t x = a, y = b;
            int32_t c = a, d = b;
            int shift = (i * 11 + j * 5) % 64, overflows = __builtin_mul_overflow(a, b, &product);
            printf("%" PRIx64 " %" PRIx64 " %" PRId64 " %d%d%d", x + y, x - y, product, overflows, a < b, x < y);
            printf(" %" PRIx64 " %" PRIx64 " %" PRId64, x << shift, x >> shift, a >> shift);
            if (b != 0 && !(a == INT64_MIN && b == -1))
                printf(" %" PRId64 " %" PRId64 " %" PRIu64 " %" PRIu64, a / b, a % b, x / y, x % y);
            if (d != 0 && !(c == INT32_MIN && d == -1))
                printf(" %d %d %u %u", c / d, c % d, (uint32_t)c / d, (uint32_t)c % d);
            putchar('\n');
            dot = j % 2 ? dot + (int64_t)c * (d >> 4) : dot - (int64_t)c * (d >> 4);
            unsigned_dot += (uint64_t)(uint32_t)c * (uint32_t)d;
        }
        printf("dot %" PRId64 " %" PRIu64 " %" PRId64 "\n", dot, unsigned_dot, values[i] / 1000);
    }
    return 0;
}
