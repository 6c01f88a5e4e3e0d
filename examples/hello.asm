# Prints a greeting.

        .data
greeting:
        .asciiz "Hello from Tharsis!\n"

        .text
main:
        la      $a0, greeting
        li      $v0, 4                  # print_string
        syscall
        li      $v0, 10                 # exit
        syscall
