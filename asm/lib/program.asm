# What every program here starts with: `main`, and the routines that know nothing of any codec.
# Include it first, because a run starts at the first instruction.
#
# Every procedure follows the calling convention. One that can fail returns an "error" in
# $v0: zero, or the address of a message for the dialogue to print.

        .include "syscalls.asm"

        .text
main:
        jal     dialogue
        li      $v0, SYS_EXIT
        syscall

        .include "dialogue.asm"
        .include "names.asm"
        .include "files.asm"
        .include "heap.asm"
        .include "exceptions.asm"
