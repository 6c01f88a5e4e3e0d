.kdata
k: .word 1
.text
lui $t0,0x8000
li $t0,0x8000ffff
la $t0,k
la $t0,k+0x8000
lw $t0,k
lw $t0,k+0x8000($t1)
la $t0,0x90008000($t1)
ulw $t0,k
lw $t0,0x7fff8000
lw $t0,0xffff7000
beqz $t0,k
.ktext
x: nop
.text
lw $t0,0x7fff8000($t1)
lw $t0,0x80000000($t1)
li $t0,0x80008000
