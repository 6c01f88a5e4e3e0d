.macro leave
j handler
.end_macro
nop
leave
.ktext
handler: eret
