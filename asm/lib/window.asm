# The text that the LZ77 window slides over, whole, at the end of the heap.
#
# A window's worth of spaces comes before it, as the format asks. So the window of the byte at
# any address starts at that address - WINDOW_BYTES, and sliding it moves nothing.

        .eqv    WINDOW_BYTES 4096
        .eqv    MAX_MATCH_BYTES 15
        .eqv    FOUR_SPACES 0x20202020
        .eqv    TEXT_SPARE_BYTES 16     # what one token can add

        .data
text_start:     .word   0
text_end:       .word   0

        .text
# text_create($a0 = address in the heap) -> $v0 = error. Starts the spaces and an empty text there.
text_create:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        move    $s0, $a0
        addiu   $a0, $a0, WINDOW_BYTES
        sw      $a0, text_start
        sw      $a0, text_end
        jal     heap_reach
        bnez    $v0, text_create_return
        lw      $t0, text_start
        li      $t1, FOUR_SPACES
text_create_spaces:
        sw      $t1, 0($s0)
        addiu   $s0, $s0, 4
        bne     $s0, $t0, text_create_spaces
text_create_return:
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# text_grow($a0 = the text's end) -> $v0 = error, $v1 = a limit one block further on
#
# Makes room up to the limit, and TEXT_SPARE_BYTES past it.
text_grow:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        li      $t0, BLOCK_BYTES
        addu    $s0, $a0, $t0
        addiu   $a0, $s0, TEXT_SPARE_BYTES
        jal     heap_reach
        move    $v1, $s0
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# text_load() -> $v0 = error. Reads the open input into the text.
text_load:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        lw      $s0, text_start
text_load_block:
        move    $a0, $s0
        jal     text_grow
        bnez    $v0, text_load_return
        move    $a0, $s0
        li      $a1, BLOCK_BYTES
        jal     input_read
        addu    $s0, $s0, $v0
        bnez    $v0, text_load_block
        sw      $s0, text_end
text_load_return:
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# text_save($a0 = name) -> $v0 = error
text_save:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        jal     output_open
        bnez    $v0, text_save_return
        move    $s0, $v1
        lw      $a0, text_end
        lw      $a1, text_start
        jal     output_write
        move    $a0, $s0                # the buffer was not needed, and is still empty
        jal     output_close
text_save_return:
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        addiu   $sp, $sp, 8
        jr      $ra
