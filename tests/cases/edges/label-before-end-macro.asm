nop
.macro skip
j over
over: .end_macro
skip
