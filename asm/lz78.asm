# An LZ78 compressor and decompressor with a hashed trie.
#
#     NAME.txt  ->  NAME.lzw and Dicionario.txt
#     NAME.lzw  ->  NAME.txt
#
# LZ78 cuts the text into phrases. Each is the longest phrase seen before, plus one byte:
#
#     banana  ->  b, a, n, an, a  ->  0b`0a`0n`2n`0a`
#
# lib/trie.asm finds the phrases with a hash table, in a few instructions for each byte.
# lz78_linear.asm finds them by searching the whole dictionary.

        .include "lib/program.asm"
        .include "lib/decimal.asm"
        .include "lib/entries.asm"
        .include "lib/trie.asm"
        .include "lib/lzw_write.asm"
        .include "lib/lzw_read.asm"
        .include "lib/lz78_decode.asm"

        .text
# compress($a0 = input name, $a1 = output name) -> $v0 = error
#
# Nothing is written until the whole dictionary is built, so a full heap damages no file.
compress:
        addiu   $sp, $sp, -16
        sw      $ra, 0($sp)
        sw      $a0, 4($sp)
        sw      $a1, 8($sp)
        jal     refuse_dictionary_name
        bnez    $v0, compress_return
        lw      $a0, 4($sp)
        jal     trie_parse
        bnez    $v0, compress_return
        lw      $a0, 8($sp)
        move    $a1, $v1
        jal     write_results
compress_return:
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 16
        jr      $ra
