# The exception handler. Two syscalls report failure by raising an exception, which would end
# the program: sbrk when the heap is full, and read_int when the line is not a number.
# The handler makes both return -1 instead.
#
# It interrupts other code, so it works in $k0 and $k1, and avoids the pseudo-instructions
# that change $at.

        .eqv    CAUSE_CODE_MASK 0x7c
        .eqv    CAUSE_SYSCALL 0x20      # code 8, in bits 2 to 6

        .data
exception_text: .asciiz "Error: unexpected exception\n"

        .ktext  0x80000180
exception_handler:
        mfc0    $k0, $13                # Cause
        andi    $k0, $k0, CAUSE_CODE_MASK
        li      $k1, CAUSE_SYSCALL
        bne     $k0, $k1, exception_fatal
        li      $k1, SYS_SBRK
        beq     $v0, $k1, exception_resume
        li      $k1, SYS_READ_INT
        bne     $v0, $k1, exception_fatal
exception_resume:
        li      $v0, -1
        mfc0    $k0, $14                # EPC, the address of the syscall
        addiu   $k0, $k0, 4
        mtc0    $k0, $14
        eret
exception_fatal:
        la      $a0, exception_text
        li      $v0, SYS_PRINT_STRING
        syscall
        li      $a0, 4
        li      $v0, SYS_EXIT_WITH
        syscall
