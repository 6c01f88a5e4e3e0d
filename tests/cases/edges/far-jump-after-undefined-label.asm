j handler
j nowhere
.ktext
handler: eret
