# The lab's inner loop: looks a phrase up by comparing it with each of 1,000 128-byte rows, byte by byte.
# Reads the number of lookups, and prints the sum of the rows found.

        .data
phrase: .space  128
table:  .space  128000

        .text
main:
        li      $v0, 5
        syscall
        move    $s0, $v0
        la      $t0, table
        li      $t1, 0
fill:                                   # row n holds n's three digits, the last first
        li      $t4, 3
        move    $t2, $t1
        move    $t5, $t0
digit:
        remu    $t3, $t2, 10
        divu    $t2, $t2, 10
        addiu   $t3, $t3, '0'
        sb      $t3, 0($t5)
        addiu   $t5, $t5, 1
        addiu   $t4, $t4, -1
        bnez    $t4, digit
        addiu   $t0, $t0, 128
        addiu   $t1, $t1, 1
        blt     $t1, 1000, fill

        li      $s1, 0
lookup:
        mul     $t0, $s0, 37            # copy some row to the phrase
        remu    $t0, $t0, 1000
        sll     $t0, $t0, 7
        lw      $t0, table($t0)
        sw      $t0, phrase
        la      $s2, table
        li      $s3, 0
row:
        la      $t0, phrase
        move    $t1, $s2
compare:
        lb      $t2, 0($t0)
        lb      $t3, 0($t1)
        bne     $t2, $t3, next_row
        beqz    $t2, found
        addi    $t0, $t0, 1
        addi    $t1, $t1, 1
        j       compare
next_row:
        addi    $s2, $s2, 128
        addi    $s3, $s3, 1
        j       row
found:
        addu    $s1, $s1, $s3
        addi    $s0, $s0, -1
        bnez    $s0, lookup

        move    $a0, $s1
        li      $v0, 1
        syscall
        li      $v0, 10
        syscall
