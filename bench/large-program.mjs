/** Ten lines at a time of what coursework is made of: labels, pseudo-instructions, a macro call, data and comments. */
export function largeProgram(lines) {
  const block = (n) => `# step ${n}
loop${n}: lw    $t0, value${n}      # 取数
        addiu $t1, $t0, STEP
        sw    $t1, 4($sp)
        blt   $t1, 100, loop${n}
        li    $a0, ${n * 77}
        service(1)
.data
value${n}: .word ${n}, 2, 3
.text`;
  const head = ".eqv STEP 4\n.macro service(%n)\nli $v0, %n\nsyscall\n.end_macro";
  return [head, ...Array.from({ length: lines / 10 }, (_, n) => block(n))].join("\n");
}
