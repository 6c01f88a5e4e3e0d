# Writes a finished dictionary as NAME.z78.

        .eqv    HEADER_BYTES 4

        .data
packed_extension:       .asciiz ".z78"

        .text
# index_width($a0 = number of pairs) -> $v0 = the least width with 256 ^ width >= that number
#
# A pair can only name an entry made before it, so no index is above the number of pairs - 1.
index_width:
        li      $v0, 0
        addiu   $t0, $a0, -1
width_try:
        blez    $t0, width_return
        srl     $t0, $t0, 8
        addiu   $v0, $v0, 1
        j       width_try
width_return:
        jr      $ra

# write_pairs($a0 = name, $a1 = end of the entries to write) -> $v0 = error
#
# The header, then for each entry its parent's index and its byte.
#
#     $s0  entry      $s1  end of the entries      $s2  width      $s3  output_mark      $a0  cursor
write_pairs:
        addiu   $sp, $sp, -24
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        sw      $s2, 12($sp)
        sw      $s3, 16($sp)
        move    $s1, $a1
        jal     output_open
        bnez    $v0, pairs_return
        move    $s3, $v1
        lw      $s0, entries_base
        subu    $a0, $s1, $s0
        srl     $a0, $a0, 3
        addiu   $a0, $a0, -1            # entry 0 is not a pair
        jal     index_width
        move    $s2, $v0
        store_unaligned ($s2, $s3)
        addiu   $a0, $s3, HEADER_BYTES
        la      $s3, output_mark
pairs_next:
        addiu   $s0, $s0, 8
        beq     $s0, $s1, pairs_close
        lw      $t0, 4($s0)
        srl     $t1, $t0, 8
        store_unaligned ($t1, $a0)      # all four bytes; what follows overwrites the spare ones
        addu    $a0, $a0, $s2
        sb      $t0, 0($a0)
        addiu   $a0, $a0, 1
        bltu    $a0, $s3, pairs_next
        jal     output_flush
        move    $a0, $v0
        j       pairs_next
pairs_close:
        jal     output_close
pairs_return:
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        lw      $s2, 12($sp)
        lw      $s3, 16($sp)
        addiu   $sp, $sp, 24
        jr      $ra
