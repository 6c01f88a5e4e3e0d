# Writes the text as NAME.myz.

        .eqv    TOKEN_BYTES 4

        .data
packed_extension:       .asciiz ".myz"

        .text
# write_tokens($a0 = name) -> $v0 = error
#
#     $s0  the window's end      $s1  the text's end      $s2  cursor      $s3  output_mark
write_tokens:
        addiu   $sp, $sp, -24
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        sw      $s2, 12($sp)
        sw      $s3, 16($sp)
        jal     output_open
        bnez    $v0, tokens_return
        lw      $s0, text_start
        lw      $s1, text_end
        move    $s2, $v1
        la      $s3, output_mark
tokens_next:
        beq     $s0, $s1, tokens_close
        subu    $a1, $s1, $s0
        addiu   $a1, $a1, -1            # one byte must be left for the literal
        ble     $a1, MAX_MATCH_BYTES, tokens_match
        li      $a1, MAX_MATCH_BYTES
tokens_match:
        move    $a0, $s0
        jal     find_match
        store_unaligned ($v1, $s2)      # its upper two bytes are overwritten next
        sb      $v0, 2($s2)
        addu    $t0, $s0, $v0
        lbu     $t1, 0($t0)
        sb      $t1, 3($s2)
        addiu   $s2, $s2, TOKEN_BYTES

        move    $a0, $s0
        addiu   $s0, $t0, 1
        move    $a1, $s0
        jal     matches_slide
        bltu    $s2, $s3, tokens_next
        move    $a0, $s2
        jal     output_flush
        move    $s2, $v0
        j       tokens_next
tokens_close:
        move    $a0, $s2
        jal     output_close
tokens_return:
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        lw      $s2, 12($sp)
        lw      $s3, 16($sp)
        addiu   $sp, $sp, 24
        jr      $ra
