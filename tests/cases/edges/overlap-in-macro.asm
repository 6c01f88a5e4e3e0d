.macro m
nop
.end_macro
nop
.text 0x400000
m
