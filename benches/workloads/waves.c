/* The maths library. */
#include <math.h>
#include <stdio.h>

int main(void) {
    double sum = 0;
    for (int i = 1; i < 1000000; i++) sum += sin(i * 0.001) * exp(-i * 1e-6) + log(i) / sqrt(i);
    printf("%.4f\n", sum);
}
