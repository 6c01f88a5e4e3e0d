/* A product of matrices of doubles. */
#include <stdio.h>

#define N 300
static double a[N][N], b[N][N], c[N][N];

int main(void) {
    double trace = 0;
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++) a[i][j] = 1.0 / (i + j + 1), b[i][j] = (i - j) / 7.0;
    for (int round = 0; round < 3; round++)
        for (int i = 0; i < N; i++)
            for (int j = 0; j < N; j++) {
                double sum = c[i][j];
                for (int k = 0; k < N; k++) sum += a[i][k] * b[k][j];
                c[i][j] = sum;
            }
    for (int i = 0; i < N; i++) trace += c[i][i];
    printf("%.6f\n", trace);
}
