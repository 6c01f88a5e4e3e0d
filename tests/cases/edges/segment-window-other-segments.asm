.data
.word 2
.kdata
.word 5
.text
sw $sp, ($sp)
.ktext
nop
