/* The sieve of Eratosthenes. */
#include <stdio.h>
#include <string.h>

static char composite[2000000];

int main(void) {
    int primes = 0;
    for (int round = 0; round < 60; round++) {
        memset(composite, 0, sizeof composite);
        for (int n = 2; n < (int)sizeof composite; n++)
            if (!composite[n]) {
                primes++;
                for (int multiple = 2 * n; multiple < (int)sizeof composite; multiple += n) composite[multiple] = 1;
            }
    }
    printf("%d\n", primes);
}
