.eqv
.eqv A
.eqv # nothing
li $t0, 1
