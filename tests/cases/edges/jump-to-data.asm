.data
loop: .word 0
.text
beqz $t0, loop
j loop
