# Reads the pairs of a .lzw file, for lz78_decode.asm.
#
# A pair is an index in decimal, a byte, and a backtick. The byte may itself be a digit or a
# backtick, so what follows the run of digits decides:
#
#     12x`      another byte, then a backtick      index 12, byte x
#     12``      two backticks                      index 12, byte `
#     12`       one backtick                       index 1, byte 2
#
# The lab's program spells 10,000 to 19,999 in four characters, from :000 to C999. Those first
# characters follow '9' in ASCII, so they read as the digits 10 to 19.

        .eqv    INDEX_OVERFLOW 0x0c000000       # too large for an index, yet safe to multiply by 10

        .data
lzw_corrupt:    .asciiz "the .lzw file is corrupt"

        .text
# read_pairs() -> $v0 = error. Adds an entry for each pair of the open input.
#
#     $s0  offset of the pair           $s3  value of its digits so far
#     $s1  number of pairs before it    $s4  how many digits that is
#     $s2  its first character          $s5  its byte
#                                       $s6  the character after it, or -1
read_pairs:
        addiu   $sp, $sp, -32
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        sw      $s2, 12($sp)
        sw      $s3, 16($sp)
        sw      $s4, 20($sp)
        sw      $s5, 24($sp)
        sw      $s6, 28($sp)
        li      $s0, 0
        li      $s1, 0
        jal     input_byte
        move    $s6, $v0
read_pair:
        li      $v0, 0
        bltz    $s6, read_return
        move    $s2, $s6
        blt     $s2, '0', read_corrupt
        bgt     $s2, 'C', read_corrupt
        addiu   $s3, $s2, -48           # '0' is 48
        li      $s4, 1
read_digit:
        jal     input_byte
        addiu   $t0, $v0, -48
        sltiu   $t1, $t0, 10            # unsigned, so anything below '0' fails too
        beqz    $t1, read_after_digits
        bgeu    $s3, INDEX_OVERFLOW, read_corrupt
        mul     $s3, $s3, 10
        addu    $s3, $s3, $t0
        addiu   $s4, $s4, 1
        j       read_digit

read_after_digits:
        move    $s5, $v0
        bltz    $s5, read_corrupt
        jal     input_byte
        move    $s6, $v0
        beq     $s6, '`', read_terminated
        bne     $s5, '`', read_corrupt
        li      $t0, 10                 # one backtick: the last digit was the byte
        divu    $s3, $t0
        mflo    $s3
        mfhi    $s5
        addiu   $s5, $s5, 48
        addiu   $s4, $s4, -1
        beqz    $s4, read_corrupt
        j       read_check_index
read_terminated:
        jal     input_byte
        move    $s6, $v0

read_check_index:
        bgtu    $s3, $s1, read_corrupt  # that entry does not exist yet
        ble     $s2, '9', read_add
        bne     $s4, 4, read_corrupt    # the lab's spelling is always four characters
read_add:
        move    $a0, $s3
        move    $a1, $s5
        jal     entries_add
        addiu   $s1, $s1, 1
        addu    $s0, $s0, $s4
        addiu   $s0, $s0, 2
        beqz    $v0, read_pair
        j       read_return

read_corrupt:
        sw      $s0, error_offset
        la      $v0, lzw_corrupt
read_return:
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        lw      $s2, 12($sp)
        lw      $s3, 16($sp)
        lw      $s4, 20($sp)
        lw      $s5, 24($sp)
        lw      $s6, 28($sp)
        addiu   $sp, $sp, 32
        jr      $ra
