# Reads n, then writes a file of n bytes and reads it back, with a syscall for each byte.

        .data
name:   .asciiz "bytes.tmp"
byte:   .byte   0

        .text
main:
        li      $v0, 5
        syscall
        move    $s0, $v0
        la      $a0, name
        li      $a1, 1
        li      $a2, 420
        li      $v0, 13
        syscall
        move    $a0, $v0
        la      $a1, byte
        li      $a2, 1
put:    sb      $s0, 0($a1)
        li      $v0, 15
        syscall
        addiu   $s0, $s0, -1
        bgtz    $s0, put
        li      $v0, 16
        syscall

        la      $a0, name
        li      $a1, 0
        li      $v0, 13
        syscall
        move    $a0, $v0
        la      $a1, byte
get:    li      $v0, 14
        syscall
        blez    $v0, done
        lbu     $t0, 0($a1)
        addu    $s0, $s0, $t0
        j       get

done:   move    $a0, $s0
        li      $v0, 1
        syscall
        li      $v0, 10
        syscall
