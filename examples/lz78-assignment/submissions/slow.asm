# A right answer that loses efficiency points: the linear scan.
        .include "lz78_linear.asm"
