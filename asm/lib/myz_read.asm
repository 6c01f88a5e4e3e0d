# Rebuilds the text from the tokens of a .myz file.

        .data
myz_corrupt:    .asciiz "the .myz file is corrupt"

        .text
# read_tokens() -> $v0 = error. Adds to the text for each token of the open input.
#
#     $s0  offset of the token      $s1  the text's end      $s2  the limit from text_grow
read_tokens:
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        sw      $s2, 12($sp)
        li      $s0, 0
        lw      $s1, text_start
read_grow:
        move    $a0, $s1
        jal     text_grow
        bnez    $v0, read_return
        move    $s2, $v1
read_token:
        li      $a0, TOKEN_BYTES
        jal     input_number
        bne     $v1, TOKEN_BYTES, read_end
        andi    $t0, $v0, 0xffff        # position
        srl     $t1, $v0, 16
        andi    $t1, $t1, 0xff          # length
        srl     $t2, $v0, 24            # literal
        bgt     $t1, MAX_MATCH_BYTES, read_corrupt

        subu    $t3, $s1, WINDOW_BYTES
        addu    $t3, $t3, $t0           # the match's start...
        addu    $t4, $t3, $t1           # ...and end, which must both be in the window
        bgeu    $t3, $s1, read_corrupt
        bgtu    $t4, $s1, read_corrupt
        beqz    $t1, read_literal
read_copy:
        lbu     $t5, 0($t3)
        sb      $t5, 0($s1)
        addiu   $t3, $t3, 1
        addiu   $s1, $s1, 1
        bne     $t3, $t4, read_copy
read_literal:
        sb      $t2, 0($s1)
        addiu   $s1, $s1, 1
        addiu   $s0, $s0, TOKEN_BYTES
        bltu    $s1, $s2, read_token
        j       read_grow

read_end:
        sw      $s1, text_end
        li      $v0, 0
        beqz    $v1, read_return        # otherwise the file stops inside a token
read_corrupt:
        sw      $s0, error_offset
        la      $v0, myz_corrupt
read_return:
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        lw      $s2, 12($sp)
        addiu   $sp, $sp, 16
        jr      $ra
