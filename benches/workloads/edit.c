/* Edit distance by dynamic programming: loads, stores and comparisons in a tight loop. */
#include <stdio.h>

#define N 12000
static char left[N], right[N];
static int row[N + 1];

int main(void) {
    unsigned seed = 3;
    for (int i = 0; i < N; i++) seed = seed * 69069 + 1, left[i] = seed >> 30, right[i] = seed >> 28 & 3;
    for (int j = 0; j <= N; j++) row[j] = j;
    for (int i = 1; i <= N; i++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= N; j++) {
            int best = diagonal + (left[i - 1] != right[j - 1]);
            if (row[j] + 1 < best) best = row[j] + 1;
            if (row[j - 1] + 1 < best) best = row[j - 1] + 1;
            diagonal = row[j], row[j] = best;
        }
    }
    printf("%d\n", row[N]);
}
