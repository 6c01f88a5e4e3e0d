main: nop
.ktext
j main
