.data
.word 1:3
x: .word x:3
