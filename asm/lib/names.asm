# Strings that end in a NUL, as file names do.

        .text
# copy_string($a0 = destination, $a1 = source) -> $v0 = address of the copy's NUL
copy_string:
        lbu     $t0, 0($a1)
        sb      $t0, 0($a0)
        move    $v0, $a0
        addiu   $a0, $a0, 1
        addiu   $a1, $a1, 1
        bnez    $t0, copy_string
        jr      $ra

# find_suffix($a0 = string, $a1 = suffix) -> $v0 = where the suffix starts in the string, or 0
#
# Letter case is ignored, as the file systems of Windows and macOS ignore it.
find_suffix:
        move    $v0, $a0
suffix_try:
        move    $t0, $v0
        move    $t1, $a1
suffix_compare:
        lbu     $t2, 0($t0)
        lbu     $t3, 0($t1)
        beq     $t2, $t3, suffix_same
        xor     $t4, $t2, $t3           # the two cases of a letter differ only in bit 5
        bne     $t4, 0x20, suffix_differs
        ori     $t4, $t2, 0x20
        blt     $t4, 'a', suffix_differs
        bgt     $t4, 'z', suffix_differs
suffix_same:
        addiu   $t0, $t0, 1
        addiu   $t1, $t1, 1
        bnez    $t2, suffix_compare
        jr      $ra                     # both ended together
suffix_differs:
        addiu   $v0, $v0, 1
        bnez    $t2, suffix_try
        li      $v0, 0                  # what is left of the string is too short
        jr      $ra
