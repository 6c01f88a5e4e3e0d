.include "i.asm"
.ktext
y: nop
