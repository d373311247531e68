# machine: buaa-pipeline
        .text 
        ori $5, $0, 0
        ori $6, $0, 128
        ori $4, $0, 4
        ori $7, $0, 0
round:  add $1, $5, $0
word:   lw $2, 0($1)
        add $2, $2, $1
        sw $2, 0($1)
        add $1, $1, $4
        beq $1, $6, swept
        nop
        beq $0, $0, word
        nop
swept:  add $3, $3, $4
        beq $3, $7, done
        nop
        beq $0, $0, round
        nop
done:   nop