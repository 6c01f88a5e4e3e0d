/* Files through stdio and through descriptors, with the errors that each can give. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <unistd.h>

#define SHOW(call)                                                             \
    do {                                                                       \
        long result = (call);                                                  \
        printf("%s = %ld %s\n", #call, result, result < 0 ? strerror(errno) : ""); \
    } while (0)

static void show_rest(FILE *file) {
    char line[64];
    while (fgets(line, sizeof line, file))
        printf("| %s", line);
    printf("end %d at %ld\n", feof(file) != 0, ftell(file));
    fclose(file);
}

static void streams(void) {
    FILE *file = fopen("log.txt", "w+");
    for (int i = 0; i < 9000; i++)
        fprintf(file, "line %04d\n", i);
    SHOW(fseek(file, 10 * 8997, SEEK_SET));
    SHOW(fgetc(file));
    SHOW(fseek(file, 9, SEEK_CUR));
    fputs("LINE", file);
    fclose(file);

    FILE *first = fopen("log.txt", "a"), *second = fopen("log.txt", "a");
    fputs("second\n", second);
    fclose(second);
    fputs("first\n", first);
    fclose(first);

    SHOW(rename("log.txt", "old.txt"));
    SHOW(fopen("log.txt", "r") ? 0 : -1);
    SHOW(fopen("old.txt", "wx") ? 0 : -1);
    file = fopen("old.txt", "r");
    SHOW(fputc('x', file));
    SHOW(remove("old.txt"));
    SHOW(remove("old.txt"));
    SHOW(fseek(file, -43, SEEK_END));
    show_rest(file);

    file = tmpfile();
    fputs("temporary\n", file);
    rewind(file);
    show_rest(file);
}

static void descriptors(void) {
    char text[16] = {0};
    struct stat status;
    struct iovec pieces[] = {{"alpha ", 6}, {"beta", 4}};
    int file = open("raw", O_RDWR | O_CREAT | O_TRUNC, 0644), copy = dup(file);
    SHOW(writev(file, pieces, 2));
    SHOW(lseek(copy, 0, SEEK_CUR));
    SHOW(pwrite(file, "ALP", 3, 0));
    SHOW(ftruncate(file, 8));
    SHOW(pread(copy, text, sizeof text, 1));
    SHOW(fstat(file, &status));
    printf("%s %ld %d\n", text, (long)status.st_size, S_ISREG(status.st_mode));
    puts(mmap(NULL, 100, PROT_READ, MAP_PRIVATE, file, 0));
    SHOW(fcntl(file, F_GETFL) & (O_ACCMODE | O_APPEND));
    SHOW(isatty(file));
    SHOW(lseek(file, -1, SEEK_SET));
    SHOW(close(file));
    SHOW(close(file));
    SHOW(stat(".", &status) == 0 && S_ISDIR(status.st_mode));
    SHOW(access("raw", R_OK));
    SHOW(unlink("raw"));
    SHOW(stat("raw", &status));
}

int main(void) {
    streams();
    descriptors();
    return 0;
}
