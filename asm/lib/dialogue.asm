# The menu: 0 and a file name converts that file, and 1 quits.
#
# It works for any codec. The program that includes it defines:
#
#     packed_extension      a dot and three lower-case characters, such as ".lzw"
#     compress              ($a0 = input name, $a1 = output name) -> $v0 = error
#     decompress            the same
#
# An error is zero, or the address of a message. A codec that knows where its input went
# wrong also stores that offset in `error_offset`.

        .eqv    NAME_BYTES 257          # 255 characters, a line feed and a NUL

        .data
error_offset:   .word   -1
input_name:     .space  NAME_BYTES
output_name:    .space  NAME_BYTES
text_extension: .asciiz ".txt"
menu_prompt:    .asciiz "0 compresses or decompresses a file, 1 quits: "
name_prompt:    .asciiz "File name: "
wrote_text:     .asciiz "Wrote "
error_text:     .asciiz "Error: "
at_byte_text:   .asciiz " at byte "
line_end:       .asciiz "\n"
bad_choice:     .asciiz "type 0 or 1"
name_too_long:  .asciiz "the file name is longer than 255 characters"
bad_extension:  .ascii  "the file name must end in .txt or "
bad_extension_end:
                .space  5

        .text
# dialogue(): returns when the user quits.
dialogue:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
dialogue_menu:
        li      $t0, -1
        sw      $t0, error_offset
        la      $a0, menu_prompt
        jal     print
        li      $v0, SYS_READ_INT       # gives -1 for what is not a number: see exceptions.asm
        syscall
        beq     $v0, 1, dialogue_return
        la      $a0, bad_choice
        bnez    $v0, dialogue_error

        jal     ask_name
        move    $a0, $v0
        bnez    $a0, dialogue_error
        jal     convert_file
        move    $a0, $v0
        bnez    $a0, dialogue_error

        la      $a0, wrote_text
        jal     print
        la      $a0, output_name
        jal     print
        la      $a0, line_end
        jal     print
        j       dialogue_menu
dialogue_error:
        jal     print_error
        j       dialogue_menu
dialogue_return:
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# ask_name() -> $v0 = error. Reads a line into `input_name` and removes its line ending.
ask_name:
        la      $a0, name_prompt
        li      $v0, SYS_PRINT_STRING
        syscall
        la      $a0, input_name
        li      $a1, NAME_BYTES
        li      $v0, SYS_READ_STRING
        syscall
ask_name_scan:
        lbu     $t0, 0($a0)
        beq     $t0, '\n', ask_name_end
        beq     $t0, '\r', ask_name_end
        addiu   $a0, $a0, 1
        bnez    $t0, ask_name_scan
        la      $v0, name_too_long      # the line ending did not fit, so the name may be cut short
        jr      $ra
ask_name_end:
        sb      $zero, 0($a0)
        li      $v0, 0
        jr      $ra

# convert_file() -> $v0 = error. The extension of `input_name` decides the direction.
convert_file:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        la      $a0, input_name
        la      $a1, text_extension
        jal     find_suffix
        bnez    $v0, convert_text
        la      $a0, input_name
        la      $a1, packed_extension
        jal     find_suffix
        bnez    $v0, convert_packed

        la      $a0, bad_extension_end
        la      $a1, packed_extension
        jal     copy_string
        la      $v0, bad_extension
        j       convert_return
convert_text:
        la      $a0, packed_extension
        jal     name_output
        la      $a0, input_name
        la      $a1, output_name
        jal     compress
        j       convert_return
convert_packed:
        la      $a0, text_extension
        jal     name_output
        la      $a0, input_name
        la      $a1, output_name
        jal     decompress
convert_return:
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# name_output($a0 = extension): makes `output_name` from `input_name`, with that extension.
name_output:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        sw      $a0, 4($sp)
        la      $a0, output_name
        la      $a1, input_name
        jal     copy_string
        addiu   $a0, $v0, -4            # back to the dot
        lw      $a1, 4($sp)
        jal     copy_string
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# print_error($a0 = message)
print_error:
        addiu   $sp, $sp, -8
        sw      $ra, 0($sp)
        sw      $a0, 4($sp)
        la      $a0, error_text
        jal     print
        lw      $a0, 4($sp)
        jal     print
        lw      $t0, error_offset
        beq     $t0, -1, print_error_end
        la      $a0, at_byte_text
        jal     print
        lw      $a0, error_offset
        li      $v0, SYS_PRINT_UNSIGNED
        syscall
print_error_end:
        la      $a0, line_end
        jal     print
        lw      $ra, 0($sp)
        addiu   $sp, $sp, 8
        jr      $ra

# print($a0 = string)
print:
        li      $v0, SYS_PRINT_STRING
        syscall
        jr      $ra
