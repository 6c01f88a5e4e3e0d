nop
.eqv A # no value
