/* printf and scanf, and the string functions. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void strings(void) {
    char line[80], copy[96];
    while (fgets(line, sizeof line, stdin)) {
        for (char *word = strtok(line, " ,\n"); word; word = strtok(NULL, " ,\n")) {
            word[0] = toupper((unsigned char)word[0]);
            printf("[%-8.7s|%zu|%d|%d]", word, strlen(word), strcmp(word, "Mons") > 0, strstr(word, "on") != NULL);
        }
        putchar('\n');
    }
    /* Every alignment takes another path through the library's copies. */
    for (int from = 0; from < 4; from++)
        for (int to = 0; to < 4; to++) {
            memset(copy, '.', sizeof copy);
            memcpy(copy + to, "abcdefghijklmnopqrstuvwxyz0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ" + from, 50 + to);
            memmove(copy + 9, copy + from, 21);
            printf("%.60s %d\n", copy, (int)((char *)memchr(copy, 'B', sizeof copy) - copy));
        }
}

int main(void) {
    int count;
    unsigned hex;
    long long wide;
    char word[16];
    if (scanf("%d %x %lld %15s", &count, &hex, &wide, word) != 4)
        return 1;
    printf("%+05d %#x %#o %lld %llx %10s\n", count, hex, hex, wide, wide, word);
    while (count--) {
        float narrow;
        double value;
        if (scanf("%f %lf ", &narrow, &value) != 2)
            return 2;
        printf("%f %.9g %a | %.3f %.17g %12.4e %a\n", narrow, narrow, narrow, value, value, value, value);
    }
    printf("%ld %lu %g\n", strtol("-0x7f", NULL, 0), strtoul("99999999999", NULL, 10), strtod("2.5e-3x", NULL));
    strings();
    return 0;
}
