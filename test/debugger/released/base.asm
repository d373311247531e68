inc $8, $0
beq $0, $0, 1
inc $8, $8
inc $8, $8
