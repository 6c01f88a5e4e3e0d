# Cuts a text into LZ78 phrases. Each is the longest phrase seen before, plus one byte.
#
# So the phrases form a tree (a trie), and for each input byte there is one question to
# answer: does the current entry have a child for this byte? A hash table answers it in a
# few instructions.

        .eqv    BYTES_PER_BUCKET 5      # about one phrase of English text
        .eqv    MAX_BUCKETS 0x800000

        .text
# trie_parse($a0 = input name) -> $v0 = error, $v1 = the entry that the text ends on, or 0
#
# Builds the dictionary of that file, as entries.asm describes it.
trie_parse:
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        sw      $s2, 12($sp)
        move    $s0, $a0

        jal     file_size
        bnez    $v0, trie_return
        move    $a0, $v1
        jal     create_buckets
        bnez    $v0, trie_return
        move    $s1, $v1                # the number of buckets

        jal     heap_start              # the heap holds the buckets, then the entries
        move    $s2, $v0
        sll     $a0, $s1, 2
        addu    $a0, $a0, $s2
        jal     entries_create
        bnez    $v0, trie_return

        move    $a0, $s0
        jal     input_open
        bnez    $v0, trie_return
        move    $a0, $s2
        move    $a1, $s1
        jal     parse_text
        move    $s1, $v1
        move    $a0, $v0
        jal     input_close
        move    $v1, $s1
trie_return:
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        lw      $s2, 12($sp)
        addiu   $sp, $sp, 16
        jr      $ra

# create_buckets($a0 = input size) -> $v0 = error, $v1 = number of buckets
#
# Makes an empty hash table at the start of the heap. The table grows with the input, which
# keeps its chains short, but leaves at least three quarters of the heap to the entries.
create_buckets:
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        li      $t0, BYTES_PER_BUCKET
        divu    $a0, $t0
        mflo    $s0                     # the number of buckets
        li      $t0, MAX_BUCKETS
        bleu    $s0, $t0, buckets_capped
        move    $s0, $t0
buckets_capped:
        jal     heap_start
        move    $s1, $v0
buckets_try:
        ori     $s0, $s0, 1             # odd, so that every bit of a key affects its bucket
        sll     $a0, $s0, 4             # four bytes a bucket, four times over
        addu    $a0, $a0, $s1
        jal     heap_reach
        beqz    $v0, buckets_fit
        srl     $s0, $s0, 1
        bnez    $s0, buckets_try
        j       buckets_return
buckets_fit:
        sll     $t0, $s0, 2
        addu    $t0, $t0, $s1
buckets_clear:                          # an earlier file may have used this memory
        addiu   $t0, $t0, -4
        sw      $zero, 0($t0)
        bne     $t0, $s1, buckets_clear
buckets_return:
        move    $v1, $s0
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        addiu   $sp, $sp, 16
        jr      $ra

# parse_text($a0 = buckets, $a1 = number of buckets) -> $v0 = error,
#                                                       $v1 = the entry that the text ends on, or 0
#
# Cuts the open input into phrases and adds an entry for each.
#
# A bucket holds the address of the first entry whose key falls in it, and that entry's first
# word holds the address of the next. Zero ends the chain. A bucket and an entry thus both
# start with a link, and one loop follows either.
#
#     $s0  next input byte          $s4  number of buckets
#     $s1  end of the input block   $s5  entry 0
#     $s2  current index * 256      $s6  the first free entry
#     $s3  buckets                  $s7  end of the room for entries
parse_text:
        addiu   $sp, $sp, -40
        sw      $ra, 0($sp)
        sw      $s0, 4($sp)
        sw      $s1, 8($sp)
        sw      $s2, 12($sp)
        sw      $s3, 16($sp)
        sw      $s4, 20($sp)
        sw      $s5, 24($sp)
        sw      $s6, 28($sp)
        sw      $s7, 32($sp)
        li      $s2, 0
        move    $s3, $a0
        move    $s4, $a1
        lw      $s5, entries_base
        lw      $s6, entries_end
        lw      $s7, entries_limit

parse_block:
        jal     input_block
        move    $s0, $v0
        move    $s1, $v1
        li      $v0, 0
        beq     $s0, $s1, parse_return

parse_byte:
        lbu     $t0, 0($s0)
        addiu   $s0, $s0, 1
        or      $t0, $t0, $s2           # the key of the child that we want
        divu    $t0, $s4
        mfhi    $t1                     # its bucket is the key modulo the number of buckets
        sll     $t1, $t1, 2
        addu    $t1, $t1, $s3
parse_chain:
        lw      $t2, 0($t1)
        beqz    $t2, parse_new_entry
        move    $t1, $t2
        lw      $t3, 4($t1)
        bne     $t3, $t0, parse_chain

        subu    $s2, $t1, $s5           # found, so go down to it: this is its index * 8
        sll     $s2, $s2, 5
        bne     $s0, $s1, parse_byte
        j       parse_block

parse_new_entry:
        sw      $s6, 0($t1)             # last in its chain: older entries are wanted more often
        sw      $zero, 0($s6)
        sw      $t0, 4($s6)
        addiu   $s6, $s6, 8
        li      $s2, 0                  # the next phrase starts from the empty string
        beq     $s6, $s7, parse_grow
parse_resume:
        bne     $s0, $s1, parse_byte
        j       parse_block

parse_grow:
        jal     entries_grow
        move    $s7, $v1
        beqz    $v0, parse_resume

parse_return:
        sw      $s6, entries_end
        srl     $v1, $s2, 8
        lw      $ra, 0($sp)
        lw      $s0, 4($sp)
        lw      $s1, 8($sp)
        lw      $s2, 12($sp)
        lw      $s3, 16($sp)
        lw      $s4, 20($sp)
        lw      $s5, 24($sp)
        lw      $s6, 28($sp)
        lw      $s7, 32($sp)
        addiu   $sp, $sp, 40
        jr      $ra
