# Names for the system calls. Include this first: a name must be defined before it is used.

        .eqv    SYS_PRINT_STRING 4
        .eqv    SYS_READ_INT 5
        .eqv    SYS_READ_STRING 8
        .eqv    SYS_SBRK 9
        .eqv    SYS_EXIT 10
        .eqv    SYS_OPEN 13
        .eqv    SYS_READ 14
        .eqv    SYS_WRITE 15
        .eqv    SYS_CLOSE 16
        .eqv    SYS_EXIT_WITH 17
        .eqv    SYS_PRINT_UNSIGNED 36

        .eqv    OPEN_TO_READ 0
        .eqv    OPEN_TO_WRITE 1
