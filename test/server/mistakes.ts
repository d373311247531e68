/** Right programs, and the mistakes that students make in them. */

export const PROGRAMS = [
  `# machine: loongson-multi
.data
first: .word #1, #0FFH
.text
N = 8
      addiu $1, $0, #10  # 2401000a
      ori $6, $0, #0F0H
      addiu $2, $0, N
sum:  addu $2, $2, $1
      addiu $1, $1, -1
      bne $1, $0, sum
L1:   sw $2, #20($0)
      lw $3, 4($1)
end:  j end
`,
  `# machine: mips32
# machine-options: forwarding=false
.data
count: .word 3
space: .asciiz " "
total:
  .word 0
.text
main:
  lw $t0, count
  li $t2, 5
top:
  add $t2, $t2, $t0
  move $a0, $t2
  slti $t3, $t0, 2
  addi $t0, $t0, -1
  bgtz $t0, top
  sw $t2, 0($sp)
  jal show
  li $v0, 10
  syscall
show: la $a0, space
  jr $ra
`,
  `# machine: buaa-pipeline
.macro twice(%r)
  addu %r, %r, %r
.end_macro
  ori $t0, $0, 10
again: twice($t0)
  beq $t0, $0, again
  nop
  j again
  nop
  lw $t1, 8($t0)
`,
  `# machine: loongson-pipeline
.text 0x34
L2: addiu $1, $0, 1
  bne $1, $0, L2
  nop
`,
  `# machine: sysu-multi
  addiu $1, $0, 8
  add $3, $3, $1
  halt
`,
];

export interface Mistake {
  readonly name: string;
  /** One match is replaced. */
  readonly right: RegExp;
  readonly wrong: string;
  /** The program that was meant cannot be told from the wrong one, so a fix may give other words. */
  readonly isAmbiguous?: boolean;
}

const mistake = (name: string, right: RegExp, wrong: string, isAmbiguous?: boolean): Mistake => ({
  name,
  right: new RegExp(right, "gm"),
  wrong,
  isAmbiguous,
});

export const MISTAKES = [
  mistake("no colon", /^(\w+):(?= )/, "$1"),
  mistake("no colon on a line of its own", /^(top|total):$/, "$1"),
  mistake("swapped letters", /\b(a)(d)(d)(iu|u)\b/, "$2$1$3$4"),
  mistake("another CPU's mnemonic", /\b(?:li|move) /, "mov "),
  mistake("that, and no $", /\bli \$/, "mov "),
  mistake("a misspelt label", /(, | j )(ag)ai(n)$/, "$1$2ia$3"),
  mistake("no $ at all", /\$(t\d), \$(t\d), \$(t\d)/, "$1, $2, $3"),
  mistake("no $ in an address", /\$(t\d), (\d)\(\$(\w+)\)/, "$1, $2($3)"),
  mistake("two operands for three", /(addu? \$\w+), \$\w+,/, "$1,"),
  mistake("no space after the mnemonic", /^( +[a-z]+) \$/, "$1$$"),
  mistake("no space after the directive", /\.word (\d)/, ".word$1"),
  mistake("no comma", /(\$\w+), (\$\w+)/, "$1$2"),
  mistake("the letter O in a register", /\$([ta])0/, "$$$1O"),
  mistake("the letter O after #", /#([12])0\b/, "#$1O"),
  mistake("hex without its zero", /#0(F\wH)/, "#$1"),
  mistake("# before a name", /, N$/, ", #N"),
  mistake("hex without 0x", /#0F0H/, "0F0"),
  mistake("the offset in the brackets", / (\d)\((\$\w+)\)/, " ($2+$1)"),
  mistake("square brackets", / (\d)\((\$\w+)\)/, " [$2+$1]"),
  mistake("no brackets", / 0\((\$\w+)\)/, " $1"),
  mistake("a constant for a register", /\bslti\b/, "slt"),
  mistake("a constant in addu", /addiu (?=\$1, \$1)/, "addu "),
  mistake("an instruction that the CPU lacks", /\baddiu (?=\$1, \$0, [#1])/, "addi "),
  mistake("an unsigned -1", /addiu \$1, \$1, -1/, "addiu $$1, $$1, 0xffff"),
  mistake("a wrong word in the comment", /2401000a/, "2401000b"),
  mistake("the address for the value", /lw (?=\$t0, count)/, "li "),
  mistake("move from a variable", /lw (?=\$t0, count)/, "move "),
  mistake("no .data and no .text", /^\.data\n(count[^]*)\.text\n/, "$1"),
  mistake("no .text", /^\.text\n/, ""),
  mistake("data after the code", /^(\.data\n.*\n)(space.*\n)(total:\n.*\n)([^]*)/, "$1$3$4$2", true),
  mistake("no dot", /\.(word|asciiz) (?!#)/, "$1 "),
  mistake("a misspelt directive", /\.word/, ".wrod"),
  mistake("no closing quote", /" "$/, '"x', true),
  mistake("full-width commas", /^(.*), (.*\n.*), /, "$1，$2，"),
  mistake("a pasted row", /^ +(lw \$3, 4\(\$1\))$/, "1CH\t$1\t8C230004"),
  mistake("an empty delay slot", /again\n {2}nop\n(?= {2}j)/, "again\n"),
  mistake("a long delay slot", /nop\n {2}lw .*/, "li $$t1, 0x12345", true),
  mistake("no start address", /^\.text 0x34\n/, ""),
  mistake("SPIM's semicolon", /\n {2}syscall/, "; syscall", true),
  mistake("no machine", /^# machine: sysu-multi\n/, "", true),
  mistake("no colon in the machine line", /machine: (?!mips32)/, "machine "),
  mistake("= in the machine line", /machine: (\w+)-/, "machine = $1_"),
  mistake("a late machine line", /^(# machine: \w+-.*\n)(.*\n)/, "$2$1"),
  mistake("a second machine line", /^(# machine: \w+-)/, "# machine: mips32-single\n$1"),
  mistake("_ in the machine's name", /(machine: \w+)-/, "$1_"),
  mistake("a space in the machine's name", /(machine: \w+)-/, "$1 "),
  mistake("a misspelt option", /forwarding/, "fowarding"),
  mistake("a bad value", /forwarding=false/, "forwarding=off"),
  mistake("no colon in the options line", /options:/, "options"),
  mistake("a late options line", /^(# machine-options.*\n)(.*\n)/, "$2$1"),
];

/** Mistakes in memory images, which have no right program to start from. */
export const WRONG_IMAGES = [
  "memory_initialization_radix = 16;\nmemory_initialization_vector =\n24010001,\n1420ffff,\n08000002;\n",
  ":0400000001000124FF\n:00000001FF\n",
];
