.data
v: .word 0x00000000,0x00000000,0x00000000,0x80000000,0x00000001,0x00000000,0x30773b76,0x7fee42d1,0x00000000,0x7ff00000,0x00000000,0xfff00000,0x00000000,0x3fe00000,0x00000000,0xbfe00000,0x00000000,0x3ff80000,0x00000000,0x40040000,0x00000000,0xc0040000,0xffc00000,0x41dfffff,0xffd9999a,0x41dfffff,0xffe00000,0x41dfffff,0x00000000,0x41e00000,0x00000000,0xc1e00000,0x000ccccd,0xc1e00000,0x00200000,0xc1e00000,0xffffffff,0x3fdfffff,0x242c5561,0x366244ce,0xc4d3cd7b,0x47f074f8,0x00000000,0x7ff80000,0x00000001,0xfff80000,0x00000001,0x7ff00000
e:
.text
la $s0,v
a0: ldc1 $f2,($s0)
sqrt.d $f0,$f2
jal show
la $t0,e
addiu $s0,$s0,8
bne $s0,$t0,a0
la $s0,v
a1: ldc1 $f2,($s0)
abs.d $f0,$f2
jal show
la $t0,e
addiu $s0,$s0,8
bne $s0,$t0,a1
la $s0,v
a2: ldc1 $f2,($s0)
neg.d $f0,$f2
jal show
la $t0,e
addiu $s0,$s0,8
bne $s0,$t0,a2
la $s0,v
a3: ldc1 $f2,($s0)
round.w.d $f0,$f2
jal show
la $t0,e
addiu $s0,$s0,8
bne $s0,$t0,a3
la $s0,v
a4: ldc1 $f2,($s0)
ceil.w.d $f0,$f2
jal show
la $t0,e
addiu $s0,$s0,8
bne $s0,$t0,a4
la $s0,v
a5: ldc1 $f2,($s0)
floor.w.d $f0,$f2
jal show
la $t0,e
addiu $s0,$s0,8
bne $s0,$t0,a5
la $s0,v
a6: ldc1 $f2,($s0)
trunc.w.d $f0,$f2
jal show
la $t0,e
addiu $s0,$s0,8
bne $s0,$t0,a6
la $s0,v
a7: ldc1 $f2,($s0)
cvt.w.d $f0,$f2
jal show
la $t0,e
addiu $s0,$s0,8
bne $s0,$t0,a7
la $s0,v
a8: ldc1 $f2,($s0)
cvt.s.d $f0,$f2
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
