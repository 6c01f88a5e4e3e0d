/* malloc, calloc and realloc through both brk and mmap, and qsort. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static unsigned next(void) {
    static unsigned state = 1;
    state = state * 1664525 + 1013904223;
    return state >> 8;
}

static unsigned checksum(const unsigned char *bytes, size_t length, size_t stride) {
    unsigned sum = 0;
    for (size_t i = 0; i < length; i += stride)
        sum = sum * 31 + bytes[i];
    return sum;
}

struct entry { int key, order; };

static int by_key(const void *a, const void *b) {
    return ((const struct entry *)a)->key - ((const struct entry *)b)->key;
}

int main(void) {
    unsigned char *blocks[64] = {0};
    unsigned sum = 0;
    for (int round = 0; round < 2000; round++) {
        unsigned slot = next() % 64, size = 1 + next() % (round % 50 ? 300 : 90000);
        if (blocks[slot])
            sum = sum * 3 + blocks[slot][0];
        blocks[slot] = realloc(blocks[slot], size);
        memset(blocks[slot], round, size);
    }
    for (int slot = 0; slot < 64; slot++)
        free(blocks[slot]);
    printf("small %u\n", sum);

    unsigned char *grown = NULL;
    for (size_t old = 0, size = 16; size <= 4 << 20; old = size, size *= 4) {
        grown = realloc(grown, size);
        memset(grown + old, next(), size - old);
        printf("grown %zu %u\n", size, checksum(grown, size, 509));
    }
    free(grown);

    for (size_t size = 5 << 20; size > 50000; size /= 2) {
        unsigned char *zeros = calloc(size, 1);
        printf("zeros %zu %u", size, checksum(zeros, size, 251));
        memset(zeros, 0xa5, size);
        printf(" %u\n", checksum(zeros, size, 4099));
        free(zeros);
    }
    volatile size_t too_much = -4096;
    printf("refused %d\n", malloc(too_much) == NULL);

    enum { COUNT = 3000 };
    struct entry *entries = aligned_alloc(64, COUNT * sizeof *entries);
    for (int i = 0; i < COUNT; i++)
        entries[i] = (struct entry){next() % 500, i};
    qsort(entries, COUNT, sizeof *entries, by_key);
    struct entry *found = bsearch(&(struct entry){250, 0}, entries, COUNT, sizeof *entries, by_key);
    printf("sorted %u %d\n", checksum((void *)entries, COUNT * sizeof *entries, 1), found ? found->order : -1);
    return 0;
}
