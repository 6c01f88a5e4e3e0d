# The LZ78 dictionary: an array of entries at the end of the heap. Entry 0 is the empty
# string, and every other entry is an earlier one, its parent, plus one byte.
#
#     0(entry)   the length of its phrase (while trie.asm parses, a link in a hash chain)
#     4(entry)   its key: the parent's index * 256 + the byte
#
# There is always room for one more entry at `entries_end`.

        .eqv    ENTRIES_STEP_BYTES 32768
        .eqv    ENTRIES_MAX_BYTES 0x8000000     # a key has 24 bits for an index
        .eqv    MAX_PHRASE_BYTES 65535  # what fits in an output record

        .data
entries_base:   .word   0               # entry 0
entries_end:    .word   0               # the first free entry
entries_limit:  .word   0               # the end of the room for entries
entries_full:   .asciiz "the dictionary needs more than 16777214 entries"

        .text
# entries_create($a0 = address in the heap) -> $v0 = error. Starts a dictionary there.
entries_create:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        sw      $a0, entries_base
        sw      $a0, entries_limit
        jal     entries_grow
        bnez    $v0, entries_create_return
        lw      $t0, entries_base
        sw      $zero, 0($t0)
        sw      $zero, 4($t0)
        addiu   $t0, $t0, 8
        sw      $t0, entries_end
entries_create_return:
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# entries_grow() -> $v0 = error, $v1 = the new `entries_limit`
entries_grow:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        lw      $a0, entries_limit
        lw      $t0, entries_base
        subu    $t0, $a0, $t0
        la      $v0, entries_full
        beq     $t0, ENTRIES_MAX_BYTES, entries_grow_return
        li      $t0, ENTRIES_STEP_BYTES
        addu    $a0, $a0, $t0
        sw      $a0, entries_limit
        jal     heap_reach
entries_grow_return:
        lw      $v1, entries_limit
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# entries_add($a0 = parent's index, $a1 = byte) -> $v0 = error
entries_add:
        lw      $t0, entries_base
        sll     $t1, $a0, 3
        addu    $t1, $t1, $t0
        lw      $t2, 0($t1)
        beq     $t2, MAX_PHRASE_BYTES, entries_add_too_long
        addiu   $t2, $t2, 1
        sll     $t1, $a0, 8
        or      $t1, $t1, $a1
        lw      $t0, entries_end
        sw      $t2, 0($t0)
        sw      $t1, 4($t0)
        addiu   $t0, $t0, 8
        sw      $t0, entries_end
        li      $v0, 0
        lw      $t1, entries_limit
        bne     $t0, $t1, entries_add_return

        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        jal     entries_grow
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
entries_add_return:
        jr      $ra
entries_add_too_long:
        la      $v0, file_too_large     # with its prefixes, that phrase alone makes 2 GiB
        jr      $ra

# entries_finish($a0 = the entry that the text ends on, or 0) -> $v0 = end of the pairs
#
# The keys from entry 1 on are the pairs of the compressed text. A text that ends on an entry
# has one pair more, that entry's own again, which goes in the spare slot.
entries_finish:
        lw      $v0, entries_end
        beqz    $a0, entries_finish_return
        lw      $t0, entries_base
        sll     $t1, $a0, 3
        addu    $t1, $t1, $t0
        lw      $t1, 4($t1)
        sw      $t1, 4($v0)
        addiu   $v0, $v0, 8
entries_finish_return:
        jr      $ra

# put_phrase($a0 = entry, $a1 = cursor, $a2 = entry 0) -> $v0 = cursor after the phrase
#
# Climbing from an entry to the root meets its bytes last first, so they are stored backwards.
put_phrase:
        lw      $t0, 0($a0)
        addu    $v0, $a1, $t0
        move    $t0, $v0
put_phrase_byte:
        lw      $t1, 4($a0)
        addiu   $t0, $t0, -1
        sb      $t1, 0($t0)
        srl     $t1, $t1, 8
        sll     $t1, $t1, 3
        addu    $a0, $a2, $t1
        bnez    $t1, put_phrase_byte
        jr      $ra
