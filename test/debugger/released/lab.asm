.data
x: .byte 1, 2, 3, 4
.text
ori $8, $0, 1
seven $9
or $10, $9, $8
lw $11, x
li $v0, 5
syscall
