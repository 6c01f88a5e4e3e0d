# A wrong answer: it opens the name with its line feed still on, and reads for ever.

        .data
name:   .space  64

        .text
main:   li      $v0, 5
        syscall
        la      $a0, name
        li      $a1, 64
        li      $v0, 8
        syscall
        li      $a1, 0
        li      $v0, 13
        syscall
        move    $s0, $v0
read:   move    $a0, $s0
        la      $a1, name
        li      $a2, 1
        li      $v0, 14
        syscall
        bnez    $v0, read               # a failed read returns -1
        li      $v0, 10
        syscall
