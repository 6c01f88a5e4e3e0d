# The .lzw decoder. Each pair becomes an entry, and the text is the entries' phrases in order.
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

        .eqv    MAX_PHRASE_BYTES 65535  # what fits in an output record
        .eqv    INDEX_OVERFLOW 0x0c000000       # too large for an index, yet safe to multiply by 10

        .data
lzw_corrupt:    .asciiz "the .lzw file is corrupt"

        .text
# decompress($a0 = input name, $a1 = output name) -> $v0 = error
#
# Nothing is written until the whole input is checked, so a corrupt one damages no file.
decompress:
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $a0, 4($sp)
        sw      $a1, 8($sp)
        jal     heap_start
        move    $a0, $v0
        jal     entries_create
        bnez    $v0, decompress_return
        lw      $a0, 4($sp)
        jal     input_open
        bnez    $v0, decompress_return
        jal     read_pairs
        move    $a0, $v0
        jal     input_close
        bnez    $v0, decompress_return
        lw      $a0, 8($sp)
        jal     write_text
decompress_return:
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 16
        jr      $ra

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
        bnez    $v0, read_return
        addiu   $s1, $s1, 1
        addu    $s0, $s0, $s4
        addiu   $s0, $s0, 2
        bleu    $v1, MAX_PHRASE_BYTES, read_pair
        la      $v0, file_too_large     # with its prefixes, that phrase alone makes 2 GiB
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

# write_text($a0 = name) -> $v0 = error
#
#     $s0  entry      $s1  end of the entries      $s2  entry 0      $s3  output_mark      $a1  cursor
write_text:
        addiu   $sp, $sp, -24
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        sw      $s2, 12($sp)
        sw      $s3, 16($sp)
        jal     output_open
        bnez    $v0, text_return
        move    $a1, $v1
        lw      $s2, entries_base
        move    $s0, $s2
        lw      $s1, entries_end
        la      $s3, output_mark
text_next:
        addiu   $s0, $s0, 8
        beq     $s0, $s1, text_close
        move    $a0, $s0
        move    $a2, $s2
        jal     put_phrase
        move    $a1, $v0
        bltu    $a1, $s3, text_next
        move    $a0, $a1
        jal     output_flush
        move    $a1, $v0
        j       text_next
text_close:
        move    $a0, $a1
        jal     output_close
text_return:
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        lw      $s2, 12($sp)
        lw      $s3, 16($sp)
        addiu   $sp, $sp, 24
        jr      $ra
