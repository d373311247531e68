# machine: buaa-single
# Fills a table with a falling series, then adds it up in a subroutine.

        ori   $s0, $0, 4          # the size of a word
        ori   $s1, $0, 16         # the end of the table
        lui   $t1, 0x1234
        ori   $t1, $t1, 0x8765    # bit 15 is set, and must not spread
        ori   $t0, $0, 0
fill:   addu  $t0, $t0, $s0
        sw    $t1, -4($t0)
        subu  $t1, $t1, $s1
        beq   $t0, $s1, full
        beq   $0, $0, fill
full:   jal   sum
        sw    $v0, 0($s1)
done:   beq   $0, $0, done

sum:    subu  $t0, $t0, $s0
        lw    $t2, 0($t0)
        addu  $v0, $v0, $t2       # $v0 is 0 after reset
        beq   $t0, $0, return
        beq   $0, $0, sum
return: jr    $ra
