nop
jal handler
.ktext
handler: eret
