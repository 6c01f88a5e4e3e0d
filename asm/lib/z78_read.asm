# Reads the pairs of a .z78 file, for lz78_decode.asm.

        .eqv    MAX_WIDTH 4

        .data
z78_corrupt:    .asciiz "the .z78 file is corrupt"

        .text
# read_pairs() -> $v0 = error. Adds an entry for each pair of the open input.
#
#     $s0  offset of the header or pair     $s3  the pair's index
#     $s1  number of pairs before it        $s4  how many bytes of the index the file had
#     $s2  width
read_pairs:
        addiu   $sp, $sp, -24
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        sw      $s2, 12($sp)
        sw      $s3, 16($sp)
        sw      $s4, 20($sp)
        li      $s0, 0
        li      $s1, 0
        li      $a0, HEADER_BYTES
        jal     input_number
        bne     $v1, HEADER_BYTES, read_corrupt
        bgtu    $v0, MAX_WIDTH, read_corrupt
        move    $s2, $v0
        li      $s0, HEADER_BYTES
read_pair:
        move    $a0, $s2
        jal     input_number
        move    $s3, $v0
        move    $s4, $v1
        jal     input_byte
        bltz    $v0, read_end
        bgtu    $s3, $s1, read_corrupt  # that entry does not exist yet
        sll     $t0, $s2, 2             # divide by 256 ^ width in two halves: a shift stops at 31
        srlv    $t1, $s1, $t0
        srlv    $t1, $t1, $t0
        bnez    $t1, read_corrupt       # one pair too many for this width
        move    $a0, $s3
        move    $a1, $v0
        jal     entries_add
        addiu   $s1, $s1, 1
        addu    $s0, $s0, $s2
        addiu   $s0, $s0, 1
        beqz    $v0, read_pair
        j       read_return

read_end:
        bnez    $s4, read_corrupt       # the file stops inside a pair
        move    $a0, $s1
        jal     index_width
        move    $t0, $v0
        li      $v0, 0
        beq     $t0, $s2, read_return   # otherwise there are too few pairs for this width
read_corrupt:
        sw      $s0, error_offset
        la      $v0, z78_corrupt
read_return:
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        lw      $s2, 12($sp)
        lw      $s3, 16($sp)
        lw      $s4, 20($sp)
        addiu   $sp, $sp, 24
        jr      $ra
