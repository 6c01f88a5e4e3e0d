# A wrong answer that does not assemble.

main:   li      $v0, 5
        syscal
