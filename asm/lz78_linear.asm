# An LZ78 compressor and decompressor that is slow on purpose.
#
# It has the same dialogue as lz78.asm and writes the same files. It differs in how it reads
# and searches: one syscall for each byte, and after each byte a scan of the dictionary from
# its first row. The work therefore grows with the square of the input's size.
#
# A row is 128 bytes: a length, then that many bytes. A length, unlike a terminator, lets a
# phrase hold any byte.

        .include "lib/program.asm"
        .include "lib/decimal.asm"
        .include "lib/entries.asm"
        .include "lib/lzw_write.asm"
        .include "lib/lzw_read.asm"
        .include "lib/lz78_decode.asm"

        .eqv    ROW_BYTES 128
        .eqv    MAX_ROWS 20000
        .eqv    ALL_ROWS_BYTES 2560000  # MAX_ROWS * ROW_BYTES

        .data
phrase:         .space  ROW_BYTES       # the phrase being read, laid out as a row
byte_read:      .byte   0
too_many_rows:  .asciiz "the text needs more than 20000 entries; use lz78.asm"
row_too_short:  .asciiz "the text has a phrase longer than 127 bytes; use lz78.asm"

        .text
# compress($a0 = input name, $a1 = output name) -> $v0 = error
#
# Nothing is written until the whole dictionary is built, so reaching a limit damages no file.
compress:
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        sw      $s2, 12($sp)
        move    $s0, $a0
        move    $s1, $a1

        jal     refuse_dictionary_name
        bnez    $v0, compress_return
        jal     heap_start              # the heap holds the rows, then the entries
        move    $s2, $v0
        li      $a0, ALL_ROWS_BYTES
        addu    $a0, $a0, $s2
        jal     entries_create
        bnez    $v0, compress_return

        move    $a0, $s0
        jal     input_open
        bnez    $v0, compress_return
        move    $a0, $s2
        jal     parse_text
        move    $s2, $v1
        move    $a0, $v0
        jal     input_close
        bnez    $v0, compress_return

        move    $a0, $s1
        move    $a1, $s2
        jal     write_results
compress_return:
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        lw      $s2, 12($sp)
        addiu   $sp, $sp, 16
        jr      $ra

# parse_text($a0 = rows) -> $v0 = error, $v1 = the entry that the text ends on, or 0
#
# Cuts the open input into phrases, and adds a row and an entry for each.
#
#     $s0  rows                     $s2  index of the phrase so far
#     $s1  number of rows in use    $s3  length of the phrase so far
parse_text:
        addiu   $sp, $sp, -24
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        sw      $s2, 12($sp)
        sw      $s3, 16($sp)
        move    $s0, $a0
        li      $s1, 0
parse_phrase:
        li      $s2, 0
        li      $s3, 0
parse_byte:
        la      $a0, byte_read
        li      $a1, 1
        jal     input_read
        beqz    $v0, parse_return

        addiu   $s3, $s3, 1
        beq     $s3, ROW_BYTES, parse_too_long
        lbu     $t0, byte_read
        sb      $t0, phrase($s3)
        sb      $s3, phrase
        move    $a0, $s0
        move    $a1, $s1
        jal     find_row
        beqz    $v0, parse_new_row
        move    $s2, $v0
        j       parse_byte

parse_new_row:
        beq     $s1, MAX_ROWS, parse_too_many
        mul     $a0, $s1, ROW_BYTES
        addu    $a0, $a0, $s0
        jal     store_row
        addiu   $s1, $s1, 1
        move    $a0, $s2
        lbu     $a1, byte_read
        jal     entries_add
        beqz    $v0, parse_phrase
        j       parse_return

parse_too_long:
        la      $v0, row_too_short
        j       parse_return
parse_too_many:
        la      $v0, too_many_rows
parse_return:
        move    $v1, $s2
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        lw      $s2, 12($sp)
        lw      $s3, 16($sp)
        addiu   $sp, $sp, 24
        jr      $ra

# find_row($a0 = rows, $a1 = number of rows) -> $v0 = index of the row equal to `phrase`, or 0
#
# The first row has index 1. Nearly all of the program's time is spent here.
find_row:
        la      $t0, phrase
        lbu     $t1, 0($t0)
        addu    $t1, $t1, $t0           # the phrase's last byte
        li      $v0, 0
find_next_row:
        beq     $v0, $a1, find_none
        addiu   $v0, $v0, 1
        move    $t2, $t0
        move    $t3, $a0
find_next_byte:
        lbu     $t4, 0($t2)
        lbu     $t5, 0($t3)
        bne     $t4, $t5, find_differs
        beq     $t2, $t1, find_return
        addiu   $t2, $t2, 1
        addiu   $t3, $t3, 1
        j       find_next_byte
find_differs:
        addiu   $a0, $a0, ROW_BYTES
        j       find_next_row
find_none:
        li      $v0, 0
find_return:
        jr      $ra

# store_row($a0 = row): copies `phrase` into it.
store_row:
        la      $t0, phrase
        lbu     $t1, 0($t0)
        addu    $t1, $t1, $t0
store_byte:
        lbu     $t2, 0($t0)
        sb      $t2, 0($a0)
        addiu   $t0, $t0, 1
        addiu   $a0, $a0, 1
        bleu    $t0, $t1, store_byte
        jr      $ra
