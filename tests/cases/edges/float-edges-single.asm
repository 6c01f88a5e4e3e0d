.data
v: .word 0x00000000,0x00000000,0x80000000,0x00000000,0x00000001,0x00000000,0x7f7fffff,0x00000000,0x7f800000,0x00000000,0xff800000,0x00000000,0x7fc00000,0x00000000,0xffc00001,0x00000000,0x7f800001,0x00000000,0x3f000000,0x00000000,0xbf000000,0x00000000,0x3fc00000,0x00000000,0x40200000,0x00000000,0xc0200000,0x00000000,0x4f000000,0x00000000,0xcf000000,0x00000000,0xcf000001,0x00000000,0x4effffff,0x00000000,0x3effffff,0x00000000,0xbfc00000,0x00000000,0x4b000001,0x00000000
e:
.text
la $s0,v
a0: ldc1 $f2,($s0)
sqrt.s $f0,$f2
jal show
la $t0,e
addiu $s0,$s0,8
bne $s0,$t0,a0
la $s0,v
a1: ldc1 $f2,($s0)
abs.s $f0,$f2
jal show
la $t0,e
addiu $s0,$s0,8
bne $s0,$t0,a1
la $s0,v
a2: ldc1 $f2,($s0)
neg.s $f0,$f2
jal show
la $t0,e
addiu $s0,$s0,8
bne $s0,$t0,a2
la $s0,v
a3: ldc1 $f2,($s0)
round.w.s $f0,$f2
jal show
la $t0,e
addiu $s0,$s0,8
bne $s0,$t0,a3
la $s0,v
a4: ldc1 $f2,($s0)
ceil.w.s $f0,$f2
jal show
la $t0,e
addiu $s0,$s0,8
bne $s0,$t0,a4
la $s0,v
a5: ldc1 $f2,($s0)
floor.w.s $f0,$f2
jal show
la $t0,e
addiu $s0,$s0,8
bne $s0,$t0,a5
la $s0,v
a6: ldc1 $f2,($s0)
trunc.w.s $f0,$f2
jal show
la $t0,e
addiu $s0,$s0,8
bne $s0,$t0,a6
la $s0,v
a7: ldc1 $f2,($s0)
cvt.w.s $f0,$f2
jal show
la $t0,e
addiu $s0,$s0,8
bne $s0,$t0,a7
la $s0,v
a8: ldc1 $f2,($s0)
cvt.d.s $f0,$f2
jal show
la $t0,e
addiu $s0,$s0,8
bne $s0,$t0,a8
li $v0,10
syscall
show: li $v0,34
mfc1 $a0,$f0
syscall
mfc1 $a0,$f1
syscall
li $a0,0
movt $a0,$v0
syscall
li $v0,11
li $a0,10
syscall
jr $ra
