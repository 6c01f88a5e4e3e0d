# LZ78 decompression, however the pairs are spelled. Each pair becomes an entry, and the text
# is the entries' phrases in order.
#
# The program that includes it defines:
#
#     read_pairs            () -> $v0 = error. Adds an entry for each pair of the open input.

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
