## SYNTAX TEST "source.mips-lab"

   main: addiu $t0, $0, -1 # one
## ^^^^ entity.name.function.label.mips-lab
##       ^^^^^ keyword.other.instruction.mips-lab
##             ^^^  ^^ variable.other.register.mips-lab
##                       ^ constant.numeric.mips-lab
##                         ^^^^^ comment.line.mips-lab

   first: 第二：add.s $F0 $f31 $s8 ; two labels
## ^^^^^  ^^ entity.name.function.label.mips-lab
##           ^^^^^ keyword.other.instruction.mips-lab
##                 ^^^ ^^^^ ^^^ variable.other.register.mips-lab
##                              ^^^^^^^^^^^^ comment.line.mips-lab

   add: j add // a mnemonic as a label
## ^^^ entity.name.function.label.mips-lab
##        ^^^ entity.name.function.reference.mips-lab
##            ^^^^ comment.line.mips-lab

   sw $5,#20($0) #20 bytes on
##       ^^^ constant.numeric.mips-lab - comment.line.mips-lab
##           ^^ variable.other.register.mips-lab
##               ^^^ comment.line.mips-lab

   bne $1,$0,#(-2)
##           ^  ^ constant.numeric.mips-lab - comment.line.mips-lab

   addu $1,$2,$3 #1 needs no number
##               ^^ comment.line.mips-lab

   addiu $1,$2,3 #1 has its number
##               ^^ comment.line.mips-lab

   .word 0CH, 0000_000DH, 0b101, 0x1f, 1.5e-3
## ^^^^^ keyword.control.directive.mips-lab
##       ^^^  ^^^^^^^^^^  ^^^^^  ^^^^  ^^^^^^ constant.numeric.mips-lab

   .asciiz "a # b\"; c" # done
##         ^^^^^^^^^^^^ string.quoted.double.mips-lab - comment.line.mips-lab
##               ^^ constant.character.escape.mips-lab
##                      ^^^^^^ comment.line.mips-lab

   .ascii "never closed
   li $a0, '#'
## ^^ keyword.other.instruction.mips-lab - string.quoted.double.mips-lab
##         ^^^ string.quoted.single.mips-lab

   .macro print(%value)
##        ^^^^^ entity.name.function.macro.mips-lab
##              ^^^^^^ variable.parameter.mips-lab

   SIZE = 4 * %hi(table)
## ^^^^ variable.other.constant.mips-lab
##            ^^^ support.function.mips-lab

   or $32, $t10, $0
##    ^^^  ^^^^ - variable.other.register.mips-lab
