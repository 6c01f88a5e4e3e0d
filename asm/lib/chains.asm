# Hash chains: a table that tells where in the window a short string, the key, may be.
#
# Every address in the window is in one chain, chosen by hashing the key that starts there.
# A chain runs from its oldest address to its newest. It is a queue: as the window slides, an
# address joins at the back, and leaves from the front 4,096 bytes later.

# A table
        .eqv    TABLE_KEY_BYTES 0       # the length of its keys
        .eqv    TABLE_MULTIPLIER 4      # see find_chain
        .eqv    TABLE_CHAINS 8          # an array of 4,096 chains
        .eqv    TABLE_NODES 12          # an array with a node for each byte of the window

# A chain, of 16 bytes
        .eqv    CHAIN_OLDEST 0          # a node; at offset 0, like NODE_NEXT
        .eqv    CHAIN_NEWEST 4
        .eqv    CHAIN_COUNT 8           # the count ends a chain: its last link means nothing

# A node, of 16 bytes
        .eqv    NODE_NEXT 0
        .eqv    NODE_ADDRESS 4
        .eqv    NODE_CHAIN 8            # zero until the node is first used

        .eqv    ARRAY_BYTES 0x10000     # 4,096 chains or nodes
        .eqv    WINDOW_MASK 4095

# Sets %chain to the chain for the key at %address. A macro, because a call would double its cost.
#
# The hash is the top 12 bits of a product. We load four bytes whatever the key's length: each
# zero byte at the low end of the multiplier pushes one of them, the last, out of the product.
        .macro  find_chain (%chain, %address, %multiplier, %chains)
        lwr     %chain, 0(%address)     # lwr and lwl together load a word from any address
        lwl     %chain, 3(%address)
        mul     %chain, %chain, %multiplier
        srl     %chain, %chain, 20
        sll     %chain, %chain, 4
        addu    %chain, %chain, %chains
        .end_macro

        .text
# chains_create($a0 = table, $a1 = room for two arrays) -> $v0 = end of that room
chains_create:
        li      $t0, ARRAY_BYTES
        addu    $t1, $a1, $t0
        addu    $v0, $t1, $t0
        sw      $a1, TABLE_CHAINS($a0)
        sw      $t1, TABLE_NODES($a0)
chains_clear:                           # an earlier file may have used this memory
        sw      $zero, CHAIN_COUNT($a1)
        sw      $zero, NODE_CHAIN($t1)
        addiu   $a1, $a1, 16
        addiu   $t1, $t1, 16
        bne     $t1, $v0, chains_clear
        jr      $ra

# chains_slide($a0 = table, $a1 = the window's end, $a2 = its new end, which is further on)
#
# The address that enters and the one that leaves are 4,096 apart, so they share a node.
#
#     $t0  node      $t1  chain      $t2  its count      $t5  multiplier      $t6  chains      $t7  nodes
chains_slide:
        lw      $t5, TABLE_MULTIPLIER($a0)
        lw      $t6, TABLE_CHAINS($a0)
        lw      $t7, TABLE_NODES($a0)
slide_byte:
        andi    $t0, $a1, WINDOW_MASK
        sll     $t0, $t0, 4
        addu    $t0, $t0, $t7
        lw      $t1, NODE_CHAIN($t0)
        beqz    $t1, slide_enter

        lw      $t3, NODE_NEXT($t0)     # the oldest in the window is the oldest in its chain
        sw      $t3, CHAIN_OLDEST($t1)
        lw      $t2, CHAIN_COUNT($t1)
        addiu   $t2, $t2, -1
        sw      $t2, CHAIN_COUNT($t1)
slide_enter:
        find_chain ($t1, $a1, $t5, $t6)
        sw      $a1, NODE_ADDRESS($t0)
        sw      $t1, NODE_CHAIN($t0)
        lw      $t2, CHAIN_COUNT($t1)
        lw      $t3, CHAIN_NEWEST($t1)
        movz    $t3, $t1, $t2           # in an empty chain, the link to set is CHAIN_OLDEST
        sw      $t0, NODE_NEXT($t3)
        sw      $t0, CHAIN_NEWEST($t1)
        addiu   $t2, $t2, 1
        sw      $t2, CHAIN_COUNT($t1)

        addiu   $a1, $a1, 1
        bne     $a1, $a2, slide_byte
        jr      $ra
