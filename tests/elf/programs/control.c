/* setjmp, switch tables, varargs, thread-local variables, and calls of every kind. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>

static jmp_buf escape;
static sigjmp_buf masked;
__thread int depth = 40;
__thread double total;
__thread char label[12] = "local";

static int descend(int levels) {
    volatile char frame[levels + 1];
    frame[levels] = levels;
    if (++depth > 60)
        longjmp(escape, levels);
    return levels ? descend(levels - 1) + frame[levels] : 0;
}

static int step(int operation, int value) {
    switch (operation) {
    case 0: return value + 7;
    case 1: return value * -3;
    case 2: return value / 5;
    case 3: return value % 11;
    case 4: value ^= 0x5a5a; /* fall through */
    case 5: return value >> 2;
    case 7: return value < 0 ? -value : value;
    case 8: return value > 100 ? 100 : value;
    default: return ~value;
    }
}

struct triple { char tag; double weight; short count; };

static struct triple gather(const char *kinds, ...) {
    struct triple result = {*kinds, 0, 0};
    va_list list;
    va_start(list, kinds);
    for (; *kinds; kinds++, result.count++)
        result.weight += *kinds == 'i'   ? va_arg(list, int)
                         : *kinds == 'l' ? va_arg(list, long long)
                         : *kinds == 'd' ? va_arg(list, double)
                                         : va_arg(list, struct triple).weight;
    va_end(list);
    return result;
}

static int ackermann(int m, int n) {
    return m == 0 ? n + 1 : ackermann(m - 1, n == 0 ? 1 : ackermann(m, n - 1));
}

int main(void) {
    printf("returned %d\n", descend(5));
    switch (setjmp(escape)) {
    case 0: descend(30); break;
    case 16: printf("jumped at depth %d\n", depth); break;
    default: puts("jumped from elsewhere");
    }
    if (sigsetjmp(masked, 1) == 0)
        siglongjmp(masked, 1);

    int (*volatile indirect)(int, int) = step;
    for (int i = 0, value = 12345; i < 30; i++)
        printf("%d%c", value = indirect(i * 7 % 10, value + i), i % 10 == 9 ? '\n' : ' ');

    struct triple inner = gather("dil", 0.25, -3, 1LL << 40);
    struct triple outer = gather("iltdid", 1, -5LL, inner, 1e-2, 9, 2.5f);
    total += outer.weight;
    printf("%c %d %.3f %s %d\n", outer.tag, outer.count, total, label, ackermann(2, depth));
    return 0;
}
