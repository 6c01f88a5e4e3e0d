# Numbers in binary files. They are little-endian: the lowest byte comes first.

# Stores a word at any address, where sw needs a multiple of four.
        .macro  store_unaligned (%value, %address)
        swr     %value, 0(%address)
        swl     %value, 3(%address)
        .end_macro

        .text
# input_number($a0 = its size, 0 to 4 bytes) -> $v0 = the number, $v1 = bytes read
#
# Reads fewer bytes than that only at the end of the file.
#
#     $s0  bits wanted      $s1  bits read      $s2  the number so far
input_number:
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        sw      $s2, 12($sp)
        sll     $s0, $a0, 3
        li      $s1, 0
        li      $s2, 0
        beqz    $s0, number_return
number_byte:
        jal     input_byte
        bltz    $v0, number_return
        sllv    $v0, $v0, $s1
        or      $s2, $s2, $v0
        addiu   $s1, $s1, 8
        bne     $s1, $s0, number_byte
number_return:
        move    $v0, $s2
        srl     $v1, $s1, 3
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        lw      $s2, 12($sp)
        addiu   $sp, $sp, 16
        jr      $ra
