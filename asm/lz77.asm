# An LZ77 compressor and decompressor with a sliding window.
#
#     NAME.txt  ->  NAME.myz
#     NAME.myz  ->  NAME.txt
#
# LZ77 has no dictionary but the text itself. The window is the 4,096 bytes before the current
# one, and a token says "copy this many bytes from this position in the window, then add this
# byte". Position 0 is the window's oldest byte.
#
#     banana  ->  (0, 0, b)  (0, 0, a)  (0, 0, n)  (4094, 2, a)
#
# A token is four bytes: two of position, the length (0 to 15), and the added byte, or literal.
#
# Decompressing is only copying. The work is in finding what to copy: see lib/matches.asm.

        .include "lib/program.asm"
        .include "lib/binary.asm"
        .include "lib/window.asm"
        .include "lib/chains.asm"
        .include "lib/matches.asm"
        .include "lib/myz_write.asm"
        .include "lib/myz_read.asm"

        .text
# compress($a0 = input name, $a1 = output name) -> $v0 = error
#
# Nothing is written until the whole text is in memory, so a full heap damages no file.
compress:
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        move    $s0, $a0
        move    $s1, $a1

        jal     heap_start              # the heap holds the chains, then the text
        li      $a0, MATCHES_BYTES
        addu    $a0, $a0, $v0
        jal     text_create
        bnez    $v0, compress_return
        move    $a0, $s0
        jal     input_open
        bnez    $v0, compress_return
        jal     text_load
        move    $a0, $v0
        jal     input_close
        bnez    $v0, compress_return

        jal     heap_start
        move    $a0, $v0
        jal     matches_create
        move    $a0, $s1
        jal     write_tokens
compress_return:
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        addiu   $sp, $sp, 16
        jr      $ra

# decompress($a0 = input name, $a1 = output name) -> $v0 = error
#
# Nothing is written until the whole text is in memory, so a corrupt input damages no file.
decompress:
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        move    $s0, $a0
        move    $s1, $a1

        jal     heap_start
        move    $a0, $v0
        jal     text_create
        bnez    $v0, decompress_return
        move    $a0, $s0
        jal     input_open
        bnez    $v0, decompress_return
        jal     read_tokens
        move    $a0, $v0
        jal     input_close
        bnez    $v0, decompress_return

        move    $a0, $s1
        jal     text_save
decompress_return:
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        addiu   $sp, $sp, 16
        jr      $ra
