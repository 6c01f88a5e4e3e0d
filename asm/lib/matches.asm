# Finds the longest match that lies wholly inside the window, and the oldest on a tie.
#
# Trying all 4,096 positions would do, slowly. Instead, a match of three bytes or more must be
# in the chain of its first three. Only if there is none do we look for one or two bytes, in a
# second table whose keys are single bytes.

        .eqv    MATCHES_BYTES 0x40000   # two tables of two arrays
        .eqv    MAX_SHORT_MATCH 2

        .data
triples:        .word   3, 0x9e377900, 0, 0     # 2^32 / the golden ratio spreads keys evenly
singles:        .word   1, 0x01000000, 0, 0     # each byte has a chain to itself

        .text
# matches_create($a0 = room for MATCHES_BYTES): starts with the window before the text.
matches_create:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        move    $a1, $a0
        la      $a0, triples
        jal     chains_create
        la      $a0, singles
        move    $a1, $v0
        jal     chains_create
        lw      $a1, text_start
        subu    $a0, $a1, WINDOW_BYTES
        jal     matches_slide
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# matches_slide($a0 = the window's end, $a1 = its new end, which is further on)
matches_slide:
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $a0, 4($sp)
        sw      $a1, 8($sp)
        move    $a2, $a1
        move    $a1, $a0
        la      $a0, triples
        jal     chains_slide
        la      $a0, singles
        lw      $a1, 4($sp)
        lw      $a2, 8($sp)
        jal     chains_slide
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 16
        jr      $ra

# find_match($a0 = the window's end, $a1 = longest length allowed) -> $v0 = length,
#                                                                    $v1 = position
#
# Matches the bytes from $a0 on, the target. With no match, both results are 0.
find_match:
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $a0, 4($sp)
        sw      $a1, 8($sp)
        la      $a2, triples
        jal     search_table
        bnez    $v0, match_return
        lw      $a0, 4($sp)
        lw      $a1, 8($sp)
        ble     $a1, MAX_SHORT_MATCH, match_short
        li      $a1, MAX_SHORT_MATCH
match_short:
        la      $a2, singles
        jal     search_table
match_return:
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 16
        jr      $ra

# search_table($a0, $a1 as for find_match, $a2 = table) -> as find_match, but no match is
#                                                          shorter than the table's keys
#
# Candidates come oldest first, and only a longer match replaces the best. That settles ties.
#
# One chain can hold most of the window: think of "000" in a picture that is mostly blank.
# But a match that beats the best must hold every key in the target's first (best + 1) bytes,
# so the chain of any of those keys leads to it, and we follow the shortest:
#
#     target  0000017     best so far  00000     keys  000, 000, 000, 001
#
# A node in the chain of 001 stands for the candidate that starts three bytes before it.
#
#     $v0  the length to beat           $t0  the next node
#     $v1  where the best match starts  $t1  nodes left in its chain
#     $a3  the next key to consider     $t2  how far into the target that chain's key is
#     $s1  the target's end             $t7  the target's byte after the best match
#     $t9  the window's start           $t8  from a node's address to where that byte must be
search_table:
        addiu   $sp, $sp, -8
        sw      $s0, 0($sp)
        sw      $s1, 4($sp)
        addu    $s1, $a0, $a1
        lw      $v0, TABLE_KEY_BYTES($a2)
        addiu   $v0, $v0, -1
        subu    $t9, $a0, WINDOW_BYTES
        addiu   $v1, $t9, -1            # no match yet
        bge     $v0, $a1, search_none
        move    $a3, $a0
        li      $t1, 0x7fff             # more than any chain holds

search_choose:                          # does a key not yet considered have a shorter chain?
        lw      $t3, TABLE_KEY_BYTES($a2)
        addu    $t4, $a0, $v0
        lbu     $t7, 0($t4)
        addiu   $t4, $t4, 1
        subu    $s0, $t4, $t3           # the last key to consider: it ends on the byte in $t7
        lw      $t5, TABLE_MULTIPLIER($a2)
        lw      $t6, TABLE_CHAINS($a2)
search_key:
        find_chain ($t3, $a3, $t5, $t6)
        lw      $t4, CHAIN_COUNT($t3)
        bge     $t4, $t1, search_next_key
        lw      $t0, CHAIN_OLDEST($t3)
        move    $t1, $t4
        subu    $t2, $a3, $a0
search_next_key:
        addiu   $a3, $a3, 1
        bleu    $a3, $s0, search_key
        subu    $t8, $v0, $t2

search_candidate:                       # walk the chain until a candidate beats the best
        beqz    $t1, search_done
        addiu   $t1, $t1, -1
        lw      $t3, NODE_ADDRESS($t0)
        lw      $t0, NODE_NEXT($t0)
        addu    $t4, $t3, $t8
        lbu     $t4, 0($t4)
        bne     $t4, $t7, search_candidate      # most candidates fail here
        subu    $t3, $t3, $t2
        bleu    $t3, $v1, search_candidate      # already beaten, or before the window

        move    $t4, $t3                # compare from the start: unequal keys can share a chain
        move    $t5, $a0
search_compare:
        lbu     $t6, 0($t4)
        lbu     $s0, 0($t5)
        bne     $t6, $s0, search_measure
        addiu   $t4, $t4, 1
        addiu   $t5, $t5, 1
        beq     $t4, $a0, search_measure        # the match has reached the window's end
        bne     $t5, $s1, search_compare
search_measure:
        subu    $t4, $t4, $t3
        ble     $t4, $v0, search_candidate
        move    $v0, $t4
        move    $v1, $t3
        bne     $v0, $a1, search_choose

search_done:
        subu    $v1, $v1, $t9           # from an address to a position; -1 for no match
        bgez    $v1, search_return
search_none:
        li      $v0, 0
        li      $v1, 0
search_return:
        lw      $s0, 0($sp)
        lw      $s1, 4($sp)
        addiu   $sp, $sp, 8
        jr      $ra
