# A right answer: the hashed trie.
        .include "lz78.asm"
