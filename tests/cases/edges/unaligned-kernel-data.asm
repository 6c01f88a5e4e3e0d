.kdata
k: .word 0,0,0x13121110,0x17161514,0x1b1a1918,0x1f1e1d1c
.text
la $s0,k
li $v0,34
li $a0,0xa3a2a1a0
lwl $a0,8($s0)
syscall
li $v0,11
li $a0,10
syscall
li $v0,34
li $a0,0xa3a2a1a0
lwl $a0,9($s0)
syscall
li $v0,11
li $a0,10
syscall
li $v0,34
li $a0,0xa3a2a1a0
lwl $a0,10($s0)
syscall
li $v0,11
li $a0,10
syscall
li $v0,34
li $a0,0xa3a2a1a0
lwl $a0,11($s0)
syscall
li $v0,11
li $a0,10
syscall
li $v0,34
li $a0,0xa3a2a1a0
lwr $a0,8($s0)
syscall
li $v0,11
li $a0,10
syscall
li $v0,34
li $a0,0xa3a2a1a0
lwr $a0,9($s0)
syscall
li $v0,11
li $a0,10
syscall
li $v0,34
li $a0,0xa3a2a1a0
lwr $a0,10($s0)
syscall
li $v0,11
li $a0,10
syscall
li $v0,34
li $a0,0xa3a2a1a0
lwr $a0,11($s0)
syscall
li $v0,11
li $a0,10
syscall
li $v0,34
sw $0,8($s0)
sw $0,12($s0)
li $a0,0xa3a2a1a0
swl $a0,8($s0)
lw $a0,12($s0)
syscall
lw $a0,8($s0)
syscall
li $v0,11
li $a0,10
syscall
li $v0,34
sw $0,8($s0)
sw $0,12($s0)
li $a0,0xa3a2a1a0
swl $a0,9($s0)
lw $a0,12($s0)
syscall
lw $a0,8($s0)
syscall
li $v0,11
li $a0,10
syscall
li $v0,34
sw $0,8($s0)
sw $0,12($s0)
li $a0,0xa3a2a1a0
swl $a0,10($s0)
lw $a0,12($s0)
syscall
lw $a0,8($s0)
syscall
li $v0,11
li $a0,10
syscall
li $v0,34
sw $0,8($s0)
sw $0,12($s0)
li $a0,0xa3a2a1a0
swl $a0,11($s0)
lw $a0,12($s0)
syscall
lw $a0,8($s0)
syscall
li $v0,11
li $a0,10
syscall
li $v0,34
sw $0,8($s0)
sw $0,12($s0)
li $a0,0xa3a2a1a0
swr $a0,8($s0)
lw $a0,12($s0)
syscall
lw $a0,8($s0)
syscall
li $v0,11
li $a0,10
syscall
li $v0,34
sw $0,8($s0)
sw $0,12($s0)
li $a0,0xa3a2a1a0
swr $a0,9($s0)
lw $a0,12($s0)
syscall
lw $a0,8($s0)
syscall
li $v0,11
li $a0,10
syscall
li $v0,34
sw $0,8($s0)
sw $0,12($s0)
li $a0,0xa3a2a1a0
swr $a0,10($s0)
lw $a0,12($s0)
syscall
lw $a0,8($s0)
syscall
li $v0,11
li $a0,10
syscall
li $v0,34
sw $0,8($s0)
sw $0,12($s0)
li $a0,0xa3a2a1a0
swr $a0,11($s0)
lw $a0,12($s0)
syscall
lw $a0,8($s0)
syscall
li $v0,11
li $a0,10
syscall
li $v0,34
