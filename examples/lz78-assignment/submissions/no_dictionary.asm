# A wrong answer: it writes every byte as a new phrase, and never looks one up.

        .data
name:   .space  64
pair:   .ascii  "0?`"

        .text
main:   li      $v0, 5                  # the menu's answer
        syscall
        la      $a0, name
        li      $a1, 64
        li      $v0, 8
        syscall
        la      $s0, name
find:   addiu   $s0, $s0, 1
        lbu     $t0, 0($s0)
        bne     $t0, '.', find
        sb      $zero, 4($s0)           # cut the line feed
        li      $a1, 0
        li      $v0, 13
        syscall
        move    $s1, $v0
        li      $t0, 0x00777a6c         # "lzw"
        usw     $t0, 1($s0)
        li      $a1, 1
        li      $v0, 13
        syscall
        move    $s2, $v0
copy:   move    $a0, $s1
        la      $a1, pair+1
        li      $a2, 1
        li      $v0, 14
        syscall
        blez    $v0, done
        move    $a0, $s2
        la      $a1, pair
        li      $a2, 3
        li      $v0, 15
        syscall
        j       copy
done:   li      $v0, 10
        syscall
