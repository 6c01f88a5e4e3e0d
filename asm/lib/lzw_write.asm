# Writes a finished dictionary as NAME.lzw and Dicionario.txt. The entries, in order, are the
# pairs of the compressed text, so the input is not needed again.

        .data
packed_extension:       .asciiz ".lzw"
dictionary_name:        .asciiz "Dicionario.txt"
input_is_dictionary:    .asciiz "the dictionary would overwrite an input named Dicionario.txt; rename it"

        .text
# refuse_dictionary_name($a0 = input name) -> $v0 = error
#
# Refuses Dicionario.txt in any folder, because we cannot tell which folder is the current one.
refuse_dictionary_name:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        sw      $a0, 4($sp)
        la      $a1, dictionary_name
        jal     find_suffix
        beqz    $v0, refuse_return
        lw      $t0, 4($sp)
        beq     $v0, $t0, refuse_name
        lbu     $t0, -1($v0)
        beq     $t0, '/', refuse_name
        beq     $t0, '\\', refuse_name
        beq     $t0, ':', refuse_name   # a Windows drive
        li      $v0, 0
        j       refuse_return
refuse_name:
        la      $v0, input_is_dictionary
refuse_return:
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# write_results($a0 = name of the .lzw, $a1 = the entry that the text ends on, or 0) -> $v0 = error
write_results:
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $a0, 4($sp)
        move    $a0, $a1
        jal     entries_finish
        sw      $v0, 8($sp)
        jal     decimal_prepare
        lw      $a0, 4($sp)
        lw      $a1, 8($sp)
        jal     write_pairs
        bnez    $v0, results_return
        jal     write_dictionary
results_return:
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 16
        jr      $ra

# write_pairs($a0 = name, $a1 = end of the entries to write) -> $v0 = error
#
# For each entry: its parent's index in decimal, its byte, and a backtick.
#
#     $s0  entry      $s1  end of the entries      $s2  key      $s3  output_mark      $a1  cursor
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
        move    $a1, $v1
        lw      $s0, entries_base
        la      $s3, output_mark
pairs_next:
        addiu   $s0, $s0, 8
        beq     $s0, $s1, pairs_close
        lw      $s2, 4($s0)
        srl     $a0, $s2, 8
        jal     put_decimal
        sb      $s2, 0($v0)
        li      $t0, '`'
        sb      $t0, 1($v0)
        addiu   $a1, $v0, 2
        bltu    $a1, $s3, pairs_next
        move    $a0, $a1
        jal     output_flush
        move    $a1, $v0
        j       pairs_next
pairs_close:
        move    $a0, $a1
        jal     output_close
pairs_return:
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        lw      $s2, 12($sp)
        lw      $s3, 16($sp)
        addiu   $sp, $sp, 24
        jr      $ra

# write_dictionary() -> $v0 = error
#
# For each entry: its index in decimal, its phrase, and a line feed.
#
# A phrase of n bytes comes after phrases of 1, 2, ... n - 1 bytes. A text below 2 GiB thus has
# none longer than 65,535, and a line always fits in one output record.
#
#     $s0  entry      $s1  end of the entries      $s2  entry 0      $s3  output_mark      $a1  cursor
write_dictionary:
        addiu   $sp, $sp, -24
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        sw      $s2, 12($sp)
        sw      $s3, 16($sp)
        la      $a0, dictionary_name
        jal     output_open
        bnez    $v0, dictionary_return
        move    $a1, $v1
        lw      $s2, entries_base
        move    $s0, $s2
        lw      $s1, entries_end
        la      $s3, output_mark
dictionary_next:
        addiu   $s0, $s0, 8
        beq     $s0, $s1, dictionary_close
        lw      $t0, 4($s0)             # the phrase is one byte longer than its parent's
        srl     $t0, $t0, 8
        sll     $t0, $t0, 3
        addu    $t0, $t0, $s2
        lw      $t0, 0($t0)
        addiu   $t0, $t0, 1
        sw      $t0, 0($s0)

        subu    $a0, $s0, $s2
        srl     $a0, $a0, 3
        jal     put_decimal
        move    $a0, $s0
        move    $a1, $v0
        move    $a2, $s2
        jal     put_phrase
        li      $t0, '\n'
        sb      $t0, 0($v0)
        addiu   $a1, $v0, 1
        bltu    $a1, $s3, dictionary_next
        move    $a0, $a1
        jal     output_flush
        move    $a1, $v0
        j       dictionary_next
dictionary_close:
        move    $a0, $a1
        jal     output_close
dictionary_return:
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        lw      $s2, 12($sp)
        lw      $s3, 16($sp)
        addiu   $sp, $sp, 24
        jr      $ra
