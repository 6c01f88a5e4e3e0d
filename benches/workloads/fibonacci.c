/* Plain recursion: little but calls and returns. */
#include <stdio.h>

__attribute__((noinline)) static int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

int main(void) { printf("%d\n", fibonacci(38)); }
