# An LZ78 compressor and decompressor with binary indexes.
#
#     NAME.txt  ->  NAME.z78
#     NAME.z78  ->  NAME.txt
#
# It cuts the text into the same phrases as lz78.asm, with the same trie, and only spells the
# pairs differently. A four-byte header gives the width of an index in bytes. Each pair is then
# an index of that width, and a byte:
#
#     banana  ->  b, a, n, an, a  ->  01 00 00 00   00 'b'   00 'a'   00 'n'   02 'n'   00 'a'

        .include "lib/program.asm"
        .include "lib/binary.asm"
        .include "lib/entries.asm"
        .include "lib/trie.asm"
        .include "lib/z78_write.asm"
        .include "lib/z78_read.asm"
        .include "lib/lz78_decode.asm"

        .text
# compress($a0 = input name, $a1 = output name) -> $v0 = error
#
# The header depends on the number of pairs, so the whole dictionary is built first.
compress:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        sw      $a1, 4($sp)
        jal     trie_parse
        bnez    $v0, compress_return
        move    $a0, $v1
        jal     entries_finish
        lw      $a0, 4($sp)
        move    $a1, $v0
        jal     write_pairs
compress_return:
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra
