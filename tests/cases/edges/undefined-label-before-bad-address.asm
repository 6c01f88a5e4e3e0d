.text 0x100
nop
j nowhere
