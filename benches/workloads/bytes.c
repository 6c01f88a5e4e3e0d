/* A file written and read back with a syscall for each byte. */
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

int main(void) {
    unsigned sum = 0;
    unsigned char byte;
    int file = open("bytes.tmp", O_WRONLY | O_CREAT | O_TRUNC, 0644);
    for (int i = 0; i < 300000; i++) byte = i * 7, sum += write(file, &byte, 1);
    close(file);
    file = open("bytes.tmp", O_RDONLY);
    while (read(file, &byte, 1) == 1) sum += byte;
    printf("%u\n", sum);
}
