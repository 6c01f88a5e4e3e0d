/* A small stack machine, dispatched by a switch, that sums Collatz sequences. */
#include <stdio.h>

enum { PUSH, LOAD, STORE, ADD, MUL, HALVE, ODD, LESS, JUMP, UNLESS, STOP };

static const int program[] = {
    /*  0 */ LOAD, 0, PUSH, 1, ADD, STORE, 0, LOAD, 0, STORE, 1,
    /* 11 */ PUSH, 1, LOAD, 1, LESS, UNLESS, 49, LOAD, 2, PUSH, 1, ADD, STORE, 2, LOAD, 1, ODD, UNLESS, 42,
    /* 30 */ LOAD, 1, PUSH, 3, MUL, PUSH, 1, ADD, STORE, 1, JUMP, 11,
    /* 42 */ LOAD, 1, HALVE, STORE, 1, JUMP, 11,
    /* 49 */ PUSH, 59999, LOAD, 0, LESS, UNLESS, 0, STOP,
};

__attribute__((noipa)) static unsigned run(const int *code) {
    unsigned stack[8], *top = stack, variables[3] = {0};
    for (const int *pc = code;;) switch (*pc++) {
        case PUSH: *++top = *pc++; break;
        case LOAD: *++top = variables[*pc++]; break;
        case STORE: variables[*pc++] = *top--; break;
        case ADD: top--, top[0] += top[1]; break;
        case MUL: top--, top[0] *= top[1]; break;
        case HALVE: *top /= 2; break;
        case ODD: *top &= 1; break;
        case LESS: top--, top[0] = top[0] < top[1]; break;
        case JUMP: pc = code + *pc; break;
        case UNLESS: pc = *top-- ? pc + 1 : code + *pc; break;
        default: return variables[2];
    }
}

int main(void) { printf("%u\n", run(program)); }
