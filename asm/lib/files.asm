# One input file and one output file, both buffered: a syscall moves a block, not a byte.
#
# A failed read or write is remembered and reported when the file is closed, so the loops
# that move bytes need not test for it.
#
# To write, keep a cursor into the buffer, starting from the one that output_open returns.
# Store a record of up to OUTPUT_RECORD_BYTES at the cursor. Then, if the cursor has reached
# `output_mark`, call output_flush.

        .eqv    BLOCK_BYTES 32768
        .eqv    OUTPUT_RECORD_BYTES 65600
        .eqv    FIRST_DESCRIPTOR 3      # 0 to 2 are the console
        .eqv    DESCRIPTOR_LIMIT 32

        .data
input_file:     .word   0
input_error:    .word   0
input_total:    .word   0               # bytes read from the file so far
input_next:     .word   0               # input_byte has yet to return the bytes from here...
input_end:      .word   0               # ...to here
output_file:    .word   0
output_error:   .word   0
input_buffer:   .space  BLOCK_BYTES
output_buffer:  .space  BLOCK_BYTES
output_mark:    .space  OUTPUT_RECORD_BYTES
cannot_open:    .asciiz "cannot open the input file"
cannot_read:    .asciiz "cannot read the input file"
cannot_create:  .asciiz "cannot create an output file"
cannot_write:   .asciiz "cannot write an output file"
file_too_large: .asciiz "the text is 2 GiB or larger"

        .text
# open_file($a0 = name, $a1 = mode) -> $v0 = descriptor, or -1 with every file closed
#
# In MARS a failed open keeps a descriptor and the name: that name can never be opened again,
# and after 29 failures no name can. Closing the descriptor frees both. MARS does not say
# which one it kept, so we close them all.
open_file:
        li      $a2, 0
        li      $v0, SYS_OPEN
        syscall
        bgez    $v0, open_return
        li      $a0, FIRST_DESCRIPTOR
open_release:
        li      $v0, SYS_CLOSE
        syscall
        addiu   $a0, $a0, 1
        bne     $a0, DESCRIPTOR_LIMIT, open_release
        li      $v0, -1
open_return:
        jr      $ra

# input_open($a0 = name) -> $v0 = error
input_open:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        li      $a1, OPEN_TO_READ
        jal     open_file
        sw      $v0, input_file
        sw      $zero, input_error
        sw      $zero, input_total
        sw      $zero, input_next
        sw      $zero, input_end
        move    $t0, $v0
        li      $v0, 0
        bgez    $t0, input_open_return
        la      $v0, cannot_open
input_open_return:
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# input_read($a0 = buffer, $a1 = its size) -> $v0 = bytes read, 0 at the end of the file
#
# One syscall, with no buffering.
input_read:
        move    $a2, $a1
        move    $a1, $a0
        lw      $a0, input_file
        li      $v0, SYS_READ
        syscall
        bltz    $v0, input_read_failed
        lw      $t0, input_total
        addu    $t0, $t0, $v0
        sw      $t0, input_total
        jr      $ra
input_read_failed:
        la      $t0, cannot_read
        sw      $t0, input_error
        li      $v0, 0
        jr      $ra

# input_block() -> $v0 = start of the next block, $v1 = its end; equal at the end of the file
input_block:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        la      $a0, input_buffer
        li      $a1, BLOCK_BYTES
        jal     input_read
        la      $t0, input_buffer
        addu    $v1, $t0, $v0
        move    $v0, $t0
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# input_byte() -> $v0 = the next byte, or -1 at the end of the file
input_byte:
        lw      $t0, input_next
        lw      $t1, input_end
        beq     $t0, $t1, input_byte_refill
input_byte_take:
        lbu     $v0, 0($t0)
        addiu   $t0, $t0, 1
        sw      $t0, input_next
        jr      $ra
input_byte_refill:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        jal     input_block
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        sw      $v0, input_next
        sw      $v1, input_end
        move    $t0, $v0
        bne     $v0, $v1, input_byte_take
        li      $v0, -1
        jr      $ra

# input_close($a0 = the caller's error) -> $v0 = that error, unless a read failed
input_close:
        move    $t0, $a0
        lw      $a0, input_file
        li      $v0, SYS_CLOSE
        syscall
        lw      $v0, input_error
        movz    $v0, $t0, $v0
        jr      $ra

# file_size($a0 = name) -> $v0 = error, $v1 = size, which is less than 2 GiB
#
# No syscall gives a file's size, so this reads it through: a few instructions a block.
file_size:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        jal     input_open
        bnez    $v0, file_size_return
file_size_block:
        jal     input_block
        li      $a0, 0
        beq     $v0, $v1, file_size_close
        lw      $t0, input_total
        bgez    $t0, file_size_block
        la      $a0, file_too_large
file_size_close:
        jal     input_close
file_size_return:
        lw      $v1, input_total
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# output_open($a0 = name) -> $v0 = error, $v1 = cursor. An existing file is emptied.
output_open:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        li      $a1, OPEN_TO_WRITE
        jal     open_file
        sw      $v0, output_file
        sw      $zero, output_error
        move    $t0, $v0
        li      $v0, 0
        bgez    $t0, output_open_return
        la      $v0, cannot_create
output_open_return:
        la      $v1, output_buffer
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# output_flush($a0 = cursor) -> $v0 = cursor into the emptied buffer
output_flush:
        la      $a1, output_buffer      # and go on into output_write

# output_write($a0 = end of some bytes, $a1 = their start) -> $v0 = their start
#
# One syscall, with no buffering.
output_write:
        subu    $a2, $a0, $a1
        lw      $a0, output_file
        li      $v0, SYS_WRITE
        syscall
        beq     $v0, $a2, output_write_return
        la      $t0, cannot_write
        sw      $t0, output_error
output_write_return:
        move    $v0, $a1
        jr      $ra

# output_close($a0 = cursor) -> $v0 = error
output_close:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        jal     output_flush
        lw      $a0, output_file
        li      $v0, SYS_CLOSE
        syscall
        lw      $v0, output_error
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra
