nop
.include other.asm
