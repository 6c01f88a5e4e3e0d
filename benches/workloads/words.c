/* A hash table of strings: malloc, printf and the string functions, spread over much code. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BUCKETS 4096
struct word { struct word *next; int count; char *text; };
static struct word *table[BUCKETS];

int main(void) {
    unsigned seed = 7, distinct = 0, most = 0;
    for (int i = 0; i < 1500000; i++) {
        char text[32];
        unsigned hash = 0, number = ((seed = seed * 1664525 + 1013904223) >> 8) % 20000;
        snprintf(text, sizeof text, "word-%u-%x", number, number % 97);
        for (char *c = text; *c; c++) hash = hash * 33 + *c;
        struct word **link = &table[hash % BUCKETS];
        while (*link && strcmp((*link)->text, text)) link = &(*link)->next;
        if (!*link) *link = calloc(1, sizeof **link), (*link)->text = strdup(text), distinct++;
        if ((unsigned)++(*link)->count > most) most = (*link)->count;
    }
    printf("%u %u\n", distinct, most);
}
