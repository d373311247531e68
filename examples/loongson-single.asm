# machine: loongson-single
# Adds 1 + 2 + ... + 5, stores the sum and reads it back.
# Set a breakpoint, press F5, then F11 for one clock.

        addiu $1, $0, 5         # the counter
        addiu $2, $0, 0         # the sum
loop:   addu  $2, $2, $1
        addiu $1, $1, -1
        bne   $1, $0, loop      # -2, from the branch itself
        sll   $3, $2, 8
        sw    $3, 20($0)        # dm_wen is 1111
        lw    $4, 20($0)
done:   j     done
