/* The C library's qsort, which calls through a pointer. */
#include <stdio.h>
#include <stdlib.h>

#define COUNT 1500000
static int values[COUNT];

static int compare(const void *left, const void *right) {
    int a = *(const int *)left, b = *(const int *)right;
    return (a > b) - (a < b);
}

int main(void) {
    unsigned seed = 1, sum = 0;
    for (int i = 0; i < COUNT; i++) values[i] = (seed = seed * 1103515245 + 12345) >> 4;
    qsort(values, COUNT, sizeof *values, compare);
    for (int i = 0; i < COUNT; i++) sum = sum * 31 + values[i];
    printf("%u\n", sum);
}
