nop
.include "i.asm"
