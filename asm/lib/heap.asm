# The heap, as one block that grows. sbrk cannot give memory back, so each file starts again
# from the same address and asks only for what the files before it did not need.

        .data
heap_base:      .word   0
heap_full:      .asciiz "the heap is full; tharsis run --memory SIZE gives a larger one"

        .text
# heap_start() -> $v0 = the heap's first address
heap_start:
        lw      $v0, heap_base
        bnez    $v0, heap_start_return
        li      $a0, 0                  # asking for nothing tells where the heap ends now
        li      $v0, SYS_SBRK
        syscall
        sw      $v0, heap_base
heap_start_return:
        jr      $ra

# heap_reach($a0 = address) -> $v0 = error. Makes the heap usable up to that address.
heap_reach:
        move    $t0, $a0
        li      $a0, 0
        li      $v0, SYS_SBRK
        syscall
        bleu    $t0, $v0, heap_reached
        subu    $a0, $t0, $v0
        li      $v0, SYS_SBRK           # gives -1 when the heap is full: see exceptions.asm
        syscall
        bne     $v0, -1, heap_reached
        la      $v0, heap_full
        jr      $ra
heap_reached:
        li      $v0, 0
        jr      $ra
