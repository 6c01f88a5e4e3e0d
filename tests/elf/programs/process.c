/* Arguments, clocks, signals that do no harm, and an exit status. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>

__attribute__((constructor)) static void before(void) { puts("before main"); }
static void after(void) { printf("after main, with no newline"); }

static void clocks(void) {
    struct timespec start, end;
    struct timeval day;
    struct rusage usage;
    clock_t used = clock();
    clock_gettime(CLOCK_MONOTONIC, &start);
    usleep(2000);
    clock_gettime(CLOCK_MONOTONIC, &end);
    gettimeofday(&day, NULL);
    long long slept = (end.tv_sec - start.tv_sec) * 1000000000LL + end.tv_nsec - start.tv_nsec;
    printf("slept %d, clocks agree %d\n", slept >= 2000000, labs(time(NULL) - day.tv_sec) < 30);
    printf("clock runs %d, usage %d\n", used >= 0 && clock() >= used, getrusage(RUSAGE_SELF, &usage));

    char text[64];
    time_t leap_day = 951827696;
    strftime(text, sizeof text, "%A %F %T, day %j", gmtime(&leap_day));
    printf("%s %ld\n", text, (long)timegm(gmtime(&leap_day)));
}

int main(int argc, char **argv) {
    atexit(after);
    for (int i = 1; i < argc; i++)
        printf("argument %d is \"%s\"\n", i, argv[i]);
    printf("ends %d, home %d, page %lu\n", argv[argc] == NULL, getenv("HOME") != NULL, getauxval(AT_PAGESZ));
    clocks();

    struct utsname system;
    uname(&system);
    signal(SIGTERM, SIG_IGN);
    printf("%s %d %d\n", system.sysname, raise(SIGTERM), kill(getpid(), 0));
    printf("was ignored %d\n", signal(SIGTERM, SIG_DFL) == SIG_IGN);
    printf("unknown syscall %d\n", syscall(4999) == -1 && errno == ENOSYS);
    srand(7);
    printf("rand %d\n", rand());
    fputs("this goes to standard error\n", stderr);
    exit(256 + 42);
}
