# Numbers in decimal, three digits at a time from a table. Dividing by ten for each digit
# would be the largest cost of writing the files.
#
# The table has eight bytes for each number below 1000. For 42:
#
#     byte    0   1   2   3     4   5   6   7
#            '0' '4' '2'  0    '4' '2'  0   2
#             three digits      no leading zeros, and how many digits that leaves

        .data
        .align  2
digit_table:    .space  8000

        .text
# decimal_prepare(): fills the table. Call it before put_decimal.
decimal_prepare:
        la      $t0, digit_table
        li      $t1, 0                  # the number
        li      $t2, 10
prepare_row:
        divu    $t1, $t2
        mfhi    $t3                     # units
        mflo    $t4
        divu    $t4, $t2
        mfhi    $t4                     # tens
        mflo    $t5                     # hundreds
        sll     $t3, $t3, 16            # little-endian: the lowest byte comes first in memory
        sll     $t4, $t4, 8
        or      $t3, $t3, $t4
        or      $t3, $t3, $t5
        ori     $t3, $t3, 0x303030      # '0' is 0x30
        sw      $t3, 0($t0)

        sltiu   $t4, $t1, 100
        sltiu   $t5, $t1, 10
        addu    $t4, $t4, $t5           # the number of leading zeros
        sll     $t5, $t4, 3
        srlv    $t3, $t3, $t5
        sw      $t3, 4($t0)
        li      $t5, 3
        subu    $t5, $t5, $t4
        sb      $t5, 7($t0)

        addiu   $t0, $t0, 8
        addiu   $t1, $t1, 1
        bne     $t1, 1000, prepare_row
        jr      $ra

# put_decimal($a0 = number below 1,000,000,000, $a1 = cursor) -> $v0 = cursor after the digits
#
# swr and swl together store a word at any address. The word is longer than its digits, so up
# to three bytes after the returned cursor are overwritten.
put_decimal:
        la      $t0, digit_table
        li      $t1, 1000
        li      $t2, -1                 # the groups that follow the first; -1 for none
        li      $t3, -1
        bltu    $a0, $t1, decimal_first
        divu    $a0, $t1
        mflo    $a0
        mfhi    $t2
        bltu    $a0, $t1, decimal_first
        move    $t3, $t2
        divu    $a0, $t1
        mflo    $a0
        mfhi    $t2
decimal_first:
        sll     $t4, $a0, 3
        addu    $t4, $t4, $t0
        lw      $t5, 4($t4)
        swr     $t5, 0($a1)
        swl     $t5, 3($a1)
        lbu     $t5, 7($t4)
        addu    $v0, $a1, $t5
        bltz    $t2, decimal_return
decimal_group:
        sll     $t4, $t2, 3
        addu    $t4, $t4, $t0
        lw      $t5, 0($t4)
        swr     $t5, 0($v0)
        swl     $t5, 3($v0)
        addiu   $v0, $v0, 3
        bltz    $t3, decimal_return
        move    $t2, $t3
        li      $t3, -1
        j       decimal_group
decimal_return:
        jr      $ra
