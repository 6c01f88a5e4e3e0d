# Reads n and prints the nth Fibonacci number, by plain recursion.

        .text
main:
        li      $v0, 5                  # read_int
        syscall
        move    $a0, $v0
        jal     fibonacci
        move    $a0, $v0
        li      $v0, 1                  # print_int
        syscall
        li      $a0, 10                 # a line feed
        li      $v0, 11                 # print_char
        syscall
        li      $v0, 10                 # exit
        syscall

# fibonacci($a0 = n) -> $v0
fibonacci:
        move    $v0, $a0
        blt     $a0, 2, fibonacci_return
        addiu   $sp, $sp, -12
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        move    $s0, $a0
        addiu   $a0, $s0, -1
        jal     fibonacci
        move    $s1, $v0
        addiu   $a0, $s0, -2
        jal     fibonacci
        addu    $v0, $v0, $s1
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        addiu   $sp, $sp, 12
fibonacci_return:
        jr      $ra
